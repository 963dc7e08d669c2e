"""A lattice wound round a cylinder, and the order in which a transfer matrix adds its sites.

On the cylinder of n cells, the cell (i, j) is the same as the cell (i + n, j - 1). The cells then
form one helix, on which (i, j) has the number i + n j. A closed path goes round the cylinder
exactly when the j of its edges do not add up to 0, so j is called the *winding* of an edge.

The *frontier* is the list of those sites that have been added, and still have a neighbour to come.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from dacnb.arrays import Floats
from dacnb.lattices.cell import Cell, reverse, shortest_basis

GROWTH = 6
"""The number of states grows about so much with each site of the frontier."""
FEWEST_CELLS = 2
"""On a cylinder of one cell, a site may be joined to itself."""
_ROUNDING = 1e-6


class Step(NamedTuple):
    """The addition of one site. It takes the place `size`, after the frontier's last."""

    size: int
    """The number of sites in the frontier before."""
    edges: tuple[tuple[int, int], ...]
    """For each edge back from the new site: the place of its other end, and its winding."""
    kept: tuple[int, ...]
    """The places of the sites that are in the frontier afterwards."""


def steps(cell: Cell, n: int) -> list[Step]:
    """The steps that add one cell to the cylinder of n cells."""
    count = len(cell.sites)
    # How far along the helix each edge of a site leads, and its winding.
    leaving: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for u, v, i, j in (*cell.edges, *map(reverse, cell.edges)):
        leaving[u].append((count * (i + n * j) + v - u, j))
    reach = [max(distance for distance, _ in edges) for edges in leaving]

    def frontier_before(site: int) -> list[int]:
        earlier = range(site - max(reach), site)
        return [other for other in earlier if other + reach[other % count] >= site]

    found = []
    for site in range(count):
        places = [*frontier_before(site), site]
        # On a thin cylinder an edge may join a site to itself. It counts once.
        back = [edge for edge in leaving[site] if edge < (0, 0)]
        edges = tuple((places.index(site + distance), winding) for distance, winding in back)
        kept = tuple(map(places.index, frontier_before(site + 1)))
        found.append(Step(len(places) - 1, edges, kept))
    return found


def in_best_order(cell: Cell, n: int) -> Cell:
    """Renumber the sites along the helix so that the frontier is short. The cylinder is the same.

    The site u of the cell k is added at the time k + times[u]. One site at a time moves to the best
    time within a cell of its own, until no move helps.
    """
    count = len(cell.sites)
    u, v, i, j = np.array([*cell.edges, *map(reverse, cell.edges)]).T

    def states(times: Floats) -> int:
        last_needed = times.copy()
        np.maximum.at(last_needed, u, times[v] + i + n * j)
        now = times[:, None] + _ROUNDING
        sizes = (np.floor(now - times) - np.floor(now - last_needed)).sum(axis=1)
        return sum(GROWTH ** int(size) for size in sizes)

    def moved(times: Floats, site: int, places: int) -> Floats:
        later = times.copy()
        later[site] += (places + np.sign(places) / 2) / count
        ranks = np.argsort(np.argsort(later % 1))
        return np.floor(later) + ranks / count

    times = np.arange(count) / count
    moves = list(itertools.product(range(count), range(-count, count + 1)))
    while True:
        best = min((moved(times, *move) for move in moves), key=states)
        if states(best) >= states(times):
            break
        times = best

    order = np.argsort(times % 1).tolist()
    delays = np.floor(times).astype(int).tolist()
    edges = [
        (order.index(u), order.index(v), i + delays[v] - delays[u], j) for u, v, i, j in cell.edges
    ]
    return Cell(cell.basis, (cell.sites - np.outer(delays, cell.basis[0]))[order], tuple(edges))


def is_triangulation(cell: Cell) -> bool:
    """Return whether every face is a triangle, which Euler's formula tells from the counts."""
    return len(cell.edges) == 3 * len(cell.sites)


def circumference(cell: Cell, n: int) -> float:
    """The way round the cylinder of n cells. The unit is the side of a square with one site."""
    return math.hypot(*np.array([n, -1]) @ cell.basis) / cell.scale


def best_cut(cell: Cell) -> Cell:
    """Choose the shape and the cell of a graph that give the shortest frontier."""
    relaxed = cell.relaxed()
    cuts = []
    for change in _short_bases(relaxed):
        heights = (relaxed.sites @ np.linalg.inv(change @ relaxed.basis))[:, 1]
        cuts += [_cut(relaxed, change, bottom) for bottom in heights]
    return min(cuts, key=lambda cut: sum(GROWTH**step.size for step in steps(cut, 8)))


def _short_bases(cell: Cell) -> list[np.ndarray]:
    """The changes of basis that make the first vector a shortest one, and the second short."""

    def length(vector: np.ndarray) -> float:
        return float(np.linalg.norm(vector @ cell.basis))

    first, second = shortest_basis(cell.basis)
    vectors = [
        sign * v for v in (first, second, first - second, first + second) for sign in (1, -1)
    ]
    return [
        np.array([a, b])
        for a, b in itertools.product(vectors, repeat=2)
        if round(abs(np.linalg.det([a, b]))) == 1
        and length(a) < length(first) + _ROUNDING
        and length(b) < length(second) + _ROUNDING
        and length(b - a) < length(b + a) + _ROUNDING
    ]


def _cut(cell: Cell, change: np.ndarray, bottom: float) -> Cell:
    """The cell in another basis, with rows that start at this height, and sites from the left."""
    basis = change @ cell.basis
    heights = (cell.sites @ np.linalg.inv(basis))[:, 1]
    rows = np.floor(heights - bottom + _ROUNDING)
    across = (cell.sites - np.outer(rows, basis[1])) @ basis[0] / (basis[0] @ basis[0])
    columns = np.floor(across + _ROUNDING)
    order = np.lexsort((heights - rows, np.round(across - columns, 6))).tolist()

    homes = np.column_stack([columns, rows])
    edges = []
    for u, v, *shift in cell.edges:
        i, j = np.rint(shift @ np.linalg.inv(change) + homes[v] - homes[u]).astype(int).tolist()
        edges.append((order.index(u), order.index(v), i, j))
    return Cell(basis, (cell.sites - homes @ basis)[order], tuple(edges))
