"""Is r_c affine on the square lattice? A pilot, a planned experiment, and their pictures."""
