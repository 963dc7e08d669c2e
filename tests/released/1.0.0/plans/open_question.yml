# Is r_c affine on the square lattice? This plan was fixed before any of its samples was drawn.
#
# Each side has two attempts, and the second runs only if the first fails. Each attempt passes a
# false claim with probability eps at most, so all four together err with probability 1e-6 at most.
# If both sides pass, r_c is not affine. Otherwise the question stays undecided.
#
# The lines below are the output of design.py, from the pilot in pilot.yml. `power` is the
# probability that an attempt passes if the pilot is right.
lattice: square
eps: 2.5e-07
bound: 0.8639
attempts:
  - {side: lower, p: 0.0, r: 0.592424, L: 70000, ell: 1, n: 159, m: 156, seed: 101, power: 0.920}
  - {side: lower, p: 0.0, r: 0.592424, L: 70000, ell: 1, n: 159, m: 156, seed: 102, power: 0.920}
  - {side: upper, p: 0.35, r: 0.527724, L: 130000, ell: 57, n: 159, m: 156, seed: 201, power: 0.923}
  - {side: upper, p: 0.35, r: 0.527724, L: 130000, ell: 57, n: 159, m: 156, seed: 202, power: 0.923}
