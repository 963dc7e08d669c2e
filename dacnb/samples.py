"""A run names a sequence of samples; each one is a pure function of the run and its index."""

import threading
from typing import NamedTuple

from dacnb.box import SCALE, Box
from dacnb.kernels import walk
from dacnb.kernels.depths import depths
from dacnb.kernels.field import make_field
from dacnb.kernels.sweep import sweep
from dacnb.lattices import LATTICES

Record = tuple[int, ...]
"""What is kept of one sample."""

COLUMNS = {
    "thresholds": ("a", "b", "c", "d", "escaped"),
    "upper": ("a_below", "d_below", "escaped"),
    "lower": ("b_below", "c_below", "escaped"),
    "escapes": ("escaped",),
    "depths": ("counts",),
}
"""The kinds of record. A record of depths is a whole histogram."""


class Run(NamedTuple):
    kind: str
    lattice: str
    P: int
    L: int
    """For depths, the length of the line."""
    ell: int
    seed: int
    level: int = 0
    """For the kinds upper and lower: marks below it are black."""

    @property
    def p(self) -> float:
        return shortest(self.P)

    @property
    def box(self) -> Box:
        return Box(self.L, self.ell)

    def __str__(self) -> str:
        level = f"_r{shortest(self.level):.10g}" if self.kind in ("upper", "lower") else ""
        return f"{self.lattice}_p{self.p:.10g}_L{self.L}_ell{self.ell}_seed{self.seed}{level}"


def shortest(numerator: int) -> float:
    """The decimal with the fewest digits that rounds to numerator / 2^32."""
    decimals = (round(numerator / SCALE, digits) for digits in range(11))
    return next(q for q in decimals if round(q * SCALE) == numerator)


def compute(run: Run, index: int, stop: threading.Event | None = None) -> Record:
    """Calibration has random numbers of its own; all other kinds see one configuration."""
    lattice = LATTICES[run.lattice]
    purpose = run.kind if run.kind in ("depths", "escapes") else "sample"
    field = make_field(purpose, run.seed, run.lattice, run.P, run.L, index)
    values: Record
    if run.kind == "thresholds":
        values = sweep(lattice, run.box, field, stop)
    elif run.kind == "depths":
        values = depths(lattice, field, run.L, stop)
    elif run.kind == "escapes":
        values = (walk.escapes(lattice, run.box, field, stop),)
    else:
        values = walk.crossings(lattice, run.box, field, run.level, run.kind == "upper", stop)
    return tuple(map(int, values))
