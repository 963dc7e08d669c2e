"""Stage four of the sweep: at which level do two nodes become connected?

A link (u, v, level) joins u and v at every level above `level`. Instead of sorting the
links we keep a forest in which each node points to a smaller one, from some level on.
Following the pointers that are active at a level leads to the component's least node.
So the first k entries alone tell when the first k nodes meet, and the rest can be dropped.
"""

from typing import Any

import numpy as np

from dacnb.kernels.bits import Int64s, u64
from dacnb.kernels.jit import inline, kernel, stage

NEVER = 2**32
"""The level of a link that does not exist."""


@inline
def _least_node(forest: Int64s, node: int, level: int) -> int:
    while forest[u64(node), 1] <= level:
        parent = forest[u64(node), 0]
        if forest[u64(parent), 1] <= forest[u64(node), 1]:
            forest[u64(node), 0] = forest[u64(parent), 0]
        node = parent
    return node


@stage
def grow(forest: Int64s, links: Int64s) -> None:
    """Fill forest[node] = (parent, level) from the links."""
    for node in range(len(forest)):
        forest[node, 0], forest[node, 1] = node, NEVER
    for i in range(len(links)):
        u, v, level = links[i, 0], links[i, 1], links[i, 2]
        while level < NEVER:
            u, v = _least_node(forest, u, level), _least_node(forest, v, level)
            if u == v:
                break
            # The larger node now points to the smaller; its old pointer is inserted anew.
            u, v = max(u, v), min(u, v)
            displaced = forest[u64(u), 0], forest[u64(u), 1]
            forest[u64(u), 0], forest[u64(u), 1] = v, level
            u, level = displaced


@kernel
def _meeting_level(forest: Int64s, links: Int64s) -> Any:
    grow(forest, links)
    return forest[1, 1]


def bottleneck(links: Int64s, sources: Int64s, targets: Int64s) -> int:
    """The least level of a path from a source to a target, each given as (node, level)."""
    ends = [
        np.insert(np.add(side, (2, 0)), 0, i, axis=1) for i, side in enumerate((sources, targets))
    ]
    links = np.concatenate([np.add(links, (2, 2, 0)), *ends])
    return int(_meeting_level(np.empty((links[:, :2].max() + 1, 2), np.int64), links))
