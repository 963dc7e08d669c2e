"""A run names a sequence of samples; each one is a pure function of the run and its index."""

import math
from typing import NamedTuple

from dacnb.box import SCALE, Box, shortest
from dacnb.lattices.drawing import Drawing, drawing

PHILOX, CHACHA20 = "dacnb1", "chacha20"
"""The names of the two random fields, as sample files give them."""
_NO_SECOND_DENSITY = -1


class Run(NamedTuple):
    kind: str
    """What a sample records: a key of dacnb.samples.kinds.KINDS."""
    key: str
    """The key of a drawing."""
    P: int
    """The density p, times 2^32. On a strip, it is that of the upper end."""
    L: int
    """A box has 2L x L sites. For the kind depths, L is the length of the line."""
    ell: int
    """The margin of a box. It is 0 for a line, and in a forecast while it is not chosen yet."""
    seed: int
    level: int = 0
    """For the kinds upper and lower: marks below it are black."""
    batch_size: int = 0
    """For the kinds sums and paired: how many boxes one record adds up."""
    field: str = PHILOX
    P_from: int = _NO_SECOND_DENSITY
    """On a strip, the density of its lower end. For the kind coupled, that which keys the field."""

    @property
    def p(self) -> float:
        return shortest(self.P)

    @property
    def has_two_densities(self) -> bool:
        return self.P_from != _NO_SECOND_DENSITY

    @property
    def is_strip(self) -> bool:
        return self.has_two_densities and self.kind != "coupled"

    def on_strip(self, p_from: float, p_to: float) -> "Run":
        """Return the run that serves every real p between these two."""
        return self._replace(P_from=math.floor(p_from * SCALE), P=math.ceil(p_to * SCALE))

    @property
    def densities(self) -> str:
        """P, or both densities, as sample files and the random field name them."""
        return f"{self.P_from},{self.P}" if self.has_two_densities else str(self.P)

    @property
    def box(self) -> Box:
        return Box(self.L, self.ell)

    @property
    def drawing(self) -> Drawing:
        return drawing(self.key)

    @property
    def closeness(self) -> float:
        """p / p_c."""
        return self.drawing.closeness(self.P)

    @property
    def orientations(self) -> list["Run"]:
        """This run, and that of the vertical boxes if they differ."""
        return [self._replace(key=turned.key) for turned in self.drawing.orientations]

    def in_each_orientation(self, n: int) -> "Work":
        return dict.fromkeys(self.orientations, range(n))

    @property
    def title_fields(self) -> dict[str, str]:
        """The run as the first line of its files names it. There, `level` may be a batch's size."""
        return {
            "field": self.field,
            "kind": self.kind,
            "lattice": self.key,
            "P": self.densities,
            "L": str(self.L),
            "ell": str(self.ell),
            "seed": str(self.seed),
            "level": str(self.batch_size or self.level),
        }

    def __str__(self) -> str:
        """The name of its folder in a store."""
        p = f"{self.p:.10g}"
        if self.has_two_densities:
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
Records = dict[int, Record]
"""The records of a run, by index."""
Work = dict[Run, range]
"""The indices of some samples of each run."""


def combined(*parts: Work) -> Work:
    """All samples that any of the parts has."""
    work: Work = {}
    for part in parts:
        for run, indices in part.items():
            other = work.get(run, indices)
            work[run] = range(min(indices.start, other.start), max(indices.stop, other.stop))
    return work
