"""Stage one of the sweep: bond clusters, row by row, in a band of rows.

A site's label is `4 * i + shade`, where i is the index of an earlier site of its cluster
(or its own) and the shade compares that site's mark with the window. The labels form a
union-find forest whose roots are the clusters' first sites, so a root's label gives its
whole cluster a colour. They live in a circular buffer of 2^k sites.
"""

from typing import Any, NamedTuple

import numpy as np

from dacnb.kernels.bits import NONE, ONE, SLACK, Int64s, Uint32s, Words, list_bits, u64
from dacnb.kernels.field import Field, site_words
from dacnb.kernels.jit import inline, kernel, stage
from dacnb.kernels.lanes import (
    WIDTH,
    Lanes,
    below,
    count_from,
    differ,
    load,
    minimum,
    slide,
    spread,
    store,
    where,
)

BLACK, WHITE = 1, 2
"""Shades. With neither bit the mark is in the window, and the site is grey."""
INDEX_LIMIT = 2**30
"""Labels have 30 bits for the index; `base` is subtracted to keep it below this."""


class Window(NamedTuple):
    """Marks below `first` are black, marks above `last` are white, the others grey."""

    first: int
    last: int


class Clusters(NamedTuple):
    """The working memory. Site (x, y) has the index y * stride + x - base."""

    field: Field
    window: Window
    edges: Words
    """edges[y % period, k]: the sites of row y that own an edge in direction k."""
    height: int
    stride: int
    band: int
    """A row is settled once this many later rows are labelled."""
    doublings: int
    """Horizontal chains of up to 2^doublings sites are labelled in vector registers."""
    diagonals: bool
    base: int
    labels: Uint32s
    opened: Words
    """The open edges from the last labelled row to the next."""
    loose: Words
    """Sites of that row with an open edge back to a site with another label, by direction."""
    positions: Uint32s
    xs: Uint32s
    ys: Uint32s


class Shades(NamedTuple):
    """Some settled rows."""

    black: Words
    grey: Words
    marks: Uint32s
    """The marks of the grey sites, in row order."""


def buffer_size(stride: int, height: int, band: int) -> int:
    """A label points at most `band` rows back, and is read `band` rows later."""
    return 1 << (min(2 * band + 2, height) * stride - 1).bit_length()


def start(field: Field, window: Window, edges: Words, height: int, band: int) -> Clusters:
    stride = WIDTH * edges.shape[2]
    p, right = field.P / 2**32, edges[:, 0]
    # A doubling pays when more than about one site in fifty starts a chain that needs it.
    doublings, chains = 0, right
    while doublings < 3 and p ** (2**doublings) * np.unpackbits(chains.copy().view("u1")).mean() > 0.02:
        chains = chains & chains >> np.uint64(2**doublings)
        doublings += 1
    return Clusters(
        field,
        window,
        edges,
        height,
        stride,
        band,
        doublings,
        diagonals=bool(edges[:, 2].any()),
        base=0,
        labels=np.empty(buffer_size(stride, height, band), np.uint32),
        opened=np.zeros_like(edges[0]),
        loose=np.zeros_like(edges[0]),
        positions=np.empty(stride + SLACK, np.uint32),
        xs=np.empty(stride, np.uint32),
        ys=np.empty(stride, np.uint32),
    )


def make_room(state: Clusters, y0: int, y1: int) -> Clusters:
    """Move `base`, if settling rows [y0, y1) would overflow a label."""
    if (y1 + state.band + 1) * state.stride - state.base < INDEX_LIMIT:
        return state
    unused = max(0, (y0 - state.band - 2) * state.stride - state.base)
    shift = unused - unused % len(state.labels)
    np.subtract(state.labels, np.uint32(4 * shift), out=state.labels)
    return state._replace(base=state.base + shift)


@inline
def _relax(label: Lanes, linked: Any, neighbour: Lanes) -> Lanes:
    return minimum(label, where(linked, neighbour, -1))


@inline
def _along_row(label: Lanes, right: Any, doublings: int) -> Lanes:
    """Spread the least label along horizontal chains of open edges, both ways."""
    if doublings > 0:
        right &= ~(ONE << u64(63))
        label = _relax(_relax(label, right << ONE, slide(label, 1)), right, slide(label, -1))
    if doublings > 1:
        right &= right >> ONE
        label = _relax(_relax(label, right << u64(2), slide(label, 2)), right, slide(label, -2))
    if doublings > 2:
        right &= right >> u64(2)
        label = _relax(_relax(label, right << u64(4), slide(label, 4)), right, slide(label, -4))
    return label


@stage
def _guess_row(state: Clusters, y: int) -> None:
    """Draw row y and label it, 64 sites at a time; note the edges that this leaves loose."""
    field, labels, opened, loose = state.field, state.labels, state.opened, state.loose
    edges, wrap = state.edges[y % len(state.edges)], len(labels) - 1
    right_carry = diagonal_carry = NONE
    for w in range(edges.shape[1]):
        site = y * state.stride + WIDTH * w - state.base
        right, down, diagonal, mark = site_words(field, count_from(WIDTH * w), spread(y))
        open_right = below(right, field.P) & edges[0, w]
        from_above, from_corner = opened[1, w], opened[2, w] << ONE
        opened[1, w] = below(down, field.P) & edges[1, w]

        black = where(below(mark, state.window.first), BLACK, 0)
        own = (count_from(site) << 2) + where(below(state.window.last, mark), WHITE, black)
        above = load(labels, (site - state.stride) & wrap)
        label = where(from_above, above, own)
        if state.diagonals:
            label = _relax(label, from_corner, slide(above, 1))
        label = _along_row(label, open_right, state.doublings)
        store(labels, site & wrap, label)

        # An edge between two words is always left loose.
        loose[0, w] = open_right << ONE & differ(label, slide(label, 1)) | right_carry
        loose[1, w] = from_above & differ(label, above)
        right_carry = open_right >> u64(63)
        if state.diagonals:
            loose[2, w] = from_corner & differ(label, slide(above, 1)) | diagonal_carry
            diagonal_carry = opened[2, w] >> u64(63)
            opened[2, w] = below(diagonal, field.P) & edges[2, w]


@inline
def _parent(labels: Uint32s, label: Any) -> Any:
    return labels[u64(label >> 2 & len(labels) - 1)]


@inline
def _root(labels: Uint32s, label: Any) -> Any:
    """Overwritten entries are larger than `label`, so this ends even if the band is too low."""
    label = min(label, _parent(labels, label))  # the usual step, without a branch
    while _parent(labels, label) < label:
        label = _parent(labels, label)
    return label


@stage
def _join_loose(state: Clusters, y: int) -> int:
    """Unite the ends of row y's loose edges. Return the least index of a root involved."""
    labels, wrap = state.labels, len(state.labels) - 1
    row, least = y * state.stride - state.base, 2**32
    for direction in range(2 + state.diagonals):
        back = (1, state.stride, state.stride + 1)[direction]
        for i in range(list_bits(state.loose[direction], state.positions)):
            site = row + state.positions[i]
            one = _root(labels, labels[u64(site & wrap)])
            other = _root(labels, labels[u64(site - back & wrap)])
            first = min(one, other)
            labels[u64(max(one, other) >> 2 & wrap)] = labels[u64(site & wrap)] = first
            least = min(least, first)
    return least >> 2


@stage
def _settle_row(state: Clusters, y: int, black: Words, grey: Words) -> bool:
    """Point row y at its roots and read its shades. False if a root is above the band."""
    labels, row = state.labels, y * state.stride - state.base
    oldest, too_old = 4 * max(0, row - state.band * state.stride), NONE
    for w in range(len(black)):
        at = row + WIDTH * w & len(labels) - 1
        for i in range(WIDTH):  # earlier sites already point at their roots
            labels[u64(at + i)] = _parent(labels, labels[u64(at + i)])
    for w in range(len(black)):
        label = load(labels, row + WIDTH * w & len(labels) - 1)
        black[w] = differ(label & BLACK, 0)
        grey[w] = ~(black[w] | differ(label & WHITE, 0))
        too_old |= below(label, oldest)
    return too_old == NONE


@inline
def _first_site(state: Clusters, site: int) -> int:
    """The first site of the cluster of a settled site, both as y * stride + x."""
    return (state.labels[u64(site - state.base & len(state.labels) - 1)] >> 2) + state.base


@stage
def _grey_marks(state: Clusters, y: int, grey: Words, marks: Uint32s) -> int:
    """Draw again the marks of row y's grey sites, which is cheaper than keeping all marks."""
    count = list_bits(grey, state.positions)
    for i in range(count):
        root = u64(_first_site(state, y * state.stride + state.positions[i]))
        state.ys[i], state.xs[i] = root // u64(state.stride), root % u64(state.stride)
    for i in range(0, count, WIDTH):
        store(marks, i, site_words(state.field, load(state.xs, i), load(state.ys, i))[3])
    return count


@kernel
def settle(state: Clusters, y0: int, y1: int, out: Shades, probes: Int64s, roots: Int64s) -> bool:
    """Write the shades of rows [y0, y1), and the first site of each probed site's cluster.

    Calls go through the rows in order. False means that a cluster is taller than the band.
    """
    greys = probe = 0
    for y in range(y0, y1):
        for ahead in range(y + state.band if y else 0, min(y + state.band + 1, state.height)):
            _guess_row(state, ahead)
            if _join_loose(state, ahead) < y * state.stride - state.base:
                return False
        if not _settle_row(state, y, out.black[y - y0], out.grey[y - y0]):
            return False
        greys += _grey_marks(state, y, out.grey[y - y0], out.marks[greys:])
        while probe < len(probes) and probes[probe] < (y + 1) * state.stride:
            roots[probe] = _first_site(state, probes[probe])
            probe += 1
    return True
