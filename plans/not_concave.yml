# Is r_c concave on [0, 0.25] on the square lattice? This plan was fixed before any of its samples was drawn.
#
# The study not_convex has shown that r_c(0.25) >= 0.545970. If a test passes at both densities below,
# r_c(0.05) lies under the chord from 0 to 0.25, so r_c is not concave there. Otherwise the question
# stays undecided. A second attempt runs only if the first fails. The total error is 4 x 2.5e-7 = 1e-6,
# and the claim also counts the errors of not_convex.yml.
#
# The rows are the output of design_not_concave.py, from cylinders and from pilot.yml. Each first
# attempt passes with probability 0.9 if those estimates are off by one error, to the wrong side.
# The first attempts should take about 13 core-hours.
lattice: square
bound: 0.8639
attempts:
  - {side: lower, p: 0, r: 0.592663, L: 488000, ell: 1, n: 159, eps: 2.5e-07, seed: 1901}
  - {side: lower, p: 0, r: 0.592663, L: 682000, ell: 1, n: 159, eps: 2.5e-07, seed: 1902}
  - {side: upper, p: 0.05, r: 0.583321, L: 551000, ell: 10, n: 159, eps: 2.5e-07, seed: 2101}
  - {side: upper, p: 0.05, r: 0.583321, L: 771000, ell: 10, n: 159, eps: 2.5e-07, seed: 2102}
