"""`graph_threshold` beside SciPy's minimum spanning tree, on one core."""

import functools
import timeit

import numpy as np
from scipy.sparse import csgraph, csr_matrix

import dacnb

SHAPES = (48, 48), (256, 256), (1000, 1000), (64, 64, 64)


def grid(shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The edges of a square or a cube, and two opposite sides."""
    sites = np.arange(np.prod(shape)).reshape(shape)
    along = (np.moveaxis(sites, axis, 0) for axis in range(sites.ndim))
    edges = np.concatenate([np.column_stack([x[:-1].ravel(), x[1:].ravel()]) for x in along])
    return edges[np.argsort(edges[:, 0], kind="stable")], sites[0].ravel(), sites[-1].ravel()


def by_spanning_tree(edges, marks, start, end) -> float:
    """The highest mark on the tree's path between two more nodes, which stand for the sides."""
    source, sink = len(marks), len(marks) + 1
    u = np.r_[edges[:, 0], start, end]
    v = np.r_[edges[:, 1], np.full(len(start), source), np.full(len(end), sink)]
    padded = np.r_[marks, 0, 0]
    weights = csr_matrix((np.maximum(padded[u], padded[v]), (u, v)), shape=(sink + 1, sink + 1))
    tree = csgraph.minimum_spanning_tree(weights)
    _, previous = csgraph.breadth_first_order(tree, source, directed=False)
    path = [sink]
    while path[-1] != source:
        path.append(previous[path[-1]])
    return padded[path].max()


def best_seconds(function, *arguments) -> float:
    return min(timeit.repeat(functools.partial(function, *arguments), number=1, repeat=3))


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for shape in SHAPES:
        edges, start, end = grid(shape)
        ours = theirs = 0.0
        for _ in range(5):
            graph = edges, rng.random(np.prod(shape)), start, end
            assert dacnb.graph_threshold(*graph) == by_spanning_tree(*graph)
            ours += best_seconds(dacnb.graph_threshold, *graph) / 5
            theirs += best_seconds(by_spanning_tree, *graph) / 5
        print(f"{shape}: {1000 * ours:.2f} ms, {theirs / ours:.1f} times as fast as SciPy")
