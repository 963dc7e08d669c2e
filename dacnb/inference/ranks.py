"""From thresholds to ranks, confidence intervals and estimates."""

import bisect
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import bdtrc

from dacnb.arrays import Booleans, Floats, Integers
from dacnb.box import SCALE, centre

if TYPE_CHECKING:
    import pandas as pd

BOUND = 0.8639
"""Every 1-dependent bond model on Z^2 with this density percolates."""

FEWEST = 10
"""A standard error from fewer samples is itself too uncertain to be given."""

SUCCESS = {"upper": (1, 1, 0), "lower": (0, 0, 0)}
"""The record of a success at one level: both crossings are black, or both blocked; no escape."""


class Samples(NamedTuple):
    """The samples 0 to n - 1 of a run, as five arrays of length n.

    Attributes
    ----------
    a, b, c, d : ndarray of int
        The thresholds, as levels times 2^32: see `Thresholds`.
    escaped : ndarray of bool
        Whether a bond cluster joins the rectangle R to the edge of the box.
    """

    a: Integers
    b: Integers
    c: Integers
    d: Integers
    escaped: Booleans

    @classmethod
    def of(cls, records: Sequence[Sequence[int]]) -> "Samples":
        a, b, c, d, escaped = np.array(records, np.int64).T
        return cls(a, b, c, d, escaped.astype(bool))

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each sample, with its thresholds as levels between 0 and 1."""
        import pandas as pd

        levels = {name: getattr(self, name) / SCALE for name in "abcd"}
        return pd.DataFrame({**levels, "escaped": self.escaped}).rename_axis("index")

    @property
    def black(self) -> Floats:
        """The level from which a sample has the two black crossings of the event E."""
        return (np.maximum(self.a, self.d) + 1) / SCALE

    @property
    def white(self) -> Floats:
        """Up to this level, a sample has the two white crossings."""
        return np.minimum(self.b, self.c) / SCALE

    @property
    def uppers(self) -> Floats:
        """The least level at which a sample succeeds for the upper end: the paper's r_i."""
        return np.where(self.escaped, 1.0, self.black)

    @property
    def lowers(self) -> Floats:
        """The greatest level at which it succeeds for the lower end: the paper's 1 - r*_i."""
        return np.where(self.escaped, 0.0, self.white)


def binomial_tail(n: int, m: int, chance: float) -> float:
    """P(Binomial(n, chance) >= m)."""
    if m > n:
        return 0.0
    if m == n:
        return chance**n
    if m <= 0:
        return 1.0
    return float(bdtrc(m - 1, n, chance))


def one_sided_rank(n: int, error: float, bound: float = BOUND) -> int:
    """The least m with P(Binomial(n, bound) >= m) <= error. It is n + 1 if n is too small."""
    return bisect.bisect_left(range(n + 1), True, key=lambda m: binomial_tail(n, m, bound) <= error)


def least_n(error: float, bound: float = BOUND) -> int:
    """The least n for which a rank exists."""
    n = max(1, math.floor(math.log(error) / math.log(bound)))
    return n if bound**n <= error else n + 1


def ends(samples: Samples, m: int) -> tuple[float, float]:
    """The m-th largest of the lower values, and the m-th smallest of the upper ones."""
    return float(np.sort(samples.lowers)[-m]), float(np.sort(samples.uppers)[m - 1])


def mean_and_error(samples: Samples) -> tuple[float, float]:
    """A non-rigorous estimate of r_c, and its standard error."""
    centres = centre(samples.a, samples.b, samples.c, samples.d) / SCALE
    if len(centres) < FEWEST:
        return float(centres.mean()), math.nan
    return float(centres.mean()), float(centres.std(ddof=1) / math.sqrt(len(centres)))


def chance_of_void(n: int, m: int, risk: float) -> float:
    """The probability that fewer than m of n samples stay in their box."""
    return binomial_tail(n, n - m + 1, risk)
