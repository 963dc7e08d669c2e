# r_c on all 19 lattices of the catalogue. This plan was fixed before any of its samples was drawn.
#
# Each p is a share of the lattice's p_c, rounded up to three decimals. L is a multiple of every period.
shares: [0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9]
L: 3360
n: 153
eps: 1e-6
bound: 0.8639
risk: 1e-4
seed: 8
