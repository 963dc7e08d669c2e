# All 46 intervals of the paper, three times narrower. This plan was fixed before any of its
# samples was drawn, pilots included.
#
# Each width is a third of the published one as printed, rounded down. A quarter was forecast at
# 13.2 core-hours, against a budget of 12. A pilot centres each interval, except where `lower` fixes
# its lower end by hand, to keep it above 1/2; that width is smaller, so that the interval is still
# centred on the expected 0.5033.
eps: 1e-6
bound: 0.8639
risk: 1e-3
seed: 7
points:
  - {lattice: square, p: 0.0, width: 0.000845}
  - {lattice: square, p: 0.025, width: 0.000802}
  - {lattice: square, p: 0.05, width: 0.000899}
  - {lattice: square, p: 0.075, width: 0.000945}
  - {lattice: square, p: 0.1, width: 0.000945}
  - {lattice: square, p: 0.125, width: 0.001069}
  - {lattice: square, p: 0.15, width: 0.001115}
  - {lattice: square, p: 0.175, width: 0.001105}
  - {lattice: square, p: 0.2, width: 0.001215}
  - {lattice: square, p: 0.225, width: 0.001349}
  - {lattice: square, p: 0.25, width: 0.001439}
  - {lattice: square, p: 0.275, width: 0.001625}
  - {lattice: square, p: 0.3, width: 0.001655}
  - {lattice: square, p: 0.325, width: 0.001872}
  - {lattice: square, p: 0.35, width: 0.002105}
  - {lattice: square, p: 0.375, width: 0.002522}
  - {lattice: square, p: 0.4, width: 0.003349}
  - {lattice: square, p: 0.425, width: 0.004125}
  - {lattice: square, p: 0.45, width: 0.005799}
  - {lattice: square, p: 0.475, width: 0.0062, lower: 0.5002}
  - {lattice: hexagonal, p: 0.0, width: 0.001079}
  - {lattice: hexagonal, p: 0.025, width: 0.001155}
  - {lattice: hexagonal, p: 0.05, width: 0.001152}
  - {lattice: hexagonal, p: 0.075, width: 0.001125}
  - {lattice: hexagonal, p: 0.1, width: 0.001229}
  - {lattice: hexagonal, p: 0.125, width: 0.001249}
  - {lattice: hexagonal, p: 0.15, width: 0.001325}
  - {lattice: hexagonal, p: 0.175, width: 0.001325}
  - {lattice: hexagonal, p: 0.2, width: 0.001422}
  - {lattice: hexagonal, p: 0.225, width: 0.001545}
  - {lattice: hexagonal, p: 0.25, width: 0.001572}
  - {lattice: hexagonal, p: 0.275, width: 0.001642}
  - {lattice: hexagonal, p: 0.3, width: 0.001695}
  - {lattice: hexagonal, p: 0.325, width: 0.001765}
  - {lattice: hexagonal, p: 0.35, width: 0.001865}
  - {lattice: hexagonal, p: 0.375, width: 0.001962}
  - {lattice: hexagonal, p: 0.4, width: 0.002232}
  - {lattice: hexagonal, p: 0.425, width: 0.002602}
  - {lattice: hexagonal, p: 0.45, width: 0.002529}
  - {lattice: hexagonal, p: 0.475, width: 0.002845}
  - {lattice: hexagonal, p: 0.5, width: 0.003315}
  - {lattice: hexagonal, p: 0.525, width: 0.003902}
  - {lattice: hexagonal, p: 0.55, width: 0.004715}
  - {lattice: hexagonal, p: 0.575, width: 0.006112}
  - {lattice: hexagonal, p: 0.6, width: 0.008715}
  - {lattice: hexagonal, p: 0.625, width: 0.011685}
