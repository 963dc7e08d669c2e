"""How thick the margin must be for escapes to be rare.

A box escapes about as often as a straight line of the same length is touched by a cluster of
depth ell or more. One histogram of depths therefore serves every L and every risk. The result
is an estimate, and decides only how wide an interval is, never whether it is valid.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dacnb.lattices import Integers, Record

FEW, MANY = 100, 5000
"""The tail is a line through the last depths that so many clusters reach."""


@dataclass(frozen=True)
class Tail:
    """How many clusters reach each depth, per site of a line."""

    reached: Integers
    """reached[d] clusters had depth d or more. The last entry is 0."""
    sites: int
    stretch: float = 1

    @classmethod
    def of(cls, histograms: Sequence[Record], length: int, stretch: float = 1) -> "Tail":
        counts = np.zeros(max(map(len, histograms)) + 1, np.int64)
        for histogram in histograms:
            counts[: len(histogram)] += histogram
        return cls(counts[::-1].cumsum()[::-1], length * len(histograms), stretch)

    @property
    def anchors(self) -> tuple[int, int]:
        far = max(1, int((self.reached >= FEW).sum()) - 1)
        return min(far - 1, max(0, int((self.reached >= MANY).sum()) - 1)), far

    @property
    def decay_length(self) -> float:
        """The rate falls by a factor e over this many rows."""
        near, far = self.anchors
        fall = math.log(self._count(near) / self._count(far))
        return self.stretch * (far - near) / fall if fall else 0

    def rate(self, ell: int) -> tuple[float, float]:
        """Clusters of depth ell or more per site, and the standard error of its logarithm."""
        if not self.sites:
            return 0.0, 0.0
        stretch = min(self.stretch, ell)  # well below the correlation length, rate ~ 1 / ell
        depth, (near, far) = math.floor(ell / stretch), self.anchors
        if depth <= far:
            count, variance = self._count(depth), 1 / self._count(depth)
        else:
            many, few, steps = self._count(near), self._count(far), (depth - near) / (far - near)
            count, variance = many * (few / many) ** steps, (1 + steps**2 * (many / few - 1)) / many
        return count / self.sites / stretch, math.sqrt(variance)

    def escape_probability(self, L: int, ell: int, errors: float = 0) -> float:
        """P(F), or its value so many standard errors away.

        Only the part of the ring that faces R counts, and that is as long as R's own border.
        """
        rate, error = self.rate(ell)
        return -math.expm1(-max(L, 6 * L - 8 * ell) * rate * math.exp(min(errors * error, 50)))

    def surprise(self, L: int, ell: int, escapes: int, boxes: int) -> float:
        """By how many standard errors, of count and fit together, a count exceeds P(F)."""
        low, expected, high = (self.escape_probability(L, ell, z) for z in (-1, 0, 1))
        error = math.hypot(math.sqrt(expected * (1 - expected) / boxes), (high - low) / 2)
        return (escapes / boxes - expected) / error

    def margin(self, L: int, risk: float) -> int:
        """The least ell with P(F) <= risk, whether or not the box has room for it."""
        return bisect.bisect_left(
            range(2**62), True, lo=1, key=lambda ell: self.escape_probability(L, ell) <= risk
        )

    def _count(self, depth: int) -> int:
        """A depth that was never seen counts as seen once, which errs on the safe side."""
        return max(1, int(self.reached[depth]))
