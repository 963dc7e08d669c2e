# Are the paper's hexagonal intervals as wide as those of the drawing hexagonal-2x2? This plan was fixed
# before any of its samples was drawn.
#
# That drawing is an inference from the paper's margins: of three layouts, it was chosen because it fits
# them. The widths are a second test, which can fail. The points, L, n and the margins are the paper's, and
# eps and the seed are those of params/paper.yml.
#
# Prediction: the median ratio of our widths to the published ones is between 1.0 and 1.2, as it is on the
# square lattice. On our own drawing of the hexagonal lattice it is 0.79. The forecast is two core-hours.
lattice: hexagonal-2x2
L: 8000
n: 400
eps: 1.0e-6
bound: 0.8639
seed: 2013
points:
  - {p: 0, ell: 1}
  - {p: 0.025, ell: 7}
  - {p: 0.05, ell: 8}
  - {p: 0.075, ell: 9}
  - {p: 0.1, ell: 10}
  - {p: 0.125, ell: 11}
  - {p: 0.15, ell: 12}
  - {p: 0.175, ell: 13}
  - {p: 0.2, ell: 15}
  - {p: 0.225, ell: 16}
  - {p: 0.25, ell: 18}
  - {p: 0.275, ell: 19}
  - {p: 0.3, ell: 23}
  - {p: 0.325, ell: 24}
  - {p: 0.35, ell: 27}
  - {p: 0.375, ell: 30}
  - {p: 0.4, ell: 34}
  - {p: 0.425, ell: 38}
  - {p: 0.45, ell: 46}
  - {p: 0.475, ell: 52}
  - {p: 0.5, ell: 62}
  - {p: 0.525, ell: 78}
  - {p: 0.55, ell: 105}
  - {p: 0.575, ell: 145}
  - {p: 0.6, ell: 231}
  - {p: 0.625, ell: 499}
