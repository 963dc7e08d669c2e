# The last step of each of the paper's two grids, at which the narrow intervals overlap. This plan was
# fixed before any of its samples was drawn.
#
# The narrow study has r_c(0.475) <= 0.5064 on the square lattice, and r_c(0.6) >= 0.51342 on the
# hexagonal one. So each of these two bounds shows one more decrease. The boxes are such that 99% of
# samples succeed if r_c is 0.5077 and 0.5088, which is a little less favourable than our estimates.
# A second attempt runs only if the first fails. The total error is 4 x 2.5e-7 = 1e-6.
eps: 2.5e-7
bound: 0.8639
n: 159
attempts:
  - {lattice: square, side: lower, p: 0.45, r: 0.50641, L: 172000, ell: 204, seed: 1201}
  - {lattice: square, side: lower, p: 0.45, r: 0.50641, L: 172000, ell: 204, seed: 1202}
  - {lattice: hexagonal, side: upper, p: 0.625, r: 0.5134, L: 78000, ell: 454, seed: 1301}
  - {lattice: hexagonal, side: upper, p: 0.625, r: 0.5134, L: 78000, ell: 454, seed: 1302}
