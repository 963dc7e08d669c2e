"""Cylinders on one core: beside random boxes at the same error, and on every lattice."""

import time

from common import seconds

import dacnb
from dacnb.lattices import LATTICES
from dacnb.methods import cylinder_sizes

P = 0.1
BOXES = 20_000


def largest_density(lattice: dacnb.Lattice) -> float:
    """The last multiple of 0.01 at which the default gives an estimate."""
    densities = [k / 100 for k in range(100) if k / 100 < lattice.p_c]
    return max(p for p in densities if not cylinder_sizes.choose(lattice, p, 1, None).advice)


if __name__ == "__main__":
    dacnb.cylinder("square", P, cells=3)  # compile
    dacnb.estimate("square", P, n=10)
    sampling = seconds(lambda: dacnb.estimate("square", P, n=BOXES, workers=1))
    stderr = dacnb.estimate("square", P, n=BOXES).stderr
    print(f"{BOXES} boxes: {sampling:.1f} s for a standard error of {stderr:.1e}")
    for cells in (7, 8, None):
        solving = seconds(lambda cells=cells: dacnb.cylinder("square", P, cells=cells))
        result = dacnb.cylinder("square", P, cells=cells)
        # This favours the boxes: it leaves out their bias, and counts one standard error.
        as_precise = sampling * (stderr / result.error) ** 2
        print(
            f"{max(result.roots)} cells: {solving:.2f} s for an error of {result.error:.1e}; "
            f"boxes would take {as_precise / solving:.0f} times as long"
        )

    print("The default on each lattice, at 0, a fifth and two fifths of p_c:")
    for name, lattice in LATTICES.items():
        start = time.perf_counter()
        at_a_fifth = dacnb.cylinder(name, 0.2 * lattice.p_c)
        solving = time.perf_counter() - start
        found = dacnb.cylinder(name, 0), at_a_fifth, dacnb.cylinder(name, 0.4 * lattice.p_c)
        errors = " | ".join(f"{each.error:.0e}" if each.error else "none" for each in found)
        print(f"| {name} | {errors} | {largest_density(lattice):.2f} | {solving:.0f} s")
