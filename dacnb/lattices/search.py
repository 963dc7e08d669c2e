"""Find a place on the grid for each vertex of a cell. The search only proposes; a proof follows.

Grids are tried from the cheapest on. On each, the vertices start near their true places, and
annealing then moves points between neighbours until each vertex is whole and touches all that it
should. It is seeded, so that the same cell gets the same drawing and finds its samples again.
"""

import itertools
import math
import random

import numpy as np

from dacnb.errors import InputError
from dacnb.lattices.annealing import Annealing
from dacnb.lattices.cell import Cell
from dacnb.lattices.placement import Grid, Placement, area, period
from dacnb.status import progress

_COSTS = 1.0, 1.2, 1.4, 1.7, 2.1, 2.6, 3.3, 4.3, 6, 8, 12
_LONGEST_PERIOD = 120


def find(cell: Cell) -> Placement:
    shape = _rounded(cell)
    rng = random.Random(0)
    tried: set[Grid] = set()
    with progress("searching for a drawing of the lattice") as bar:
        for cost in _COSTS:
            untried = [grid for grid in grids(shape, cost) if grid not in tried][:24]
            starts = sorted((Annealing(shape, grid, rng) for grid in untried), key=Annealing.faults)
            attempts = 3 if cost < 2 or len(cell.sites) < 10 else 1  # to end within a minute
            for start in starts[:attempts]:
                bar.update()
                tried.add(start.grid)
                if placement := start.anneal(moves=1500 * len(cell.sites)):
                    return placement
    raise InputError("found no drawing of this cell on the grid; space its sites more evenly")


def _rounded(cell: Cell) -> Cell:
    """Relax the cell's shape. Some of the typed one stays, so that no two sites coincide."""
    relaxed = cell.relaxed()
    typed = (cell.sites - cell.sites.mean(axis=0)) @ np.linalg.solve(cell.basis, relaxed.basis)
    return relaxed._replace(sites=0.6 * relaxed.sites + 0.4 * typed)


def grids(cell: Cell, cost: float) -> list[Grid]:
    """The grids up to this cost that have a point for each vertex, the roomiest first."""
    basis = cell.basis / cell.scale
    spans = (math.sqrt(cost) * np.linalg.norm(basis, axis=1) + 1e-6).astype(int)
    # A column says how far the two basis vectors go along one axis of the grid.
    columns = np.array(list(itertools.product(*(range(-span, span + 1) for span in spans))))
    costs = (np.linalg.solve(basis, columns.T) ** 2).sum(axis=0)
    affordable = columns[costs <= cost + 1e-6].tolist()
    fitting = []
    for (a, c), (b, d) in itertools.combinations(affordable, 2):
        grid = (a, b), (c, d)
        if (a, c) < (0, 0) and area(grid) >= len(cell.sites) and period(grid) <= _LONGEST_PERIOD:
            fitting.append(grid)
    return sorted(fitting, key=lambda grid: (-area(grid), period(grid)))
