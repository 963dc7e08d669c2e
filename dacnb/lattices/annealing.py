"""Share the points of one grid among the vertices of a cell, by simulated annealing.

The order of the random draws decides the drawing, and with it which stored samples a cell finds.
"""

import itertools
import math
import random

import numpy as np

from dacnb.lattices.cell import Cell
from dacnb.lattices.grid import NEIGHBOURS
from dacnb.lattices.placement import Grid, Placement, Point, area, period

Assignment = tuple[int, Point]
"""A vertex, and a point that it is to have."""


class Annealing:
    """A fault is a vertex in several pieces, or a gap between two vertices that should touch."""

    def __init__(self, cell: Cell, grid: Grid, rng: random.Random) -> None:
        self.grid = grid
        self.rng = rng
        self.area = area(grid)
        (a, b), (c, d) = grid
        self.neighbours = {
            vertex: [(other, i * a + j * c, i * b + j * d) for _, other, i, j in edges]
            for vertex, edges in cell.around().items()
        }
        self.points: list[set[Point]] = [set() for _ in cell.sites]
        self.owner: dict[Point, Assignment] = {}
        for vertex, point in self._first_assignments(cell):
            self._assign(vertex, point)

    def _first_assignments(self, cell: Cell) -> list[Assignment]:
        """Give each vertex one point near it, and each other point to its nearest vertex."""
        from scipy.optimize import linear_sum_assignment

        square = itertools.product(range(period(self.grid)), repeat=2)
        points = np.array(list({self._on_torus(*point): point for point in square}.values()))
        # Until the distances are taken, coordinates count in basis vectors.
        offset = np.array([self.rng.random(), self.rng.random()])
        vertices = np.linalg.solve(cell.basis.T, cell.sites.T).T + offset
        apart = np.linalg.solve(np.transpose(self.grid), points.T).T - vertices[:, None]
        shifts = np.rint(apart)[:, :, None] + list(itertools.product((-1, 0, 1), repeat=2))
        vectors = (apart[:, :, None] - shifts) @ cell.basis / cell.scale
        squared_distances = (vectors**2).sum(axis=-1).round(6)  # by vertex, point and shift

        to_nearest_copy = squared_distances.min(axis=2)
        owners = to_nearest_copy.argmin(axis=0)
        matched_vertices, matched_points = linear_sum_assignment(to_nearest_copy)
        owners[matched_points] = matched_vertices
        assignments = []
        for k, vertex in enumerate(owners.tolist()):
            shift = shifts[vertex, k, squared_distances[vertex, k].argmin()].astype(int)
            x, y = (points[k] - shift @ self.grid).tolist()
            assignments.append((vertex, (x, y)))
        return assignments

    def _on_torus(self, x: int, y: int) -> Point:
        """Return the name that a point shares with all its copies."""
        (a, b), (c, d) = self.grid
        return (x * d - y * c) % self.area, (y * a - x * b) % self.area

    def _assign(self, vertex: int, point: Point) -> Assignment:
        """Assign a point to a vertex. The result is the assignment that undoes this one."""
        name = self._on_torus(*point)
        old_vertex, old_point = self.owner.get(name, (vertex, point))
        self.points[old_vertex].discard(old_point)
        self.points[vertex].add(point)
        self.owner[name] = vertex, point
        return old_vertex, old_point

    def _gaps(self, vertex: int, skipped: int | None = None) -> int:
        """How many points part a vertex from the neighbours that it should touch, in all."""
        total = 0
        for other, shift_x, shift_y in self.neighbours[vertex]:
            if other != skipped:
                total += self._distance(self.points[vertex], self.points[other], shift_x, shift_y)
                total -= 1
        return total

    def _distance(self, these: set[Point], those: set[Point], shift_x: int, shift_y: int) -> int:
        """Return the distance of two sets in steps of the grid, once the second is shifted."""
        least = self.area
        for x, y in these:
            for other_x, other_y in those:
                dx, dy = other_x + shift_x - x, other_y + shift_y - y
                # The largest of |dx|, |dy| and |dx - dy|. This loop is most of the search's time.
                steps = (abs(dx) + abs(dy) + abs(dx - dy)) // 2
                if steps < least:
                    if steps == 1:
                        return 1
                    least = steps
        return least

    def _pieces(self, vertex: int) -> int:
        unseen = set(self.points[vertex])
        pieces = 0
        while unseen:
            pieces += 1
            queue = [unseen.pop()]
            for x, y in queue:
                for dx, dy in NEIGHBOURS:
                    if (x + dx, y + dy) in unseen:
                        unseen.remove((x + dx, y + dy))
                        queue.append((x + dx, y + dy))
        return pieces

    def _faults_near(self, vertex: int, other: int) -> int:
        """Count the faults that a move of points between two vertices can change."""
        gaps = self._gaps(vertex) + self._gaps(other, skipped=vertex)
        return gaps + 3 * (self._pieces(vertex) + self._pieces(other))

    def _faults_of(self, vertex: int) -> int:
        return self._gaps(vertex) + 6 * (self._pieces(vertex) - 1)

    def faults(self) -> int:
        return sum(map(self._faults_of, self.neighbours))

    def anneal(self, moves: int) -> Placement | None:
        for move in range(moves):
            if move % 200 == 0:
                candidates = self._near_faults()
                if not candidates:
                    break
            temperature = 0.4 - 0.25 * move / moves
            improved = self._try_move(self.rng.choice(candidates), temperature)
            if improved and not any(map(self._faults_of, self.neighbours)):
                break
        else:
            return None
        return Placement(self.grid, tuple(tuple(sorted(points)) for points in self.points))

    def _near_faults(self) -> list[int]:
        """List each faulty vertex twice, and its neighbours once."""
        vertices = []
        for vertex in sorted(self.neighbours):
            if self._faults_of(vertex):
                vertices += [vertex, vertex]
                vertices += [other for other, _, _ in self.neighbours[vertex]]
        return vertices

    def _try_move(self, vertex: int, temperature: float) -> bool:
        """Let a vertex swap, take or give a point, if Metropolis agrees. True if that helped."""
        x, y = self.rng.choice(sorted(self.points[vertex]))
        dx, dy = self.rng.choice(NEIGHBOURS)
        other, (other_x, other_y) = self.owner[self._on_torus(x + dx, y + dy)]
        take = vertex, (x + dx, y + dy)
        give = other, (other_x - dx, other_y - dy)
        proposals = [[take, give]]
        if len(self.points[other]) > 1:
            proposals.append([take])
        if len(self.points[vertex]) > 1:
            proposals.append([give])

        before = self._faults_near(vertex, other)
        undoing = [self._assign(*assignment) for assignment in self.rng.choice(proposals)]
        change = self._faults_near(vertex, other) - before
        if change > 0 and self.rng.random() > math.exp(-change / temperature):
            for assignment in reversed(undoing):
                self._assign(*assignment)
        return change < 0
