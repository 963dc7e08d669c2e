"""The threshold of a graph of the user's own."""

import math

import numpy as np
from numpy.typing import ArrayLike

from dacnb.arrays import Integers
from dacnb.errors import InputError


def graph_threshold(edges: ArrayLike, marks: ArrayLike, start: ArrayLike, end: ArrayLike) -> float:
    """Find the least mark at which the sites up to that mark join two sets of sites.

    Parameters
    ----------
    edges : array_like, shape (m, 2)
        Pairs of site numbers, which count from 0.
    marks : array_like
        A number for each site. An array with several axes is read in row order.
    start, end : array_like
        Each is an array of site numbers, or a mask with a boolean for each site.

    Returns
    -------
    float or int
        One of the marks, or infinity if no path joins the two sets.

    References
    ----------
    The union-find method is that of Newman and Ziff, Phys. Rev. E 64, 016706.

    Examples
    --------
    >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    >>> dacnb.graph_threshold(ring, marks=[0.1, 0.9, 0.2, 0.6], start=[0], end=[2])
    0.6
    """
    from dacnb.kernels import compiling, graph

    marks = np.ravel(marks)
    if marks.dtype.kind not in "fiu" or np.isnan(marks).any():
        raise InputError("marks has a NaN, or something else that is no number; give each site one")
    marks = marks.astype(f"{marks.dtype.kind}8", copy=False)
    if np.size(edges) and np.shape(edges)[1:] != (2,):
        raise InputError(f"edges has the shape {np.shape(edges)}; give a row (u, v) for each edge")
    pairs = _site_numbers("edges", edges, len(marks)).reshape(-1, 2)
    sides = _sites_of("start", start, len(marks)), _sites_of("end", end, len(marks))
    if not all(map(len, sides)):
        return math.inf

    # Each side is linked to its own sites, from their marks on. The edges follow.
    ends = np.concatenate(sides)
    links = np.empty((len(ends) + len(pairs), 2), np.uint32)
    levels = np.empty(len(links), marks.dtype)
    links[: len(ends), 0] = np.arange(len(ends)) >= len(sides[0])
    links[: len(ends), 1] = ends + graph.SIDES
    levels[: len(ends)] = marks[ends]

    compiling.ensure(["graph"])
    graph.link_edges(pairs, marks, links[len(ends) :], levels[len(ends) :])
    parents = np.arange(graph.SIDES + len(marks), dtype=np.uint32)
    have_met, level = graph.joining_level(links, levels, parents)
    return level if have_met else math.inf


def _sites_of(name: str, given: ArrayLike, sites: int) -> Integers:
    chosen = np.ravel(given)
    if chosen.dtype != bool:
        return _site_numbers(name, chosen, sites)
    if len(chosen) != sites:
        raise InputError(f"{name} is a mask of {len(chosen)} sites, but there are {sites} marks")
    return np.flatnonzero(chosen)


def _site_numbers(name: str, given: ArrayLike, sites: int) -> Integers:
    numbers = np.ravel(given)
    if len(numbers) and numbers.dtype.kind not in "iu":
        raise InputError(f"{name} has entries of the type {numbers.dtype}; give whole numbers")
    for site in (numbers.min(), numbers.max()) if len(numbers) else ():
        if not 0 <= site < sites:
            raise InputError(
                f"{name} has the site {site}, but the marks are those of 0 to {sites - 1}"
            )
    return numbers.astype(np.int64, copy=False)
