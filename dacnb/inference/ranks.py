"""From thresholds to ranks, confidence intervals and estimates."""

import bisect
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from dacnb.lattices import SCALE, Floats, Integers
from dacnb.lattices.box import centre

BOUND = 0.8639
"""Every 1-dependent bond model on Z^2 with this density percolates (Balister, Bollobas and
Walters)."""


SUCCESS = {"upper": (1, 1, 0), "lower": (0, 0, 0)}
"""The same rule at one level: no escape, and both crossings black, or both blocked."""


class Samples(NamedTuple):
    """The four thresholds, as integers below 2^32, and the escape flag of samples 0 to n - 1."""

    a: Integers
    b: Integers
    c: Integers
    d: Integers
    escaped: NDArray[np.bool_]

    @classmethod
    def of(cls, records: Sequence[Sequence[int]]) -> "Samples":
        a, b, c, d, escaped = np.array(records, np.int64).T
        return cls(a, b, c, d, escaped.astype(bool))

    def to_pandas(self) -> Any:
        """A row for each sample, with its thresholds as levels between 0 and 1."""
        import pandas as pd

        levels = {name: getattr(self, name) / SCALE for name in "abcd"}
        return pd.DataFrame({**levels, "escaped": self.escaped}).rename_axis("index")

    @property
    def black(self) -> Floats:
        """From this level on, a sample has the event E."""
        return (np.maximum(self.a, self.d) + 1) / SCALE

    @property
    def white(self) -> Floats:
        """Up to this level, it has the same event on the matching lattice."""
        return np.minimum(self.b, self.c) / SCALE

    @property
    def uppers(self) -> Floats:
        """The paper's r_i. An escaped sample never succeeds."""
        return np.where(self.escaped, 1.0, self.black)

    @property
    def lowers(self) -> Floats:
        """The paper's 1 - r*_i."""
        return np.where(self.escaped, 0.0, self.white)


def tail(n: int, m: int, chance: float) -> float:
    """P(Binomial(n, chance) >= m)."""
    if m >= n:
        return chance**n if m == n else 0.0
    return 1.0 if m <= 0 else float(bdtrc(m - 1, n, chance))


def rank(n: int, error: float, bound: float = BOUND) -> int:
    """The least m with P(Binomial(n, bound) >= m) <= error. It is n + 1 if n is too small."""
    return bisect.bisect_left(range(n + 1), True, key=lambda m: tail(n, m, bound) <= error)


def least_n(error: float, bound: float = BOUND) -> int:
    """The least n for which a rank exists."""
    guess = max(1, math.floor(math.log(error) / math.log(bound)))
    return guess + (bound**guess > error)


def ends(samples: Samples, m: int) -> tuple[float, float]:
    """The m-th largest of the lower values, and the m-th smallest of the upper ones."""
    return float(np.sort(samples.lowers)[-m]), float(np.sort(samples.uppers)[m - 1])


def estimate(samples: Samples) -> tuple[float, float]:
    """A non-rigorous estimate of r_c, and its standard error."""
    values = centre(*samples[:4]) / SCALE
    spread = values.std(ddof=1) if len(values) > 1 else math.nan
    return float(values.mean()), float(spread / math.sqrt(len(values)))


def chance_of_void(n: int, m: int, risk: float) -> float:
    """The probability that fewer than m of n samples stay in their box."""
    return tail(n, n - m + 1, risk)
