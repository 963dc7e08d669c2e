"""Step three of the sweep: contract the black sites, and link the grey ones to them.

A segment is a horizontal stretch of black sites, or of grey ones with one mark. Segments are
numbered in row order and are the nodes of a union-find forest. Black segments that touch are
united; a contact with a grey site becomes a link at the larger of the two marks. After each batch
of rows only the live nodes are kept: those of the last row and of the probed sites.
"""

from typing import NamedTuple

import numpy as np

from dacnb.kernels.bits import (
    NONE,
    ONE,
    SLACK,
    Bits,
    Int64s,
    Uint32s,
    list_bits,
    popcount,
    shifted,
    u64,
)
from dacnb.kernels.jit import inline, kernel, subroutine
from dacnb.kernels.lanes import WIDTH, as_bits, equal, load, slide
from dacnb.kernels.sweep.bonds import Shades
from dacnb.kernels.sweep.forest import NEVER, drop_repeats, grow

_RENAMED = 2**31
"""Added to a root's new number, which `_shrink` keeps in place of its parent."""


class Row(NamedTuple):
    black: Bits
    grey: Bits
    joined: Bits
    """Sites in the same segment as their left neighbour."""
    linked: Bits
    """Black sites known to be connected to their left neighbour, if only through earlier rows."""
    starts: Bits
    before: Int64s
    """The number of the last segment that starts before each chunk, and before the row's end."""
    level: Uint32s
    """The marks of the grey sites; 0 elsewhere."""
    greys: Uint32s
    """The number of grey sites, and then their positions."""


class Segments(NamedTuple):
    """The working memory."""

    edges: Bits
    """edges[y % period, k]: the sites of row y with an edge back against direction k."""
    diagonals: bool
    rows: tuple[Row, Row]
    """The last even and the last odd row."""
    parent: Uint32s
    links: Int64s
    forest: Int64s
    probed: Int64s
    """(node, level) of each probed site."""
    contacts: Bits
    touches: Bits
    """The edges up and the diagonal ones along which the current row is united."""
    positions: Uint32s
    olds: Uint32s
    news: Uint32s


def start(edges: Bits, batch: int, probes: int) -> Segments:
    """Room for the worst batch, in which every site is grey. Unused pages cost nothing."""
    chunks = edges.shape[2]
    stride = 64 * chunks
    nodes = (batch + 2) * stride + probes + 1

    def row() -> Row:
        black, grey, joined, linked, starts = np.zeros((5, chunks), np.uint64)
        level, greys = np.zeros((2, stride + SLACK + 1), np.uint32)
        return Row(
            black, grey, joined, linked, starts, np.zeros(chunks + 1, np.int64), level, greys
        )

    return Segments(
        edges,
        diagonals=bool(edges[:, 2].any()),
        rows=(row(), row()),
        parent=np.empty(nodes, np.uint32),
        links=np.empty((3 * nodes, 3), np.int64),
        forest=np.empty((nodes, 2), np.int64),
        probed=np.empty((probes, 2), np.int64),
        contacts=np.empty((3, chunks), np.uint64),
        touches=np.empty((2, chunks), np.uint64),
        positions=np.empty(stride + SLACK, np.uint32),
        olds=np.empty(stride + 1, np.uint32),
        news=np.empty(stride + 1, np.uint32),
    )


def clear(state: Segments) -> None:
    """Before the first row, all is white. Node 0 stands for the white sites."""
    state.parent[0], state.probed[:, 0], state.probed[:, 1] = 0, 0, NEVER
    for row in state.rows:
        for part in row:
            part.fill(0)


@inline
def _segment_at(row: Row, x: int) -> int:
    """The shift drops the starts to the right of x, and the rest are counted."""
    return row.before[u64(x >> 6)] + popcount(row.starts[u64(x >> 6)] << u64(63 - (x & 63)))


@inline
def _root(parent: Uint32s, node: np.uint32) -> np.uint32:
    node = min(node, parent[node])  # the usual step, without a branch
    while parent[node] < node:
        node = parent[node]
    return node


@inline
def _repeats(level: Uint32s, x: int) -> np.uint64:
    """The sites of a group, but its first, with the level of their left neighbour."""
    return u64(as_bits(equal(load(level, x), slide(load(level, x), 1, 0)))) & ~ONE


@subroutine
def _find_segments(
    row: Row, black: Bits, grey: Bits, edges: Bits, last: int, parent: Uint32s
) -> None:
    """Number the segments of a row from last + 1.

    shades    # # . g g g # #
    marks           4 7 7
    joined    . 1 . . . 1 . 1
    starts    1 . . 1 1 . 1 .
    """
    for c in range(len(black)):
        row.black[c], row.grey[c] = black[c], grey[c]
        greys = grey[c] & (grey[c] << ONE)
        if greys != NONE:
            greys &= _repeats(row.level, 64 * c) | _repeats(row.level, 64 * c + WIDTH) << u64(WIDTH)
        row.joined[c] = ((black[c] & shifted(black, c)) | greys) & edges[c]
        row.starts[c] = (black[c] | grey[c]) & ~row.joined[c]
        row.before[c] = last
        last += popcount(row.starts[c])
    row.before[-1] = last
    for segment in range(row.before[0] + 1, last + 1):
        parent[u64(segment)] = segment


@subroutine
def _place_marks(row: Row, xs: Uint32s, marks: Uint32s) -> None:
    for i in range(row.greys[0]):
        row.level[row.greys[u64(i + 1)]] = 0
    row.greys[0] = len(xs)
    for i in range(len(xs)):
        row.greys[u64(i + 1)], row.level[xs[i]] = xs[i], marks[i]


@subroutine
def _find_touches(row: Row, above: Row, edges: Bits, down: Bits, diagonal: Bits) -> None:
    r"""The black sites with an edge up, or up and left, to a black site.

    An edge that only closes a small black face is left out: its ends are united anyway.
    Here `--` is joined, `==` is linked, and the edge that is left out is dotted:

        no edge up                       no diagonal     o is linked
        #==#    #==#    #===#==#         #===#           #       #===#
        |  :     \ :      \    :           \  '.         | \     |     \
        #--o       o        #--o             #--o        #   o   #   o--#
    """
    for c in range(len(down)):
        diagonal[c] = row.black[c] & shifted(above.black, c) & edges[2, c]
    for c in range(len(down)):
        up, slant = row.black[c] & above.black[c] & edges[1, c], diagonal[c]
        joined, linked = row.joined[c] & row.black[c], above.linked[c]
        from_the_left = joined & ((up | (slant & linked)) << ONE)
        down[c] = up & ~(linked & (slant | from_the_left))
        diagonal[c] = slant & ~(joined & ((slant & linked) << ONE))
        row.linked[c] = joined | ((up << ONE) & (slant | (linked & ((slant & joined) >> ONE))))


@subroutine
def _unite_black(state: Segments, row: Row, above: Row, touches: Bits, dx: int) -> None:
    """Unite the black segments that touch through edges from (x - dx, y - 1) to (x, y).

    A segment simply adopts the parent of the segment above. Only if it had one before is a real
    union due; those are collected without a branch, and made afterwards.
    """
    parent, olds, news, count = state.parent, state.olds, state.news, NONE
    for c in range(len(touches)):
        touch, starts, starts_above = touches[c], row.starts[c], above.starts[c] << u64(dx)
        before, before_above = row.before[c], above.before[c]
        while touch != NONE:
            # touch  . . . 1 . 1 .
            # upto   1 1 1 1 . . .    the segments that start here end with the one touched
            upto = touch ^ (touch - ONE)
            touch &= touch - ONE
            segment = u64(before + popcount(starts & upto))
            segment_above = u64(before_above + popcount(starts_above & upto))
            old, new = parent[segment], parent[parent[segment_above]]
            parent[segment], olds[count], news[count] = new, old, new
            count += u64(old < segment)
    for i in range(count):
        one, other = parent[olds[i]], parent[news[i]]
        while (parent[one] ^ one) | (parent[other] ^ other):  # one branch for both roots
            one, other = parent[one], parent[other]
        parent[max(one, other)] = min(one, other)


@subroutine
def _find_contacts(row: Row, above: Row, edges: Bits, contacts: Bits) -> None:
    """By direction, the sites with an edge back to another segment, one of the two being grey.

    Most edges are left out that join the same two segments as an earlier one.
    """
    for c in range(contacts.shape[1]):
        alive, grey = row.black[c] | row.grey[c], row.grey[c]
        alive_above, grey_above = above.black[c] | above.grey[c], above.grey[c]
        alive_left = shifted(row.black, c) | shifted(row.grey, c)
        alive_corner = shifted(above.black, c) | shifted(above.grey, c)
        left = edges[0, c] & alive & alive_left & (grey | shifted(row.grey, c))
        up = edges[1, c] & alive & alive_above & (grey | grey_above)
        slant = edges[2, c] & alive & alive_corner & (grey | shifted(above.grey, c))
        joined, joined_above = row.joined[c], above.joined[c]
        # A site's diagonal comes before its edge up.
        after_left = joined & ((up | (slant & joined_above)) << ONE)
        contacts[0, c] = left & ~joined
        contacts[1, c] = up & ~(joined_above & (slant | after_left))
        contacts[2, c] = slant & ~after_left


@subroutine
def _link_grey(state: Segments, row: Row, other: Row, contacts: Bits, dx: int, count: int) -> int:
    """Link the segments that are in contact from x - dx in `other` to x in `row`."""
    parent, links = state.parent, state.links
    for i in range(list_bits(contacts, state.positions, 2)):
        x = state.positions[i]
        segment, level, other_level = (
            u64(_segment_at(row, x)),
            row.level[x],
            other.level[u64(x - dx)],
        )
        old, new = parent[segment], parent[u64(_segment_at(other, x - dx))]
        # A segment is joined to an earlier one of no larger mark as soon as it turns black,
        # and all its links carry its mark anyway: the two can share a node.
        node = new if (old == segment) & (other_level <= level) else old
        parent[segment] = node
        links[u64(count), 0], links[u64(count), 1] = node, new
        links[u64(count), 2] = max(level, other_level)
        count += node != new
    return count


@inline
def _rename(parent: Uint32s, node: int, used: int) -> tuple[int, int]:
    """The new number of a node's component, and how many numbers are now in use."""
    root = _root(parent, np.uint32(node))
    fresh = parent[root] < _RENAMED
    name = used if fresh else parent[root] - _RENAMED
    parent[root] = name + _RENAMED
    return name, used + fresh


@subroutine
def _shrink(state: Segments, row: Row, count: int) -> int:
    """Renumber the live nodes from 0, and replace the links by a forest on those alone."""
    parent, links, frontier = state.parent, state.links, state.positions
    first, segments = row.before[0] + 1, row.before[-1] - row.before[0]
    if 8 * count > row.before[-1]:  # so many roots are sought that all are best found in order
        for node in range(row.before[-1] + 1):
            parent[u64(node)] = parent[parent[u64(node)]]
    used = 0
    for i in range(len(state.probed)):
        state.probed[i, 0], used = _rename(parent, state.probed[i, 0], used)
    for i in range(segments):
        frontier[i], used = _rename(parent, first + i, used)
    live = used
    for i in range(count):
        links[i, 0], used = _rename(parent, links[i, 0], used)
        links[i, 1], used = _rename(parent, links[i, 1], used)
    forest = state.forest[:used]
    grow(forest, links[: drop_repeats(forest, links[:count])], 0)

    count = 0
    for node in range(live):
        parent[node] = node
        links[count, 0], links[count, 1] = node, forest[node, 0]
        links[count, 2] = forest[node, 1]
        count += forest[node, 1] < NEVER
    for i in range(segments):
        parent[live + i] = frontier[i]
    for c in range(len(row.before)):
        row.before[c] += live - first
    return count


@kernel
def contract(
    state: Segments, y0: int, y1: int, shades: Shades, probes: Int64s, probe: int, count: int
) -> int:
    """Add rows [y0, y1), which hold probes[probe:], to `count` links. Return their new number."""
    stride = 64 * state.edges.shape[2]
    for y in range(y0, y1):
        row, above, edges = state.rows[y & 1], state.rows[~y & 1], state.edges[y % len(state.edges)]
        black, grey = shades.black[y - y0], shades.grey[y - y0]
        first, last = shades.greys[y - y0], shades.greys[y - y0 + 1]
        _place_marks(row, shades.xs[first:last], shades.marks[first:last])
        _find_segments(row, black, grey, edges[0], above.before[-1], state.parent)
        _find_contacts(row, above, edges, state.contacts)
        _find_touches(row, above, edges, state.touches[0], state.touches[1])
        _unite_black(state, row, above, state.touches[0], 0)
        if state.diagonals:
            _unite_black(state, row, above, state.touches[1], 1)
            count = _link_grey(state, row, above, state.contacts[2], 1, count)
        count = _link_grey(state, row, above, state.contacts[1], 0, count)
        count = _link_grey(state, row, row, state.contacts[0], 1, count)
        while probe < len(probes) and probes[probe] < (y + 1) * stride:
            x = probes[probe] - y * stride
            if ((black[x >> 6] | grey[x >> 6]) >> u64(x & 63)) & ONE:
                state.probed[probe, 0], state.probed[probe, 1] = _segment_at(row, x), row.level[x]
            probe += 1
    return _shrink(state, state.rows[~y1 & 1], count)
