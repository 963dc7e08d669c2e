# The pilot of the open question: non-rigorous estimates of r_c on the square lattice.
# Escapes do not enter an estimate, so the margin is only a fixed share of the box.
seed: 1
boxes:
  - {L: 4000, ell: 80, repeats: 1}
  - {L: 1000, ell: 20, repeats: 2}
# Samples per value of p, times `repeats`. They aim at a standard error of 3e-5 up to p = 0.35.
n: {0: 400, 0.05: 450, 0.1: 550, 0.15: 650, 0.2: 850, 0.25: 1100, 0.3: 1600, 0.35: 2400, 0.4: 600, 0.45: 600}
