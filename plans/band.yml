# One band on each of the paper's two lattices. This plan was fixed before any of its samples was
# drawn, pilots included.
#
# A band has two parts, each with an error of 5e-7, so that its total error is 1e-6. The second part
# is wider, and lies off centre to keep its lower edge above 1/2. Strips take 45% of a level's
# distance from r_c in place of the usual 30%. That costs a sixth more time, and stores a third
# fewer samples. The forecast is about 520 strips and 8 core-hours.
eps: 5e-7
bound: 0.8639
risk: 1e-3
price_share: 0.45
seed: 1100
points:
  - {lattice: square, p_from: 0, p_to: 0.4, width: 0.015}
  - {lattice: square, p_from: 0.4, p_to: 0.45, width: 0.04, above: 0.5}
  - {lattice: hexagonal, p_from: 0, p_to: 0.525, width: 0.015}
  - {lattice: hexagonal, p_from: 0.525, p_to: 0.6, width: 0.04, above: 0.5}
