"""Compute the roots of the large cylinders that `dacnb.load` reads.

Run it from the project's folder, with the names of some studies or for all three:

    python plans/cylinders.py cylinders fuzzy_potts critical_roots

Each takes up to ten core-minutes and 1 GB. There are no random numbers, and so no seed.
"""

import itertools
import sys
from collections.abc import Iterator

import numpy as np

import dacnb
from dacnb.inference.thickness import fewest_cells
from dacnb.lattices import LATTICES
from dacnb.notebook import Table
from dacnb.paper.cylinders import FILES
from dacnb.results import CylinderEstimate

NEAR_ZERO = 0, 0.0002, 0.0004
"""The parabola through these densities gives the slope at 0."""
GRIDS = {"square": (10, 12), "hexagonal": (8, 17)}
"""The largest circumference, and the number of steps of 0.025 that it is solved at."""
WEIGHTS = 1, 2, 3, 4, 10, 30
CRITICAL_CELLS = {
    "square": 9,
    "hexagonal": 8,
    "kagome": 7,
    "dice": 7,
    "square-octagon": 6,
    "elongated-triangular": 8,
}


def curve(name: str) -> dacnb.Curve:
    cells, steps = GRIDS.get(name, (None, 0))
    densities = [*NEAR_ZERO, *(step / 40 for step in range(1, steps + 1))]
    return dacnb.cylinder(name, densities, cells=cells)


def cylinders() -> Iterator[CylinderEstimate]:
    for name, lattice in LATTICES.items():
        if lattice.site_threshold != 0.5:
            yield from curve(name)


def fuzzy_potts() -> Iterator[CylinderEstimate]:
    """The multiples of 0.025, and the last multiple of 0.005 that the largest cylinder allows."""
    for (name, (largest, _)), q in itertools.product(GRIDS.items(), WEIGHTS):
        needed = {k: fewest_cells(LATTICES[name], k / 200, q) for k in range(200)}
        last = max(k for k in needed if needed[k] <= largest)
        for k in sorted({*range(0, last, 5), last}):
            # Two cells more than are needed make the error small, where that takes little time.
            comfortable = np.clip(needed[k] + 2, largest - 2, largest - 1)
            yield dacnb.cylinder(name, k / 200, q=q, cells=max(needed[k], comfortable))


def critical_density(name: str, q: float) -> float:
    """With v = p / (1 - p), it has v^2 = q on Z^2, and v^3 - 3qv - q^2 = 0 on H."""
    if q == 1:
        return LATTICES[name].p_c
    v = np.sqrt(q) if name == "square" else max(np.roots([1, 0, -3 * q, -(q**2)]).real)
    return float(v / (1 + v))


def critical_roots() -> Iterator[CylinderEstimate]:
    for name, cells in CRITICAL_CELLS.items():
        for q in sorted({*WEIGHTS, 6}) if name in GRIDS else [1]:
            yield dacnb.cylinder(name, critical_density(name, q), q=q, cells=cells)


STUDIES = {study.__name__: study for study in (cylinders, fuzzy_potts, critical_roots)}

if __name__ == "__main__":
    for study in sys.argv[1:] or STUDIES:
        rows = [
            {"lattice": x.lattice, "q": x.q, "p": x.p, "cells": cells, "root": f"{root:.12f}"}
            for x in STUDIES[study]()
            for cells, root in x.roots.items()
        ]
        FILES[study].parent.mkdir(exist_ok=True)
        FILES[study].write_bytes(Table(rows).csv().encode())
