"""A unit cell: the geometry of a periodic planar graph."""

import itertools
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dacnb.arrays import Floats, Integers

Edge = tuple[int, int, int, int]
"""(u, v, i, j) joins site u of the cell (0, 0) to site v of the cell (i, j)."""
Face = list[tuple[Edge, int, int]]
"""The edges round a face in turn, each with the cell (i, j) that it starts in."""


def reverse(edge: Edge) -> Edge:
    u, v, i, j = edge
    return v, u, -i, -j


def shortest_basis(basis: Floats) -> Integers:
    """The whole combinations of the basis vectors that are shortest, by Lagrange's reduction."""
    change = np.eye(2, dtype=int)
    while True:
        change = change[np.argsort(np.linalg.norm(change @ basis, axis=1))]
        shorter, longer = change @ basis
        excess = shorter @ longer / (shorter @ shorter)
        if abs(excess) < 0.501:
            return change
        change[1] -= round(excess) * change[0]


class Cell(NamedTuple):
    basis: Floats
    sites: Floats
    edges: tuple[Edge, ...]

    @property
    def scale(self) -> float:
        """The side of a square that holds one site on average."""
        return math.sqrt(abs(np.linalg.det(self.basis)) / len(self.sites))

    def at(self, site: int | Integers, i: int | Integers, j: int | Integers) -> Floats:
        """Where a site of the cell (i, j) lies."""
        return self.sites[site] + np.stack([i, j], axis=-1) @ self.basis

    def segments(self) -> Floats:
        """The two ends of each edge, with shape (edges, 2 ends, 2)."""
        u, v, i, j = np.array(self.edges).T
        return np.stack([self.sites[u], self.at(v, i, j)], axis=1)

    def around(self) -> dict[int, list[Edge]]:
        """The edges from each site, anticlockwise."""

        def angle(edge: Edge) -> float:
            u, v, i, j = edge
            dx, dy = self.at(v, i, j) - self.sites[u]
            return math.atan2(dy, dx)

        leaving = defaultdict(list)
        for edge in sorted((*self.edges, *map(reverse, self.edges)), key=angle):
            leaving[edge[0]].append(edge)
        return leaving

    def faces(self) -> list[Face]:
        """Trace each face, by taking the sharpest left turn at every site."""
        around = self.around()
        unseen = dict.fromkeys(itertools.chain(*around.values()))
        faces = []
        while unseen:
            face: Face = []
            edge = next(iter(unseen))
            i = j = 0
            while edge in unseen:
                del unseen[edge]
                face.append((edge, i, j))
                _, end, di, dj = edge
                i, j = i + di, j + dj
                edge = around[end][around[end].index(reverse(edge)) - 1]
            faces.append(face)
        return faces

    def corners(self, face: Face) -> Floats:
        return np.array([self.at(edge[0], i, j) for edge, i, j in face])

    def dual(self) -> "Cell":
        """A site in the middle of each face, and an edge across each edge. It is not checked."""
        faces = self.faces()
        on_the_left = {edge: (k, i, j) for k, face in enumerate(faces) for edge, i, j in face}
        edges = []
        for edge in self.edges:
            left, left_i, left_j = on_the_left[edge]
            right, right_i, right_j = on_the_left[reverse(edge)]
            edges.append((left, right, left_i + edge[2] - right_i, left_j + edge[3] - right_j))
        middles = np.array([self.corners(face).mean(axis=0) for face in faces])
        return Cell(self.basis, middles, tuple(edges))

    def relaxed(self) -> "Cell":
        """Move each site to the mean of its neighbours, and make all directions equally long."""
        u, v, i, j = np.array(self.edges).T
        identity = np.eye(len(self.sites))
        incidence = identity[v] - identity[u]
        shifts = np.transpose([i, j])
        places = np.linalg.lstsq(incidence, -shifts, rcond=None)[0]
        vectors = incidence @ places + shifts
        basis = np.linalg.cholesky(np.linalg.inv(vectors.T @ vectors))
        return Cell(basis, places @ basis, self.edges)
