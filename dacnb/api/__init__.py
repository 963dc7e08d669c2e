"""The public functions. Arguments may be numbers, NumPy scalars or text such as "8e3"."""

from dacnb.api.curves import Curve, curve, load
from dacnb.api.points import certify, estimate, interval, margin, plan, rank
from dacnb.api.single import configuration, thresholds
from dacnb.lattices import Lattice
from dacnb.params import lattice
