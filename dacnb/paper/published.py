"""The paper's own numbers, for comparison. dacnb/paper/data/README.md gives their source."""

import csv
import functools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from dacnb import params
from dacnb.inference import BOUND
from dacnb.lattices import HEXAGONAL, HEXAGONAL_2X2, SQUARE, Lattice
from dacnb.results import Interval

COVERED = [SQUARE, HEXAGONAL]
_NAMES = {SQUARE.key: "square", HEXAGONAL.key: "hexagonal", HEXAGONAL_2X2.key: "hexagonal"}
"""The name under which the paper's numbers for a drawing are listed."""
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
    """An interval as printed, cut at 1/2, with no seed. Its estimate is the dashed line."""

    @property
    def digits(self) -> int:
        return 5

    @property
    def rounded_ends(self) -> tuple[str, str]:
        return f"{self.lower:.5f}", f"{self.upper:.5f}"


@functools.cache
def _rows(name: str) -> dict[tuple[str, float], dict[str, float]]:
    rows = {}
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            point = row.pop("lattice"), float(row.pop("p"))
            rows[point] = {key: float(value) for key, value in row.items()}
    return rows


def ends(lattice: Lattice, p: float) -> dict[str, float] | None:
    """lower, upper and dashed at a point, if the paper has it. Lower ends are clipped at 1/2."""
    return _rows("published_intervals.csv").get((_NAMES.get(lattice.key, ""), p))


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


def sizes(lattice: Lattice | str, p: float) -> Sizes | None:
    """Look up one row of the paper's table. Both drawings of H have its hexagonal rows.

    Parameters
    ----------
    lattice : Lattice or str
    p : float

    Returns
    -------
    Sizes or None
        The side `s` and the margin `ell` as printed, if the paper has this point.

    Examples
    --------
    >>> dacnb.paper.published.sizes("hexagonal-2x2", 0.3)
    Sizes(s=7954, ell=23)
    """
    return parameters().get((_NAMES.get(params.lattice(lattice).key, ""), p))


def curve(lattice: Lattice | str) -> list[Interval]:
    """List the published intervals of a lattice.

    Parameters
    ----------
    lattice : Lattice or str

    Returns
    -------
    list of Interval
        It is empty if the paper does not have the lattice.

    Examples
    --------
    >>> [len(dacnb.paper.published.curve(name)) for name in ("square", "kagome")]
    [20, 0]
    """
    graph = params.lattice(lattice)
    unknown: Any = None
    return [
        Published(
            graph=graph,
            p=p,
            L=L,
            ell=parameters()[name, p].ell,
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
        for (name, p), row in _rows("published_intervals.csv").items()
        if name == _NAMES.get(graph.key)
    ]
