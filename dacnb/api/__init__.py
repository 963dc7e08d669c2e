"""The public functions. Arguments may be numbers, NumPy scalars or text such as "8e3"."""

from dacnb.api.curves import Curve
from dacnb.api.points import certify, estimate, interval, margin, plan, rank
from dacnb.api.several import band, curve, load
from dacnb.api.single import Configuration, configuration, crossings, thresholds
from dacnb.inference import Samples
from dacnb.inference.betting import Game
from dacnb.lattices import Lattice
from dacnb.lattices.box import Thresholds
from dacnb.params import lattice
from dacnb.results import (
    Band,
    Crossings,
    Estimate,
    Guarantee,
    Interval,
    Plan,
    Sequential,
    Strip,
    Verdict,
)
from dacnb.status import show_warnings_as_sentences

show_warnings_as_sentences()
