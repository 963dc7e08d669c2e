"""A run names a sequence of samples; each one is a pure function of the run and its index."""

from typing import NamedTuple

from dacnb.lattices.box import SCALE, Box
from dacnb.lattices.drawing import Drawing, correlation_length, drawing


class Run(NamedTuple):
    kind: str
    """A key of dacnb.samples.kinds.KINDS."""
    lattice: str
    """The key of a drawing."""
    P: int
    L: int
    """For depths, the length of the line."""
    ell: int
    seed: int
    level: int = 0
    """For the kinds upper and lower: marks below it are black. For sums: the boxes in a batch."""
    field: str = "dacnb1"
    """The random field: Philox, or "chacha20" for the independent program's second generator."""

    @property
    def p(self) -> float:
        return shortest(self.P)

    @property
    def box(self) -> Box:
        return Box(self.L, self.ell)

    @property
    def on(self) -> Drawing:
        return drawing(self.lattice)

    @property
    def closeness(self) -> float:
        """p / p_c."""
        return self.P / SCALE / self.on.p_c

    @property
    def orientations(self) -> list["Run"]:
        """Itself, and the run of its vertical boxes if they differ."""
        return [self._replace(lattice=each.key) for each in self.on.orientations]

    def stretch_to(self, P: int) -> float:
        """About how many times larger the clusters are at P."""
        return correlation_length(self._replace(P=P).closeness) / correlation_length(self.closeness)

    def __str__(self) -> str:
        level = f"_batch{self.level}" if self.level else ""
        if self.kind in ("upper", "lower"):
            level = f"_r{shortest(self.level):.10g}"
        if self.field != "dacnb1":
            level += f"_{self.field}"
        return f"{self.on.name}_p{self.p:.10g}_L{self.L}_ell{self.ell}_seed{self.seed}{level}"


Record = tuple[int, ...]
"""What is kept of one sample."""
Task = tuple[Run, int]
"""One sample, by its index."""
Work = dict[Run, int]
"""Samples 0 to n - 1 of each run."""


def shortest(numerator: int) -> float:
    """The decimal with the fewest digits that rounds to numerator / 2^32."""
    decimals = (round(numerator / SCALE, digits) for digits in range(11))
    return next(q for q in decimals if round(q * SCALE) == numerator)
