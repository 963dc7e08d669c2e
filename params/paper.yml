# The paper's own scale. The shipped samples cover it, so it takes a minute or two.
name: paper
L: 8000
n: 400
eps: 1.0e-6
ell: printed
seed: 2013
