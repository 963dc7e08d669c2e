"""Find a place on the grid for each vertex of a cell. The search only proposes; a proof follows.

Grids are tried from the cheapest on. On each, the vertices start near their true places, and
annealing then trades sites between neighbours until each vertex is whole and touches all that it
should. It is seeded, so that the same cell gets the same drawing and finds its samples again.
"""

import itertools
import math
import random
from collections.abc import Iterator

import numpy as np

from dacnb.errors import InputError
from dacnb.lattices.cell import Cell
from dacnb.lattices.placement import Placement, Point

_AROUND = ((1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (0, -1))
_COSTS = 1.0, 1.2, 1.4, 1.7, 2.1, 2.6, 3.3, 4.3, 6, 8, 12
_LONGEST_PERIOD = 120


def find(cell: Cell) -> Placement:
    # The graph's own shape suits the grid best. A trace of the typed one parts coinciding sites.
    relaxed = cell.relaxed()
    typed = (cell.sites - cell.sites.mean(axis=0)) @ np.linalg.solve(cell.basis, relaxed.basis)
    shape = relaxed._replace(sites=0.6 * relaxed.sites + 0.4 * typed)
    tried, rng = set[tuple[Point, Point]](), random.Random(0)
    for cost in _COSTS:
        fresh = [grid for grid in grids(shape, cost) if grid not in tried][:24]
        starts = sorted((Annealing(shape, grid, rng) for grid in fresh), key=Annealing.faults)
        for start in starts[: 3 if cost < 2 or len(cell.sites) < 10 else 1]:  # within a minute
            tried.add(start.grid)
            if found := start.anneal(moves=1500 * len(cell.sites)):
                return found
    raise InputError("found no drawing of this cell on the grid; space its sites more evenly")


def grids(cell: Cell, cost: float) -> list[tuple[Point, Point]]:
    """The grids up to this cost that have a site for each vertex, the roomiest first."""
    basis = cell.basis / cell.scale
    spans = (math.sqrt(cost) * np.linalg.norm(basis, axis=1) + 1e-6).astype(int)
    rows = np.array(list(itertools.product(*(range(-span, span + 1) for span in spans))))
    rows = rows[(np.linalg.solve(basis, rows.T) ** 2).sum(axis=0) <= cost + 1e-6].tolist()
    pairs = (
        ((a, b), (c, d)) for (a, c), (b, d) in itertools.combinations(rows, 2) if (a, c) < (0, 0)
    )
    options = (Placement(grid, ()) for grid in pairs)
    fitting = [x for x in options if x.size >= len(cell.sites) and x.period <= _LONGEST_PERIOD]
    return [each.grid for each in sorted(fitting, key=lambda each: (-each.size, each.period))]


class Annealing:
    def __init__(self, cell: Cell, grid: tuple[Point, Point], rng: random.Random) -> None:
        from scipy.optimize import linear_sum_assignment

        self.grid, self.rng, self.size = grid, rng, Placement(grid, ()).size
        (a, b), (c, d) = grid
        self.neighbours = {
            u: [(v, i * a + j * c, i * b + j * d) for _, v, i, j in edges]
            for u, edges in cell.around().items()
        }
        # For each vertex and each site of the torus, the copy of that site that lies nearest.
        side = range(Placement(grid, ()).period)
        sites = np.array(
            list({self._torus(*point): point for point in itertools.product(side, side)}.values())
        )
        places = np.linalg.solve(cell.basis.T, cell.sites.T).T + np.array(
            [rng.random(), rng.random()]
        )
        apart = np.linalg.solve(np.transpose(grid), sites.T).T - places[:, None]
        shifts = np.rint(apart)[:, :, None] + list(itertools.product((-1, 0, 1), repeat=2))
        squares = (
            (((apart[:, :, None] - shifts) @ cell.basis / cell.scale) ** 2).sum(axis=-1).round(6)
        )
        owners = squares.min(axis=2).argmin(axis=0)
        vertices, firsts = linear_sum_assignment(squares.min(axis=2))
        owners[firsts] = vertices
        self.own: list[set[Point]] = [set() for _ in cell.sites]
        self.owner: dict[Point, tuple[int, Point]] = {}
        for k, u in enumerate(owners.tolist()):
            x, y = (sites[k] - shifts[u, k, squares[u, k].argmin()].astype(int) @ grid).tolist()
            self._give(u, (x, y))

    def _torus(self, x: int, y: int) -> Point:
        (a, b), (c, d) = self.grid
        return (x * d - y * c) % self.size, (y * a - x * b) % self.size

    def _give(self, vertex: int, point: Point) -> tuple[int, Point]:
        """Hand a site to a vertex. The result is the call that undoes it."""
        site = self._torus(*point)
        before = self.owner.get(site, (vertex, point))
        self.own[before[0]].discard(before[1])
        self.own[vertex].add(point)
        self.owner[site] = vertex, point
        return before

    def _gaps(self, u: int, skipped: int = -1) -> Iterator[int]:
        """How many sites part a vertex from each neighbour that it should touch."""
        for v, dx, dy in self.neighbours[u]:
            if v != skipped:
                least = self.size
                for (x, y), (p, q) in itertools.product(self.own[u], self.own[v]):
                    i, j = p + dx - x, q + dy - y
                    least = min(least, max(abs(i), abs(j), abs(i - j)))
                    if least == 1:
                        break
                yield least - 1

    def _pieces(self, u: int) -> int:
        left, pieces = set(self.own[u]), 0
        while left:
            pieces, stack = pieces + 1, [left.pop()]
            for x, y in stack:
                touching = left.intersection((x + dx, y + dy) for dx, dy in _AROUND)
                left -= touching
                stack += touching
        return pieces

    def _trouble(self, u: int, v: int) -> int:
        """The faults that a trade between two vertices can change."""
        return sum(self._gaps(u)) + sum(self._gaps(v, u)) + 3 * (self._pieces(u) + self._pieces(v))

    def faults(self) -> int:
        return sum(sum(self._gaps(u)) + 6 * (self._pieces(u) - 1) for u in self.neighbours)

    def anneal(self, moves: int) -> Placement | None:
        for move in range(moves):
            if move % 200 == 0:
                faulty = [
                    u for u in sorted(self.neighbours) if any(self._gaps(u)) or self._pieces(u) > 1
                ]
                near = [
                    v for u in faulty for v in (u, u, *(each[0] for each in self.neighbours[u]))
                ]
            if not faulty or (
                self._trade(self.rng.choice(near), 0.4 - 0.25 * move / moves) and not self.faults()
            ):
                return Placement(self.grid, tuple(tuple(sorted(own)) for own in self.own))
        return None

    def _trade(self, u: int, temperature: float) -> bool:
        """Let u take or give a site, or swap one, if Metropolis agrees. True if that helped."""
        (x, y), (dx, dy) = self.rng.choice(sorted(self.own[u])), self.rng.choice(_AROUND)
        v, (p, q) = self.owner[self._torus(x + dx, y + dy)]
        take, give = (u, (x + dx, y + dy)), (v, (p - dx, q - dy))
        options = (
            [(take, give)] + [(take,)] * (len(self.own[v]) > 1) + [(give,)] * (len(self.own[u]) > 1)
        )
        before = self._trouble(u, v)
        undo = [self._give(*each) for each in self.rng.choice(options)]
        change = self._trouble(u, v) - before
        if change > 0 and self.rng.random() > math.exp(-change / temperature):
            for each in reversed(undo):
                self._give(*each)
        return change < 0
