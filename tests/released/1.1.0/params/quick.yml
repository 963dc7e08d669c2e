# All 46 points in small boxes, computed from nothing in a few minutes.
name: quick
L: 1000
n: 153
eps: 1.0e-6
ell: calibrated
risk: 3.0e-4
seed: 0
shipped: false
