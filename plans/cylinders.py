"""Compute the roots of the large cylinders that `load("cylinders")` reads.

Run it from the project's folder: python plans/cylinders.py
It writes samples/roots.csv, and takes about ten core-minutes and 1 GB.
There are no random numbers, and so no seed.
"""

from pathlib import Path

import dacnb
from dacnb.lattices import LATTICES
from dacnb.notebook import Table

NEAR_ZERO = 0, 0.0002, 0.0004
"""The parabola through these densities gives the slope at 0."""
GRIDS = {"square": (10, 12), "hexagonal": (8, 17)}
"""The largest circumference, and the number of steps of 0.025 for which it is not too thin."""


def curve(name: str) -> dacnb.Curve:
    cells, steps = GRIDS.get(name, (None, 0))
    densities = [*NEAR_ZERO, *(step / 40 for step in range(1, steps + 1))]
    return dacnb.cylinder(name, densities, cells=cells)


if __name__ == "__main__":
    names = [name for name, lattice in LATTICES.items() if lattice.site_threshold != 0.5]
    rows = [
        {"lattice": result.lattice, "p": result.p, "cells": cells, "root": f"{root:.12f}"}
        for name in names
        for result in curve(name)
        for cells, root in result.roots.items()
    ]
    Path("samples").mkdir(exist_ok=True)
    Path("samples/roots.csv").write_bytes(Table(rows).csv().encode())
