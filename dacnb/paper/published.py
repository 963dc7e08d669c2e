"""The paper's own numbers, for comparison. dacnb/paper/data/README.md gives their source."""

import csv
import functools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from dacnb.inference import BOUND
from dacnb.lattices import HEXAGONAL, SQUARE, Lattice
from dacnb.results import Interval

LATTICES = [SQUARE, HEXAGONAL]
L = 8000
"""The size of the paper's boxes."""
N = 400
"""The paper's number of samples at each point."""
M = 373
"""The paper's rank, which is the number of samples that must succeed."""
RISK = 1e-3
"""The escape probability that the paper's margins aim at."""
EPS = 2e-5
"""The probability of an error that the paper's rank gives. The paper states 1e-6."""


class Sizes(NamedTuple):
    s: int
    ell: int


@dataclass(frozen=True, repr=False, kw_only=True)
class Published(Interval):
    """An interval as printed, cut at 1/2. Its estimate is the paper's dashed line."""

    @property
    def digits(self) -> int:
        return 5

    def _rounded_ends(self) -> tuple[str, str]:
        return f"{self.lower:.5f}", f"{self.upper:.5f}"

    def cells(self) -> dict[str, Any]:
        return super().cells() | {"source": "published"}

    def _samples(self) -> str:
        return "as published by Balint, Beffara and Tassion"


@functools.cache
def _rows(name: str) -> dict[tuple[str, float], dict[str, float]]:
    rows = {}
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            point = row.pop("lattice"), float(row.pop("p"))
            rows[point] = {key: float(value) for key, value in row.items()}
    return rows


def intervals() -> dict[tuple[str, float], dict[str, float]]:
    """lower, upper and dashed, by lattice and p. Lower ends are clipped at 1/2."""
    return _rows("published_intervals.csv")


def parameters() -> dict[tuple[str, float], Sizes]:
    """Return the table of the paper's appendix.

    Returns
    -------
    dict
        The side s and the margin ell as printed, by the name of the lattice and p.

    Examples
    --------
    >>> dacnb.paper.published.parameters()["square", 0.25]
    Sizes(s=7962, ell=19)
    """
    rows = _rows("published_parameters.csv")
    return {point: Sizes(int(row["s"]), int(row["ell"])) for point, row in rows.items()}


def curve(lattice: Lattice) -> list[Interval]:
    """The published intervals of a lattice, if it has any."""
    unknown: Any = None
    sizes = parameters()
    return [
        Published(
            graph=lattice,
            p=p,
            L=L,
            ell=sizes[name, p].ell,
            n=N,
            m=M,
            eps=EPS,
            bound=BOUND,
            seed=unknown,
            escaped=unknown,
            lower=row["lower"],
            upper=row["upper"],
            estimate=row["dashed"],
            stderr=math.nan,
            samples=unknown,
        )
        for (name, p), row in intervals().items()
        if name == lattice.key
    ]
