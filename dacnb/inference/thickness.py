"""How thick a cylinder is, in correlation lengths of its bond clusters. It is not rigorous.

At r = 0 no finished cluster is black, so a black path along the cylinder is one bond cluster that
never ends. The two sectors then differ by the rate at which such a cluster dies out.
"""

import copy
import functools
import math
from typing import TYPE_CHECKING

from dacnb.lattices import Lattice, helix
from dacnb.lattices.cell import Cell

if TYPE_CHECKING:
    from dacnb.kernels.cylinder import Sector

THINNEST = 4
"""Below this thickness, the fits may look settled before they are. docs/method.md has the scan."""
FEWEST_ROOTS = 3
MAX_CELLS = 100
_USUAL_FRONTIER, _LONGEST_FRONTIER = 6, 9
"""With so many sites in its frontier, a cylinder is measured in milliseconds, and in seconds."""


@functools.cache
def cut(graph: Lattice) -> Cell:
    return helix.best_cut(graph.unit)


def circumference(graph: Lattice, cells: int) -> float:
    return helix.circumference(cut(graph), cells)


def sectors(graph: Lattice, cells: int, has_bonds: bool) -> tuple["Sector", "Sector"]:
    """The matrices of a black path along the cylinder, and of no black path round it."""
    from dacnb.kernels import compiling
    from dacnb.kernels.cylinder import Sector

    compiling.ensure(["cylinder"])
    steps = _steps(graph, cells)
    return Sector(steps, True, has_bonds), Sector(steps, False, has_bonds)


@functools.cache
def _steps(graph: Lattice, cells: int) -> list[helix.Step]:
    return helix.steps(helix.in_best_order(cut(graph), cells), cells)


def _frontier(graph: Lattice, cells: int) -> int:
    return max(step.size for step in _steps(graph, cells))


@functools.lru_cache(maxsize=1)
def _probe(graph: Lattice, cells: int) -> tuple["Sector", "Sector"]:
    """The points of a curve share one small cylinder."""
    return sectors(graph, cells, has_bonds=True)


@functools.lru_cache(maxsize=4096)
def correlation_length(graph: Lattice, p: float, q: float) -> float:
    """Read it off a small cylinder. From the critical point on, it exceeds that circumference."""
    cells = helix.FEWEST_CELLS
    if p == 0:
        return 0
    if _frontier(graph, cells) > _LONGEST_FRONTIER:
        return math.inf
    while _frontier(graph, cells + 1) <= _USUAL_FRONTIER:
        cells += 1
    probe = copy.deepcopy(_probe(graph, cells))  # a sector works in place, and threads may share it
    along, unwound = (sector.mean_rate(p, 0, q, cells) for sector in probe)
    length_of_a_cell = len(graph.sites) / circumference(graph, cells)
    return length_of_a_cell / (unwound - along) if unwound > along else math.inf


def is_flat(graph: Lattice, p: float) -> bool:
    """Whether every cylinder gives r_c = 1/2. No weight q makes clusters infinite below p_c."""
    return helix.is_triangulation(graph.unit) and p < graph.p_c


def fewest_cells(graph: Lattice, p: float, q: float) -> float:
    """The circumference that the largest cylinder needs for an estimate. It may be infinite."""
    if is_flat(graph, p):  # two equal roots show that it is exact
        return helix.FEWEST_CELLS + 1
    thick_enough = THINNEST * correlation_length(graph, p, q)
    candidates = range(helix.FEWEST_CELLS + FEWEST_ROOTS - 1, MAX_CELLS + 1)
    return next((n for n in candidates if circumference(graph, n) >= thick_enough), math.inf)
