"""A run names a sequence of samples; each one is a pure function of the run and its index."""

import math
from typing import NamedTuple

from dacnb.lattices.box import SCALE, Box
from dacnb.lattices.drawing import Drawing, drawing

PHILOX, CHACHA20 = "dacnb1", "chacha20"
"""The names of the two random fields, as sample files give them."""
_NO_STRIP = -1


class Run(NamedTuple):
    kind: str
    """What a sample records: a key of dacnb.samples.kinds.KINDS."""
    lattice: str
    """The key of a drawing."""
    P: int
    """The density p, times 2^32. On a strip, it is that of the upper end."""
    L: int
    """A box has 2L x L sites. For the kind depths, L is the length of the line."""
    ell: int
    """The margin of a box. A line has none."""
    seed: int
    level: int = 0
    """For the kinds upper and lower: marks below it are black."""
    batch_size: int = 0
    """For the kinds sums and paired: how many boxes one record adds up."""
    field: str = PHILOX
    P_from: int = _NO_STRIP
    """On a strip, the density of its lower end, times 2^32."""
    first: int = 0
    """The index at which a request starts. It is no part of the run's name, nor of its samples."""
    provisional: bool = False
    """Whether it only stands in, in a forecast, for a run whose box is not chosen yet."""

    @property
    def p(self) -> float:
        return shortest(self.P)

    @property
    def is_strip(self) -> bool:
        return self.P_from != _NO_STRIP

    def on_strip(self, p_from: float, p_to: float) -> "Run":
        """The same run for every real p between these two."""
        return self._replace(P_from=math.floor(p_from * SCALE), P=math.ceil(p_to * SCALE))

    @property
    def densities(self) -> str:
        """P, or both ends of a strip, as sample files and the random field name them."""
        return f"{self.P_from},{self.P}" if self.is_strip else str(self.P)

    @property
    def box(self) -> Box:
        return Box(self.L, self.ell)

    @property
    def drawing(self) -> Drawing:
        return drawing(self.lattice)

    @property
    def closeness(self) -> float:
        """p / p_c."""
        return self.drawing.closeness(self.P)

    @property
    def orientations(self) -> list["Run"]:
        """Itself, and the run of its vertical boxes if they differ."""
        return [self._replace(lattice=turned.key) for turned in self.drawing.orientations]

    def in_each_orientation(self, n: int) -> "Work":
        return dict.fromkeys(self.orientations, n)

    def __str__(self) -> str:
        """The name of its folder in a store."""
        p = f"{self.p:.10g}"
        if self.is_strip:
            p = f"{self.P_from / SCALE:.7f}to{self.P / SCALE:.7f}"
        name = f"{self.drawing.name}_p{p}_L{self.L}_ell{self.ell}_seed{self.seed}"
        if self.kind in ("upper", "lower"):
            name += f"_r{shortest(self.level):.10g}"
        if self.batch_size:
            name += f"_batch{self.batch_size}"
        if self.field != PHILOX:
            name += f"_{self.field}"
        return name


Record = tuple[int, ...]
"""What is kept of one sample."""
Work = dict[Run, int]
"""For each run a number n, which stands for its samples from `first`, usually 0, to n - 1."""


def combined(*parts: Work) -> Work:
    """All samples that any of the parts has."""
    work: Work = {}
    for part in parts:
        for run, n in part.items():
            work[run] = max(n, work.get(run, 0))
    return work


def shortest(numerator: int) -> float:
    """The decimal with the fewest digits that rounds to numerator / 2^32."""
    decimals = (round(numerator / SCALE, digits) for digits in range(11))
    return next(decimal for decimal in decimals if round(decimal * SCALE) == numerator)
