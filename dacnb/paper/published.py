"""The paper's own numbers, for comparison. dacnb/paper/data/README.md gives their source."""

import csv
import functools
from pathlib import Path

L, N, M, RISK = 8000, 400, 373, 1e-3
"""The setting of the paper's simulations."""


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
