"""How thick the margin must be for escapes to be rare.

A box escapes about as often as a straight line of the same length is touched by a cluster of
depth ell or more. One histogram of depths therefore serves every L and every risk. The result
is an estimate, and decides only how wide an interval is, never whether it is valid.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
    """How much deeper clusters are than those counted. 0 says that none is deeper, as at p = 0."""
    step: int = 0
    """Welds make the tail fall in steps, of so many rows at most."""
    across: "Tail | None" = None
    """The tail of a vertical line, if the drawing is not symmetric."""

    @classmethod
    def of(cls, histograms: Sequence[Record], length: int, stretch: float = 1) -> "Tail":
        counts = np.zeros(max(map(len, histograms)) + 1, np.int64)
        for histogram in histograms:
            counts[: len(histogram)] += histogram
        return cls(counts[::-1].cumsum()[::-1], length * len(histograms), stretch)

    @property
    def anchors(self) -> tuple[int, int]:
        far = max(1, int((self.reached >= FEW).sum()) - 1)
        if not self.step:
            return min(far - 1, max(0, int((self.reached >= MANY).sum()) - 1)), far
        # Two anchors on one step would make the line flat.
        near = int((self.reached >= max(MANY, 30 * self.reached[far])).sum()) - 1
        return (near, far) if 0 <= near < far else (0, min(far + 1, len(self.reached) - 1))

    @property
    def decay_length(self) -> float:
        """The rate falls by a factor e over this many rows."""
        near, far = self.anchors
        fall = math.log(self._count(near) / self._count(far))
        return self.stretch * (far - near) / fall if fall else 0

    def rate(self, ell: int) -> tuple[float, float]:
        """Clusters of depth ell or more per site, and the standard error of its logarithm."""
        if not self.sites or (self.stretch == 0 and ell >= len(self.reached) - 1):
            return 0.0, 0.0
        stretch = min(self.stretch or 1, ell)  # well below the correlation length, rate ~ 1 / ell
        depth, (near, far) = math.floor(ell / stretch), self.anchors
        depth = max(min(depth, far), depth - self.step)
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
        border, tails = max(L, 6 * L - 8 * ell), (self, self.across or self)
        upright = (
            border * (L - 2 * ell) / max(1, 3 * L - 4 * ell) if self.across and 2 * ell < L else 0
        )
        rates = [
            rate * math.exp(min(errors * error, 50)) for rate, error in (x.rate(ell) for x in tails)
        ]
        return -math.expm1(-(border - upright) * rates[0] - upright * rates[1])

    @property
    def orientations(self) -> list["Tail"]:
        """As horizontal boxes see it, and as vertical ones do if that differs."""
        return [self, replace(self.across, across=self)] if self.across else [self]

    def risk(self, L: int, ell: int) -> float:
        """P(F) in the worse orientation."""
        return max(each.escape_probability(L, ell) for each in self.orientations)

    def surprise(self, L: int, ell: int, escapes: int, boxes: int) -> float:
        """By how many standard errors, of count and fit together, a count exceeds P(F)."""
        low, expected, high = (self.escape_probability(L, ell, z) for z in (-1, 0, 1))
        error = math.hypot(math.sqrt(expected * (1 - expected) / boxes), (high - low) / 2)
        return (escapes / boxes - expected) / max(error, 1 / boxes)

    def margin(self, L: int, risk: float) -> int:
        """The least ell with P(F) <= risk, whether or not the box has room for it."""
        return bisect.bisect_left(
            range(2**62), True, lo=1, key=lambda ell: self.risk(L, ell) <= risk
        )

    def _count(self, depth: int) -> int:
        """A depth that was never seen counts as seen once, which errs on the safe side."""
        return max(1, int(self.reached[depth]))
