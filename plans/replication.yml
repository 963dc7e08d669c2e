# The experiment of open_question.yml once more, on other code and other random numbers. This plan was
# fixed before any of its samples was drawn.
#
# The levels, sizes and attempts are the same, and the seeds are new. Every sample is computed by
# dacnb/independent.py, with ChaCha20 as its generator. The second attempt of a side runs only if the
# first fails. The replication has an error budget of its own: 4 x 2.5e-7 = 1e-6.
lattice: square
field: chacha20
eps: 2.5e-07
bound: 0.8639
attempts:
  - {side: lower, p: 0.0, r: 0.592424, L: 70000, ell: 1, n: 159, m: 156, seed: 111}
  - {side: lower, p: 0.0, r: 0.592424, L: 70000, ell: 1, n: 159, m: 156, seed: 112}
  - {side: upper, p: 0.35, r: 0.527724, L: 130000, ell: 57, n: 159, m: 156, seed: 211}
  - {side: upper, p: 0.35, r: 0.527724, L: 130000, ell: 57, n: 159, m: 156, seed: 212}
