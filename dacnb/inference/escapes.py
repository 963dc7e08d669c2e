"""How thick the margin must be for escapes to be rare.

A box escapes about as often as a straight line of the same length is touched by a cluster of
depth ell or more. One histogram of depths therefore serves every L and every risk. The result
is an estimate, and decides only how wide an interval is, never whether it is valid.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dacnb.arrays import Integers
from dacnb.run import Record

FEW, MANY = 100, 5000
"""The tail is a line through the last depths that so many clusters reach."""


@dataclass(frozen=True)
class Tail:
    """How deep the bond clusters that touch a line reach. Nothing here is rigorous.

    Attributes
    ----------
    reached : ndarray
        Entry d counts the clusters of depth d or more. The last entry is 0.
    sites : int
        The length of the line.
    anchors : tuple of int
        The two depths through which the exponential tail is drawn.
    decay_length : float
        The number of rows over which that tail falls by a factor e.
    """

    reached: Integers
    sites: int
    stretch: float = 1
    """How much deeper clusters are than those counted, near p_c."""
    is_complete: bool = False
    """Whether no cluster can be deeper than those counted, as at p = 0."""
    period: int = 1
    """Welds make the tail an exponential times a factor that repeats after so many rows."""
    across: "Tail | None" = None
    """The tail of a vertical line, if the drawing is not symmetric."""

    @classmethod
    def of(cls, histograms: Sequence[Record], length: int, **details: Any) -> "Tail":
        counts = np.zeros(max(map(len, histograms)) + 1, np.int64)
        for histogram in histograms:
            counts[: len(histogram)] += histogram
        return cls(reached=counts[::-1].cumsum()[::-1], sites=length * len(histograms), **details)

    @staticmethod
    def of_box(horizontal: "Tail", vertical: "Tail | None" = None) -> "Tail":
        return replace(horizontal, across=vertical)

    @cached_property
    def anchors(self) -> tuple[int, int]:
        """They lie a whole number of periods apart, so that the periodic factor cancels."""
        far = max(self.period, self._last_reached_by(FEW))
        periods = math.ceil((far - self._last_reached_by(MANY)) / self.period)
        periods = min(max(1, periods), far // self.period)
        return far - periods * self.period, far

    @property
    def decay_length(self) -> float:
        near, far = self.anchors
        fall = math.log(self._count(near) / self._count(far))
        if self.is_complete or fall == 0:
            return 0
        return self.stretch * (far - near) / fall

    def rate(self, ell: int) -> tuple[float, float]:
        """Clusters of depth ell or more per site, and the standard error of its logarithm."""
        if self.is_complete and ell >= len(self.reached) - 1:
            return 0.0, 0.0
        stretch = min(self.stretch, ell)  # well below the correlation length, rate ~ 1 / ell
        count, variance = self._expected(math.floor(ell / stretch))
        return count / self.sites / stretch, math.sqrt(variance)

    def _expected(self, depth: int) -> tuple[float, float]:
        """The number of clusters that reach a depth, and the variance of its logarithm."""
        near, far = self.anchors
        if depth <= far:
            return self._count(depth), 1 / self._count(depth)
        many, few = self._count(near), self._count(far)
        # The exponential starts from the last counted depth at the same place of the period.
        start = far - (far - depth) % self.period
        count = self._count(start) * (few / many) ** ((depth - start) / (far - near))
        distance = (depth - near) / (far - near)
        return count, (1 + distance**2 * (many / few - 1)) / many

    def escape_probability(self, L: int, ell: int, errors: float = 0) -> float:
        """P(F) of a horizontal box, or its value so many standard `errors` away.

        Only the part of the ring that faces R counts, and that is as long as R's own border.
        """
        border = max(L, 6 * L - 8 * ell)
        vertical_border = 0.0
        if self.across and 2 * ell < L:
            vertical_border = border * (L - 2 * ell) / (3 * L - 4 * ell)
        clusters = (border - vertical_border) * self._rate_off_by(ell, errors)
        if self.across:
            clusters += vertical_border * self.across._rate_off_by(ell, errors)
        return -math.expm1(-clusters)

    @cached_property
    def orientations(self) -> list["Tail"]:
        """The tail of horizontal boxes, and that of vertical ones if it differs."""
        return [self, replace(self.across, across=self)] if self.across else [self]

    def risk(self, L: int, ell: int) -> float:
        """P(F) in the worse orientation."""
        return max(tail.escape_probability(L, ell) for tail in self.orientations)

    def surprise(self, L: int, ell: int, escapes: int, boxes: int) -> float:
        """By how many standard errors, of count and fit together, a count exceeds P(F)."""
        low, expected, high = (self.escape_probability(L, ell, errors) for errors in (-1, 0, 1))
        error_of_count = math.sqrt(expected * (1 - expected) / boxes)
        error = math.hypot(error_of_count, (high - low) / 2)
        return (escapes / boxes - expected) / max(error, 1 / boxes)

    def margin(self, L: int, risk: float) -> int:
        """The least ell with P(F) <= risk, whether or not the box has room for it."""
        margins = range(2**62)
        return bisect.bisect_left(margins, True, lo=1, key=lambda ell: self.risk(L, ell) <= risk)

    def _rate_off_by(self, ell: int, errors: float) -> float:
        rate, error = self.rate(ell)
        return rate * math.exp(min(errors * error, 50))

    def _last_reached_by(self, clusters: int) -> int:
        return int((self.reached >= clusters).sum()) - 1

    def _count(self, depth: int) -> int:
        """A depth that was never seen counts as seen once, which errs on the safe side."""
        return max(1, int(self.reached[min(depth, len(self.reached) - 1)]))
