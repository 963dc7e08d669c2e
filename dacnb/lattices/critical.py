"""The density p_c at which open edges percolate. It guides sizes, and no claim rests on it."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np

from dacnb.arrays import Integers
from dacnb.lattices import grid

_SIDE, _BOXES = 200, 16


@functools.cache
def catalogue_entries() -> list[dict[str, Any]]:
    """Read the catalogue. A second drawing takes what it does not say from its lattice's entry."""
    entries = json.loads(Path(__file__).with_name("catalogue.json").read_text("utf-8"))
    by_name = {entry["name"]: entry for entry in entries}
    return [by_name.get(entry.get("second_drawing_of"), {}) | entry for entry in entries]


def p_c_of(keys: list[str]) -> float:
    """Return the p_c of a drawing with these orientations: the catalogue's, or else an estimate."""
    for entry in catalogue_entries():
        if entry["drawing"] in keys:
            return entry["p_c"]
    return estimate_p_c(min(keys))


@functools.cache
def estimate_p_c(key: str) -> float:
    """The mean density at which open edges first cross a square of the grid, either way."""
    from scipy.sparse import csgraph, csr_matrix

    states = grid.states_of(key)
    edge, y, x = np.nonzero(grid.edges_in_box(states, _SIDE, _SIDE))
    welded = grid.edges_in_box(states, _SIDE, _SIDE, grid.WELDED)[edge, y, x]
    sites = np.arange(_SIDE**2).reshape(_SIDE, _SIDE)
    starts = sites[y, x]
    ends = starts + (np.array(grid.STEPS) @ (1, _SIDE))[edge]

    rng = np.random.default_rng(0)
    densities = []
    for _ in range(_BOXES):
        opens_at = np.where(welded, 1e-9, rng.random(len(edge)))
        graph = csr_matrix((opens_at, (starts, ends)), shape=(sites.size, sites.size))
        tree = csgraph.minimum_spanning_tree(graph).tocoo()
        densities.append(_joining_density(tree, sites[0], sites[-1]))
        densities.append(_joining_density(tree, sites[:, 0], sites[:, -1]))
    return round(float(np.mean(densities)), 3)


def _joining_density(tree: Any, one_side: Integers, other_side: Integers) -> float:
    """By bisection, the density from which the tree's open edges join two sets of sites."""
    from scipy.sparse import csgraph, csr_matrix

    low, high = 0.0, 1.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        is_open = tree.data < middle
        graph = csr_matrix((tree.data[is_open], (tree.row[is_open], tree.col[is_open])), tree.shape)
        _, cluster = csgraph.connected_components(graph, directed=False)
        if np.isin(cluster[one_side], cluster[other_side]).any():
            high = middle
        else:
            low = middle
    return middle
