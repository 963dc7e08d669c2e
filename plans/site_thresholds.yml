# r_c(0), the threshold of site percolation, on the paper's two lattices. This plan was fixed before
# any of its samples was drawn, pilots included. The forecast is two core-hours.
p: 0
width: 0.0004
eps: 1e-6
bound: 0.8639
seed: 1400
points:
  - {lattice: square}
  - {lattice: hexagonal}
