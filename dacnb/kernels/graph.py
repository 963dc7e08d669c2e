"""The threshold of any graph, by union-find, without sorting its edges.

A link joins two nodes from its level on. The nodes 0 and 1 are the two sides, and the sites follow.
Each round unites the links below a pivot. If the sides meet, that is undone, and only those links
remain. If not, it stands, and only the others remain. So the time is linear on average.
"""

from typing import Any

from numpy.typing import NDArray

from dacnb.kernels.bits import Int64s, Uint32s, u64
from dacnb.kernels.jit import inline, kernel

Levels = NDArray[Any]
SIDES = 2


@kernel
def link_edges(edges: Int64s, marks: Levels, links: Uint32s, levels: Levels) -> None:
    """An edge can be used from the larger mark of its two sites on."""
    for k in range(len(edges)):
        u, v = edges[k, 0], edges[k, 1]
        links[k, 0], links[k, 1] = u + SIDES, v + SIDES
        levels[k] = max(marks[u64(u)], marks[u64(v)])


@inline
def _root(parents: Uint32s, node: int) -> int:
    root = parents[parents[node]]  # most paths are so short, and then the loop is well predicted
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = parents[root]
    parents[node] = root
    return root


@inline
def _pivot(levels: Levels, count: int) -> Any:
    """The median of three levels, whose places follow no order that the links may have."""
    scrambled = count * 0x9E3779B1
    a, b, c = levels[scrambled // 7 % count], levels[scrambled // 61 % count], levels[count // 2]
    return max(min(a, b), min(max(a, b), c))


@inline
def _partition(links: Uint32s, levels: Levels, pivot: Any, with_equal: bool) -> int:
    """Move the links below the pivot to the front, without a branch, and count them."""
    low = 0
    for k in range(len(links)):
        u, v, level = links[k, 0], links[k, 1], levels[k]
        links[k, 0], links[k, 1], levels[k] = (
            links[u64(low), 0],
            links[u64(low), 1],
            levels[u64(low)],
        )
        links[u64(low), 0], links[u64(low), 1], levels[u64(low)] = u, v, level
        low += (level < pivot) | (with_equal & (level == pivot))
    return low


@kernel
def joining_level(links: Uint32s, levels: Levels, parents: Uint32s) -> tuple[bool, Any]:
    """Whether the sides ever meet, and from which level on. This uses up all three arrays."""
    pivot = levels[0]
    while len(links):
        pivot = _pivot(levels, len(levels))
        low = _partition(links, levels, pivot, False)
        is_least = low == 0  # then the links at the pivot are tried
        if is_least:
            low = _partition(links, levels, pivot, True)
        for k in range(low):
            u, v = _root(parents, links[k, 0]), _root(parents, links[k, 1])
            parents[max(u, v)] = min(u, v)

        if parents[1] == 0 and is_least:
            return True, pivot
        if parents[1] == 0:
            for k in range(low):  # both ends were roots before this round
                parents[links[k, 0]], parents[links[k, 1]] = links[k, 0], links[k, 1]
            count = low
        else:
            count = 0
            for k in range(low, len(links)):
                u, v = _root(parents, links[k, 0]), _root(parents, links[k, 1])
                links[u64(count), 0], links[u64(count), 1], levels[u64(count)] = u, v, levels[k]
                count += u != v
        links, levels = links[:count], levels[:count]
    return False, pivot
