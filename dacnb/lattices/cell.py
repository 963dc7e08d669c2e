"""A unit cell: the geometry of a periodic planar graph, and what can be wrong with it."""

import itertools
import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from dacnb.errors import InputError
from dacnb.lattices.drawing import Floats

MAX_SITES = 24
MAX_REACH = 20
"""An edge spans so many cells at most."""
Edge = tuple[int, int, int, int]
"""(u, v, i, j) joins site u of the cell (0, 0) to site v of the cell (i, j)."""
_NEAREST, _SAME = 1.02, 1e-3
"""Typed coordinates are rounded: lengths within 2% are equal, and a thousandth is no distance."""


def reverse(edge: Edge) -> Edge:
    u, v, i, j = edge
    return v, u, -i, -j


class Cell(NamedTuple):
    basis: Floats
    sites: Floats
    edges: tuple[Edge, ...]

    @classmethod
    def checked(cls, basis: Any, sites: Any, edges: Any = None) -> "Cell":
        basis, sites = _table("basis", basis, 2), _table("sites", sites, 2)
        lengths = np.linalg.norm(basis, axis=1)
        if len(basis) != 2:
            raise InputError(f"the basis has {len(basis)} vectors; give two")
        if abs(np.linalg.det(basis)) <= _SAME * lengths.prod():
            raise InputError(
                f"the basis {basis.tolist()} is flat; give two vectors that span the plane"
            )
        if len(sites) > MAX_SITES:
            raise InputError(
                f"the cell has {len(sites)} sites, and the limit is {MAX_SITES}; use a smaller cell"
            )
        cell = cls(basis, sites, ())
        near, distances = cell._near_pairs()
        if distances.min() < _SAME * cell.scale:
            u, v, i, j = near[distances.argmin()]
            raise InputError(
                f"site {v} repeats site {u}, from the cell ({i}, {j}); remove one of them"
            )
        if edges is None:
            cell = cell._replace(
                edges=tuple(map(tuple, near[distances < _NEAREST * distances.min()].tolist()))
            )
        else:
            cell = cell._replace(edges=_edges(edges, len(sites)))
        cell._check_planar()
        cell._check_connected(
            "add an edge"
            if edges is not None
            else "list the edges, as nearest neighbours are too few"
        )
        return cell

    @property
    def scale(self) -> float:
        """The side of a square that holds one site on average."""
        return math.sqrt(abs(np.linalg.det(self.basis)) / len(self.sites))

    def at(self, site: Any, i: Any, j: Any) -> Floats:
        return self.sites[site] + np.stack([i, j], axis=-1) @ self.basis

    def around(self) -> dict[int, list[Edge]]:
        """The edges from each site, anticlockwise."""

        def angle(edge: Edge) -> float:
            return math.atan2(*(self.at(*edge[1:]) - self.sites[edge[0]])[::-1])

        found = defaultdict(list)
        for edge in sorted((*self.edges, *map(reverse, self.edges)), key=angle):
            found[edge[0]].append(edge)
        return found

    def faces(self) -> list[list[tuple[Edge, int, int]]]:
        """Each face's edges in turn, with the cell that each starts in."""
        around, faces = self.around(), list[list[tuple[Edge, int, int]]]()
        unseen = dict.fromkeys(itertools.chain(*around.values()))
        while unseen:
            edge, i, j = next(iter(unseen)), 0, 0
            faces.append([])
            while edge in unseen:
                del unseen[edge]
                faces[-1].append((edge, i, j))
                i, j, onward = i + edge[2], j + edge[3], around[edge[1]]
                edge = onward[onward.index(reverse(edge)) - 1]
        return faces

    def corners(self, face: list[tuple[Edge, int, int]]) -> Floats:
        return np.array([self.at(edge[0], i, j) for edge, i, j in face])

    def dual(self) -> "Cell":
        """Unchecked: a site in the middle of each face, and an edge across each edge."""
        faces = self.faces()
        beside = {edge: (f, i, j) for f, face in enumerate(faces) for edge, i, j in face}
        edges = []
        for edge in self.edges:
            (f, i, j), (g, k, m) = beside[edge], beside[reverse(edge)]
            edges.append((f, g, i + edge[2] - k, j + edge[3] - m))
        return Cell(
            self.basis, np.array([self.corners(face).mean(axis=0) for face in faces]), tuple(edges)
        )

    def relaxed(self) -> "Cell":
        """The same graph, with each site at the mean of its neighbours, and no long direction."""
        u, v, *offsets = np.array(self.edges).T
        incidence, shifts = (
            np.eye(len(self.sites))[v] - np.eye(len(self.sites))[u],
            np.transpose(offsets),
        )
        places = np.linalg.lstsq(incidence, -shifts, rcond=None)[0]
        vectors = incidence @ places + shifts
        basis = np.linalg.cholesky(np.linalg.inv(vectors.T @ vectors))
        return Cell(basis, places @ basis, self.edges)

    def _cells_near(self, vectors: Floats, distance: float) -> Any:
        """For each vector, offsets that include all that bring it within the distance of 0."""
        inverse = np.linalg.inv(self.basis)
        spans = (
            np.ceil(distance * np.linalg.norm(inverse, axis=0)).clip(1, 2 * MAX_REACH).astype(int)
        )
        block = np.array(list(itertools.product(*(range(-span, span + 1) for span in spans))))
        return block - np.rint(vectors @ inverse).astype(int)[:, None]

    def _near_pairs(self) -> tuple[Any, Floats]:
        u, v = np.triu_indices(len(self.sites))
        offsets = self._cells_near(self.sites[v] - self.sites[u], 1.2 * self.scale)
        pairs = np.column_stack(
            [*np.repeat([u, v], offsets.shape[1], axis=1), offsets.reshape(-1, 2)]
        )
        pairs = pairs[[u < v or (i, j) > (0, 0) for u, v, i, j in pairs.tolist()]]
        return pairs, np.linalg.norm(self.at(*pairs.T[1:]) - self.sites[pairs[:, 0]], axis=1)

    def _check_planar(self) -> None:
        u, v, i, j = np.array(self.edges).T
        starts, ends, unit = (
            self.sites[u] @ (1, 1j),
            self.at(v, i, j) @ (1, 1j),
            self.basis @ (1, 1j),
        )
        for k, edge in enumerate(self.edges):
            # In these coordinates the edge runs from 0 to 1.
            origin, along = starts[k], ends[k] - starts[k]
            margin, reach = (
                _SAME * self.scale / abs(along),
                abs(along) + np.abs(ends - starts).max(),
            )
            shifts = self._cells_near(self.sites - self.sites[edge[0]], reach) @ unit
            sites = ((self.sites @ (1, 1j))[:, None] + shifts - origin) / along
            on_it = (abs(sites.imag) < margin) & (abs(sites.real - 0.5) < 0.5 - margin)
            if on_it.any():
                raise InputError(
                    f"the edge {edge} runs through site {on_it.any(axis=1).argmax()}; "
                    "move the site, or split the edge"
                )
            a = sites[u]
            b = a + ((ends - starts) / along)[:, None]
            opposite = (a.imag * b.imag < 0) & (np.minimum(abs(a.imag), abs(b.imag)) > margin)
            where = (a.real * b.imag - b.real * a.imag) / np.where(opposite, b.imag - a.imag, 1)
            if (crossing := (opposite & (abs(where - 0.5) < 0.5)).any(axis=1)).any():
                raise InputError(
                    f"the edges {edge} and {self.edges[crossing.argmax()]} cross; "
                    "a lattice must be planar"
                )

    def _check_connected(self, way_out: str) -> None:
        around, cells, loops, queue = self.around(), {0: np.zeros(2, int)}, [], [0]
        for site in queue:
            for _, other, *offset in around[site]:
                if other not in cells:
                    queue.append(other)
                loops.append(cells[site] + offset - cells.setdefault(other, cells[site] + offset))
        if len(cells) < len(self.sites):
            lost = min(set(range(len(self.sites))) - set(cells))
            raise InputError(
                f"the graph is disconnected: no path joins site 0 to site {lost}; {way_out}"
            )
        # In a planar graph, loops in two directions meet all their copies, which connects it.
        if (dimension := np.linalg.matrix_rank(np.reshape(loops, (-1, 2))) if loops else 0) < 2:
            shape = "one-dimensional" if dimension else "disconnected, in finite pieces"
            raise InputError(f"the graph is {shape}: site 0 does not reach every cell; {way_out}")


def _table(name: str, rows: Any, width: int) -> Floats:
    """Rows of so many finite numbers."""
    if isinstance(rows, str) or not np.iterable(rows) or not (rows := list(rows)):
        raise InputError(f"{name} is not a list of rows; write each as {width} numbers in brackets")
    for k, row in enumerate(rows):
        try:
            good = np.shape(row) == (width,) and np.all(np.abs(np.array(row, float)) < 1e100)
        except (TypeError, ValueError):
            good = False
        if not good:
            shown = " ".join(str(row).split())[:60]
            raise InputError(f"{name}[{k}] = {shown} is not {width} numbers; mend that row")
    return np.array(rows, float)


def _edges(rows: Any, sites: int) -> tuple[Edge, ...]:
    found: dict[Edge, Edge] = {}
    for row in _table("edges", rows, 4):
        u, v, i, j = edge = int(row[0]), int(row[1]), int(row[2]), int(row[3])
        if (row != np.rint(row)).any():
            raise InputError(f"the edge {tuple(row.tolist())} has a fraction; write whole numbers")
        if not (0 <= u < sites and 0 <= v < sites):
            raise InputError(
                f"the edge {edge} has a site index out of range; sites count from 0 to {sites - 1}"
            )
        if edge == reverse(edge):
            raise InputError(f"the edge {edge} joins a site to itself; remove it")
        if max(abs(i), abs(j)) > MAX_REACH:
            raise InputError(
                f"the edge {edge} spans over {MAX_REACH} cells; keep the sites in one cell"
            )
        if (first := found.get(edge) or found.get(reverse(edge))) is not None:
            raise InputError(f"the edge {edge} repeats the edge {first}; remove one of them")
        found[edge] = edge
    return tuple(found)
