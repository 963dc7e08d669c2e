"""How thresholds scatter round r_c. All of it is non-rigorous, and guides sizes and error bars."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from dacnb.box import SCALE
from dacnb.inference.ranks import Samples, mean_and_error
from dacnb.lattices import Drawing

SHRINK = 3 / 4
"""Thresholds approach r_c like s^(-3/4)."""


_BIAS = 4
"""An estimate's bias is at most so many deviations of one box, divided by s. That was measured on
the catalogue at p = 0, where the star lattice is the worst, and it does not grow with p."""


def is_swamped(lattice: Drawing, s: int, n: int) -> bool:
    """Whether the bias of boxes with the side s may exceed the standard error of n of them."""
    if lattice.present.all():  # a triangulation has no bias
        return False
    return _BIAS * lattice.spacing**2 / s > 1 / math.sqrt(n)


class Scatter(NamedTuple):
    centre: float
    scale: float
    """The root mean square distance of the four thresholds from the centre, times s^(3/4)."""

    @classmethod
    def of(cls, samples: Samples, s: int) -> "Scatter":
        centre, _ = mean_and_error(samples)
        distances = np.array(samples[:4]) / SCALE - centre
        return cls(centre, float(np.sqrt(np.mean(distances**2))) * s**SHRINK)

    def reach(self, chance: float, s: float = 1) -> float:
        """How far beyond r_c a box of side s succeeds with this chance.

        In units of the scale, that level has one law on every lattice and at every p. Its mean,
        deviation and skew are fitted to the paper's 18,400 boxes.
        """
        z = max(0.0, float(ndtri(chance)))
        return self.scale * (0.86 + 0.736 * (z + 0.046 * (z**2 - 1))) / s**SHRINK

    def size(self, chance: float, distance: float) -> float:
        """The s whose reach is this distance."""
        return (self.reach(chance) / distance) ** (1 / SHRINK)
