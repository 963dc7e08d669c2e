# How fast r_c reaches 1/2. This plan was fixed before any of its samples was drawn. The counts come
# from the time and scatter of a few boxes with another seed, and add up to about three core-hours.
#
# The gap is 1 - p/p_c, and p is rounded to six decimals. L is so many `lengths` of gap^(-4/3)
# vertices, rounded up to the lattice's period. The first ratio gives the curves, and the second
# their bias. The floret lattice is the odd one out: it has no mirror, and sites of degree 3 and 6.
lattices: [square, hexagonal, kagome, floret-pentagonal]
seed: 9
points:
  - {gap: 0.2, lengths: 5.9, n: 42000}
  - {gap: 0.1, lengths: 5.9, n: 42000}
  - {gap: 0.05, lengths: 5.9, n: 42000}
  - {gap: 0.025, lengths: 5.9, n: 27000}
  - {gap: 0.2, lengths: 11.8, n: 21000}
  - {gap: 0.1, lengths: 11.8, n: 21000}
  - {gap: 0.05, lengths: 11.8, n: 18000}

# On each lattice, a straight line through log(r_c - 1/2) against log(gap), by weighted least squares,
# over these gaps at the first ratio. A chi-square test then compares the four slopes.
fit: [0.1, 0.05, 0.025]
