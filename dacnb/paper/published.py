"""The paper's own numbers, for comparison. dacnb/paper/data/README.md gives their source."""

import csv
import functools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dacnb.inference import BOUND
from dacnb.inference.results import Interval
from dacnb.lattices import Lattice

L, N, M, RISK = 8000, 400, 373, 1e-3
"""The setting of the paper's simulations."""
EPS = 2e-5
"""The error that its rank gives; it states 1e-6."""


@dataclass(frozen=True, repr=False)
class Published(Interval):
    """An interval as printed, cut at 1/2. Its estimate is the paper's dashed line."""

    @property
    def ends(self) -> str:
        return f"[{self.lower:.5f}, {self.upper:.5f}]"

    def _counts(self) -> str:
        return "as published by Balint, Beffara and Tassion"


@functools.cache
def _rows(name: str) -> dict[tuple[str, float], dict[str, float]]:
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        return {
            (row.pop("lattice"), float(row.pop("p"))): {key: float(row[key]) for key in row}
            for row in csv.DictReader(file)
        }


def intervals() -> dict[tuple[str, float], dict[str, float]]:
    """lower, upper and dashed, by lattice and p. Lower ends are clipped at 1/2."""
    return _rows("published_intervals.csv")


def parameters() -> dict[tuple[str, float], tuple[int, int]]:
    """(s, ell) as printed, by lattice and p."""
    rows = _rows("published_parameters.csv")
    return {point: (int(row["s"]), int(row["ell"])) for point, row in rows.items()}


def curve(on: Lattice) -> list[Interval]:
    unknown: Any = None
    return [
        Published(
            name, p, L, parameters()[name, p][1], N, M, EPS, BOUND, unknown, unknown,
            row["lower"], row["upper"], row["dashed"], math.nan, unknown, on=on,
        )
        for (name, p), row in intervals().items()
        if name == on.key
    ]  # fmt: skip
