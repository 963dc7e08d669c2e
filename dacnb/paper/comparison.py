"""Our intervals beside the published ones."""

from collections.abc import Sequence
from typing import NamedTuple

from dacnb import inference
from dacnb.inference.results import Interval
from dacnb.paper import published


class Pair(NamedTuple):
    ours: Interval
    lower: float
    upper: float
    dashed: float

    @property
    def overlap(self) -> bool:
        return self.ours.lower <= self.upper and self.lower <= self.ours.upper

    def width_ratio(self, m: int | None = None) -> float:
        """Our width, at our rank or at m, over theirs. Ours is clipped at 1/2 as theirs is."""
        lower, upper = inference.ends(self.ours.samples, m or self.ours.m)
        return (upper - max(lower, 0.5)) / (self.upper - self.lower)

    @property
    def shift(self) -> float:
        """Our estimate less their dashed line."""
        return self.ours.estimate - self.dashed


def pairs(intervals: Sequence[Interval]) -> list[Pair]:
    """One for each point that the paper has too."""
    theirs = published.intervals()
    return [
        Pair(ci, **theirs[ci.lattice, ci.p]) for ci in intervals if (ci.lattice, ci.p) in theirs
    ]
