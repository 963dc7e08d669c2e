"""Step four of the sweep: at which level do two nodes become connected?

A link (u, v, level) joins u and v at every level above `level`. Instead of sorting the
links we keep a forest in which each node points to a smaller one, from some level on.
Following the pointers that are active at a level leads to the component's least node.
So the first k entries alone tell when the first k nodes meet, and the rest can be dropped.
"""

from dacnb.kernels.bits import Int64s, u64
from dacnb.kernels.jit import inline, kernel, subroutine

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


@inline
def _link(forest: Int64s, u: int, v: int, level: int) -> None:
    while level < NEVER:
        u, v = _least_node(forest, u, level), _least_node(forest, v, level)
        if u == v:
            break
        # The larger node now points to the smaller; its old pointer is inserted anew.
        u, v = max(u, v), min(u, v)
        displaced = forest[u64(u), 0], forest[u64(u), 1]
        forest[u64(u), 0], forest[u64(u), 1] = v, level
        u, level = displaced


@subroutine
def grow(forest: Int64s, links: Int64s, first: int) -> None:
    """Fill forest[node] = (parent, level) from the links, whose nodes count from `first`."""
    for node in range(len(forest)):
        forest[node, 0], forest[node, 1] = node, NEVER
    for i in range(len(links)):
        _link(forest, first + links[i, 0], first + links[i, 1], links[i, 2])


@kernel
def drop_repeats(latest: Int64s, links: Int64s) -> int:
    """Move to the front the links that add to their larger node's latest one, and count them.

    A grey cluster touches the same neighbour many times. `latest` is room for all nodes.
    """
    for node in range(len(latest)):
        latest[node, 0] = node
    kept = 0
    for i in range(len(links)):
        u, v, level = max(links[i, 0], links[i, 1]), min(links[i, 0], links[i, 1]), links[i, 2]
        links[u64(kept), 0], links[u64(kept), 1], links[u64(kept), 2] = u, v, level
        kept += (u != v) & ((latest[u64(u), 0] != v) | (latest[u64(u), 1] > level))
        latest[u64(u), 0], latest[u64(u), 1] = v, level
    return kept


@kernel
def bottleneck(forest: Int64s, links: Int64s, sources: Int64s, targets: Int64s) -> int:
    """The least level of a path from a source to a target, each given as (node, level).

    `forest` is room for all nodes and two more, which stand for the two sides.
    """
    grow(forest, links, 2)
    for side, ends in enumerate((sources, targets)):
        for i in range(len(ends)):
            _link(forest, side, 2 + ends[i, 0], ends[i, 1])
    return forest[1, 1]
