"""Graphs on the sites of a box, as arrays of pairs of site numbers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import csgraph, csr_matrix

from dacnb.arrays import Booleans, Floats, Integers
from dacnb.lattices import STEPS

Pairs = NDArray[np.int64]
"""Shape (edges, 2)."""
Sites = NDArray[np.bool_]
"""A set of sites, with shape (height, width)."""


@dataclass(frozen=True, repr=False, eq=False)
class Graph:
    """The true sites of a box, numbered from 0, and their colours at one level.

    Attributes
    ----------
    positions : ndarray, shape (sites, 2)
        Where each site lies in the plane.
    edges, open_edges : ndarray, shape (edges, 2)
        Pairs of sites. Each edge is listed once.
    clusters : ndarray, shape (sites,)
        The bond cluster of each site. They are numbered from 0.
    black : ndarray of bool, shape (sites,)
    black_clusters : ndarray, shape (sites,)
        Sites that a black path joins have the same number, from 0 on. A white site has -1.
    """

    positions: Floats
    edges: Pairs
    open_edges: Pairs
    clusters: Integers
    black: Booleans
    black_clusters: Integers

    def to_scipy(self) -> csr_matrix:
        """The symmetric adjacency matrix of all edges, open or closed."""
        both_ways = np.concatenate([self.edges, self.edges[:, ::-1]])
        return _matrix(both_ways, len(self.positions))

    def __repr__(self) -> str:
        return f"<a graph of {len(self.positions)} sites and {len(self.edges)} edges>"


def pairs(owned: NDArray[np.bool_]) -> Pairs:
    """List the edges of an array with shape (3, height, width)."""
    step, y, x = np.nonzero(owned)
    width = owned.shape[2]
    first = y * width + x
    return np.column_stack([first, first + (np.array(STEPS) @ (1, width))[step]])


def components(edges: Pairs, size: int) -> Integers:
    return csgraph.connected_components(_matrix(edges, size), directed=False)[1]


def components_among(chosen: Booleans, edges: Pairs) -> Integers:
    """Number the components of the chosen sites from 0. The other sites have -1."""
    labels = components(edges[chosen[edges[:, 0]] & chosen[edges[:, 1]]], len(chosen))
    numbered = np.full(len(chosen), -1)
    numbered[chosen] = np.unique(labels[chosen], return_inverse=True)[1]
    return numbered


def spans(labels: Integers, width: int) -> Integers:
    """For each label, the most rows or columns that its sites span."""
    boxes = ndimage.find_objects(labels.reshape(-1, width) + 1)
    return np.array([max(side.stop - side.start for side in box) for box in boxes])


def path(edges: Pairs, allowed: Sites, start: Sites, end: Sites) -> Integers:
    """The sites of a shortest allowed path from `start` to `end`; none if there is no path."""
    # Two more vertices are joined to all of `start` and to all of `end`.
    source, sink = allowed.size, allowed.size + 1
    terminals = [
        np.column_stack(np.broadcast_arrays(np.flatnonzero(side & allowed), terminal))
        for side, terminal in ((start, source), (end, sink))
    ]
    is_usable = allowed.ravel()[edges[:, 0]] & allowed.ravel()[edges[:, 1]]
    usable = np.concatenate([edges[is_usable], *terminals])
    _, previous = csgraph.breadth_first_order(_matrix(usable, sink + 1), sink, directed=False)
    sites = []
    site = previous[source]
    while 0 <= site < source:
        sites.append(site)
        site = previous[site]
    return np.array(sites, np.int64)


def _matrix(edges: Pairs, size: int) -> csr_matrix:
    return csr_matrix((np.ones(len(edges)), tuple(edges.T)), shape=(size, size))
