"""Where the vertices of a cell lie on the grid, the drawing that results, and its proof."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dacnb.lattices.cell import Cell, reverse
from dacnb.lattices.drawing import RANDOM, STEPS, WELDED, Drawing, Integers

Point = tuple[int, int]


class Placement(NamedTuple):
    grid: tuple[Point, Point]
    """The steps on the grid that the two basis vectors become."""
    points: tuple[tuple[Point, ...], ...]
    """The grid sites of each vertex of the cell (0, 0). With their copies they fill the grid."""

    @property
    def size(self) -> int:
        (a, b), (c, d) = self.grid
        return abs(a * d - b * c)

    @property
    def period(self) -> int:
        return self.size // int(np.gcd.reduce(np.ravel(self.grid)))

    def labels(self, x: Integers, y: Integers) -> tuple[Integers, Integers, Integers]:
        """The vertex of each grid site, and its cell (i, j)."""
        (a, b), (c, d) = self.grid
        area, found = a * d - b * c, np.full((3, *np.broadcast(x, y).shape), -1)
        for vertex, own in enumerate(self.points):
            for px, py in own:
                i, j = (x - px) * d - (y - py) * c, (y - py) * a - (x - px) * b
                here = (i % area == 0) & (j % area == 0)
                found[0][here], found[1][here], found[2][here] = (
                    vertex,
                    i[here] // area,
                    j[here] // area,
                )
        return found[0], found[1], found[2]

    def contacts(self) -> Iterator[tuple[int, Point, int, tuple[int, int, int, int]]]:
        """Each edge of the grid, once: its vertex, site and step, and what it joins."""
        sites = [(u, point) for u, own in enumerate(self.points) for point in own]
        ends = np.array([point for _, point in sites])[:, None] + STEPS
        labels = np.stack(self.labels(ends[..., 0], ends[..., 1]), axis=-1).tolist()
        for (u, point), three in zip(sites, labels, strict=True):
            yield from ((u, point, k, (u, v, i, j)) for k, (v, i, j) in enumerate(three))

    def drawing(self, cell: Cell) -> Drawing:
        """Weld each vertex together, and keep one random edge for each edge of the cell."""
        states, wanted = np.zeros((3, self.period, self.period), int), set(cell.edges)
        copies = np.indices((self.period,) * 2).reshape(2, -1).T @ self.grid
        for _, point, k, edge in self.contacts():
            x, y = ((copies + point) % self.period).T
            if edge == reverse(edge):
                states[k, y, x] = WELDED
            elif wanted & {edge, reverse(edge)}:
                states[k, y, x] = RANDOM
                wanted -= {edge, reverse(edge)}
        return Drawing.of(states)

    def proves(self, cell: Cell, drawing: Drawing) -> bool:
        """Whether contracting the drawing's welds gives exactly the cell's graph."""
        states, n = drawing.states, drawing.period
        periodic = all(
            np.array_equal(states, np.roll(states, (y, x), (1, 2))) for x, y in self.grid
        )
        filled = (self.labels(*np.indices((self.period,) * 2))[0] >= 0).all()
        if not (periodic and filled and sum(map(len, self.points)) == self.size):
            return False
        edges, parts = [], {point: {point} for own in self.points for point in own}
        for _, (x, y), k, edge in self.contacts():
            if states[k, y % n, x % n] == RANDOM:
                edges.append(min(edge, reverse(edge)))
            elif states[k, y % n, x % n] == WELDED:
                if edge != reverse(edge):
                    return False
                united = parts[x, y] | parts[x + STEPS[k][0], y + STEPS[k][1]]
                parts.update(dict.fromkeys(united, united))
        whole = len(self.points) == len(cell.sites) and all(
            own and parts[own[0]] == set(own) for own in self.points
        )
        return whole and sorted(edges) == sorted(min(edge, reverse(edge)) for edge in cell.edges)

    def cost(self, cell: Cell) -> float:
        """The grid sites that a box of given true width spends on each vertex."""
        to_grid = np.linalg.solve(cell.basis / cell.scale, self.grid)
        return float((to_grid**2).sum(axis=0).max())
