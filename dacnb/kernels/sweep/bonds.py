"""Step one of the sweep: bond clusters, row by row, with only the last rows in memory.

A site's label is `4 * i + shade`, where i is the index of an earlier site of its cluster
(or its own) and the shade is that site's: 0 white, 1 grey, 2 black. The labels form a
union-find forest whose roots are the clusters' first sites, so a root's label gives its
whole cluster a colour. They live in a circular buffer of 2^k sites.

A label is first guessed as the least one offered from above or along the row. An open edge whose
ends then differ is *loose*, and is united afterwards. With indices for labels:

    0  1  2          0  1  2          0  1  1
       |  |             |  |             |  |
    3  4--5    ->    3  1--1    ->    3  1--1
    own index        guessed: the edge from 2 is loose, so 2 is united with 1
"""

import functools
from typing import NamedTuple

import numpy as np

from dacnb.errors import InputError
from dacnb.kernels.bits import NONE, SLACK, Bits, Int64s, Uint32s, list_bits, u64
from dacnb.kernels.field import Field, site_words
from dacnb.kernels.jit import inline, kernel, subroutine
from dacnb.kernels.lanes import (
    WIDTH,
    Lanes,
    as_bits,
    at_least,
    count_from,
    equal,
    load,
    minimum,
    prefetch,
    slide,
    spread,
    store,
)
from dacnb.kernels.sweep.layout import Edges

SLAB = 8
"""Rows are labelled in slabs of this many, so that the part of Philox that depends on x alone
is done once for all of them."""
_EVERY_LANE = 2**WIDTH - 1
_LARGEST = 2**32 - 1
INDEX_LIMIT = 2**30
"""Labels have 30 bits for the index; `base` is subtracted to keep it below this."""
MAX_BUFFER = 2**28
"""`base` moves by whole buffers, so a few must fit below INDEX_LIMIT."""


class Window(NamedTuple):
    """Marks below `first` are black, marks above `last` are white, the others grey."""

    first: int
    last: int


class Bonds(NamedTuple):
    """The working memory. Site (x, y) has the index y * stride + x - base."""

    field: Field
    window: Window
    limits: Uint32s
    """limits[kinds[g], y % period, k]: in group g of row y, a word below this opens edge k."""
    kinds: Int64s
    height: int
    stride: int
    lag: int
    """A row is settled once this many later rows are labelled."""
    doublings: int
    """Horizontal chains of up to 2^doublings sites are labelled in vector registers."""
    diagonals: bool
    base: int
    labels: Uint32s
    offers: Uint32s
    """By direction, the labels that the last labelled row passes down; -1 if the edge is closed."""
    loose: Bits
    """By direction, the sites of a slab with an open edge back to a site with another label."""
    positions: Uint32s
    xs: Uint32s
    ys: Uint32s


class Shades(NamedTuple):
    """Some settled rows."""

    black: Bits
    grey: Bits
    greys: Int64s
    """The grey sites of row i are numbers greys[i] to greys[i + 1] - 1 in `xs` and `marks`."""
    xs: Uint32s
    marks: Uint32s


def buffer_size(stride: int, height: int, lag: int) -> int:
    """A label points at most `lag` rows back, and is read `lag` rows later."""
    size = 1 << ((min(2 * lag + 2, height) + SLAB) * stride - 1).bit_length()
    if size > MAX_BUFFER:
        raise InputError(
            "the bond clusters are too tall to find thresholds at this L; use a smaller L, a p "
            "further from p_c, or certify"
        )
    return size


@functools.lru_cache(maxsize=16)
def _doublings(states: tuple[tuple[int, ...], ...], P: int) -> int:
    """A doubling pays when more than about one site in fifty starts a chain that needs it."""
    east = np.tile(np.take([0, P / 2**32, 1], states), 4)
    two = east * np.roll(east, 1, 1)
    return sum(bool(chain.mean() > 0.02) for chain in (east, two, two * np.roll(two, 2, 1)))


def start(field: Field, window: Window, edges: Edges, height: int, lag: int) -> Bonds:
    stride, limits = WIDTH * len(edges.kinds), np.array([0, field.P, _LARGEST], np.uint32)
    return Bonds(
        field,
        window,
        limits.take(edges.patterns),
        edges.kinds,
        height,
        stride,
        lag,
        _doublings(edges.east, field.P),
        diagonals=bool(edges.patterns[:, :, 2].any()),
        base=0,
        labels=np.empty(buffer_size(stride, height, lag), np.uint32),
        offers=np.full((2, stride), 2**32 - 1, np.uint32),
        loose=np.zeros((3, SLAB * stride // 64 + 1), np.uint64),
        positions=np.empty(SLAB * stride + SLACK, np.uint32),
        xs=np.empty(stride, np.uint32),
        ys=np.empty(stride, np.uint32),
    )


def make_room(state: Bonds, y0: int, y1: int) -> Bonds:
    """Move `base`, if settling rows [y0, y1) would overflow a label."""
    if (y1 + state.lag + SLAB + 1) * state.stride - state.base < INDEX_LIMIT:
        return state
    unused = max(0, (y0 - state.lag - 2) * state.stride - state.base)
    shift = unused - unused % len(state.labels)
    np.subtract(state.labels, np.uint32(4 * shift), out=state.labels)
    np.subtract(state.offers, np.uint32(4 * shift), out=state.offers, where=~state.offers != 0)
    return state._replace(base=state.base + shift)


@inline
def _along_row(label: Lanes, closed: Lanes, doublings: int) -> Lanes:
    """Spread the least label both ways along horizontal chains of open edges.

    `closed` is -1 where the edge to the right is closed, and `label | closed` then offers
    nothing. Each doubling reaches twice as far:

        at first    3--7--8--9  5
        by 1        3--3--7--8  5
        by 2        3--3--3--3  5
    """
    if doublings > 0:
        label = minimum(label, slide(label | closed, 1, -1))
        label = minimum(label, slide(label, -1, -1) | closed)
    if doublings > 1:
        closed = closed | slide(closed, -1, -1)
        label = minimum(label, slide(label | closed, 2, -1))
        label = minimum(label, slide(label, -2, -1) | closed)
    if doublings > 2:
        closed = closed | slide(closed, -2, -1)
        label = minimum(label, slide(label | closed, 4, -1))
        label = minimum(label, slide(label, -4, -1) | closed)
    return label


@inline
def _closed(words: Lanes, limits: Uint32s) -> Lanes:
    """A weld has the largest limit. Lowering the largest word opens it, and no random edge."""
    return at_least(minimum(words, _LARGEST - 1), load(limits, 0))


@inline
def _refused(offer: Lanes, label: Lanes) -> int:
    """The sites that were offered a label through an open edge, and have another one."""
    return as_bits(equal(offer, label) | equal(offer, -1)) ^ _EVERY_LANE


@inline
def _guess_slab(state: Bonds, y0: int, diagonals: np.bool_) -> None:
    """Draw a slab and give each site the least label that a neighbour offers it."""
    field, window, labels = state.field, state.window, state.labels
    loose = state.loose.view(np.uint32)
    groups, period = len(state.kinds), state.limits.shape[1]
    for g in range(groups):
        x = WIDTH * g
        above, corner = load(state.offers[0], x), load(state.offers[1], x)
        phase = y0 % period
        for row in range(SLAB):
            site, at = (y0 + row) * state.stride + x - state.base, u64(row * groups + g)
            limits = state.limits[u64(state.kinds[g]), u64(phase)]
            phase = phase + 1 if phase + 1 < period else 0
            right, down, diagonal, mark = site_words(field, count_from(x), spread(y0 + row))
            closed = _closed(right, limits[0])
            # A comparison is -1 where it holds: white is 1 - 1, grey 1 - 1 + 1, black 1 + 1.
            shade = at_least(mark, window.first) + 1 - at_least(window.last, mark)
            label = minimum((count_from(site) << 2) + shade, above)
            if diagonals:
                label = minimum(label, slide(corner, 1, -1))
            label = _along_row(label, closed, state.doublings)
            store(labels, site & (len(labels) - 1), label)
            prefetch(labels, (site + 2 * WIDTH) & (len(labels) - 1))

            # No offer crosses from one group to the next, so such an edge is always loose.
            _note(loose[0], at, _refused(label | closed, slide(label, -1, -1)))
            loose[1, at] = _refused(above, label)
            above = label | _closed(down, limits[1])
            if diagonals:
                _note(loose[2], at, _refused(corner, slide(label, -1, -1)))
                corner = label | _closed(diagonal, limits[2])
        store(state.offers[0], x, above)
        store(state.offers[1], x, corner)


@inline
def _note(loose: Uint32s, at: int, sites: int) -> None:
    """Add the right neighbours of these sites."""
    loose[at] |= sites << 1
    loose[at + u64(1)] |= sites >> (WIDTH - 1)


@subroutine
def _label_slab(state: Bonds, y0: int) -> int:
    """Label SLAB rows. Return the least index of a root that was united with another."""
    state.loose[:] = NONE
    if state.diagonals:  # each branch gets its own copy of the loop, without the test
        _guess_slab(state, y0, np.True_)
    else:
        _guess_slab(state, y0, np.False_)
    state.loose[:, (state.height - y0) * state.stride // 64 :] = NONE  # rows below the box
    return _join_loose(state, y0)


@inline
def _parent(labels: Uint32s, label: int) -> int:
    """The label of the site that a label points at."""
    return labels[u64(label & (4 * len(labels) - 4)) >> u64(2)]


@inline
def _step(labels: Uint32s, label: int) -> int:
    """Towards the root. Overwritten entries are larger, so this ends whatever the lag."""
    return min(label, _parent(labels, label))


@inline
def _adopt(labels: Uint32s, label: int, parent: int) -> None:
    labels[u64(label & (4 * len(labels) - 4)) >> u64(2)] = parent


@subroutine
def _join_loose(state: Bonds, y: int) -> int:
    """Unite the ends of the loose edges of the slab from row y."""
    labels, wrap = state.labels, len(state.labels) - 1
    row, least = y * state.stride - state.base, 2**32
    for direction in range(2 + state.diagonals):
        back = (1, state.stride, state.stride + 1)[direction]
        for i in range(list_bits(state.loose[direction], state.positions, 3)):
            site = row + state.positions[i]
            here, there = labels[u64(site & wrap)], labels[u64((site - back) & wrap)]
            one, other = _step(labels, here), _step(labels, there)
            while (_parent(labels, one) < one) | (_parent(labels, other) < other):
                one, other = _step(labels, one), _step(labels, other)
            first = min(one, other)
            for label in (max(one, other), here, there):  # the last two shorten later searches
                _adopt(labels, label, first)
            least = min(least, first)
    return least >> 2


@subroutine
def _settle_row(state: Bonds, y: int, black: Uint32s, grey: Uint32s) -> bool:
    """Point row y at its roots and read its shades. False if a root is over `lag` rows back."""
    labels, row = state.labels, y * state.stride - state.base
    least = spread(-1)
    for g in range(len(black)):
        at = (row + WIDTH * g) & (len(labels) - 1)
        prefetch(labels, (at + 8 * WIDTH) & (len(labels) - 1))
        for i in range(WIDTH):  # earlier sites already point at their roots
            labels[u64(at + i)] = _parent(labels, labels[u64(at + i)])
    for g in range(len(black)):
        label = load(labels, (row + WIDTH * g) & (len(labels) - 1))
        black[g], grey[g] = as_bits(label << 30), as_bits(label << 31)  # the shade's two bits
        least = minimum(least, label)
    return as_bits(at_least(least, 4 * max(0, row - state.lag * state.stride))) == _EVERY_LANE


@inline
def _first_site(state: Bonds, site: int) -> int:
    """The first site of the cluster of a settled site, both as y * stride + x."""
    return (state.labels[u64((site - state.base) & (len(state.labels) - 1))] >> 2) + state.base


@subroutine
def _grey_marks(state: Bonds, y: int, grey: Bits, xs: Uint32s, marks: Uint32s) -> int:
    """Draw again the marks of row y's grey sites, which is cheaper than keeping all marks."""
    count = list_bits(grey, xs, 2)
    for i in range(count):
        root = u64(_first_site(state, y * state.stride + xs[i]))
        state.ys[i], state.xs[i] = root // u64(state.stride), root % u64(state.stride)
    for i in range(0, count, WIDTH):
        store(marks, i, site_words(state.field, load(state.xs, i), load(state.ys, i))[3])
    return count


@kernel
def settle(state: Bonds, y0: int, y1: int, out: Shades, probes: Int64s, roots: Int64s) -> bool:
    """Write the shades of rows [y0, y1), and the first site of each probed site's cluster.

    Calls go through the rows in order. False means that a cluster is taller than the lag.
    """
    out.greys[0] = probe = 0
    for y in range(y0, y1):
        for ahead in range(y + state.lag if y else 0, min(y + state.lag + 1, state.height)):
            if ahead % SLAB == 0 and _label_slab(state, ahead) < y * state.stride - state.base:
                return False
        black, grey = out.black[y - y0], out.grey[y - y0]
        if not _settle_row(state, y, black.view(np.uint32), grey.view(np.uint32)):
            return False
        done = out.greys[y - y0]
        count = _grey_marks(state, y, grey, out.xs[done:], out.marks[done:])
        out.greys[y - y0 + 1] = done + count
        while probe < len(probes) and probes[probe] < (y + 1) * state.stride:
            roots[probe] = _first_site(state, probes[probe])
            probe += 1
    return True
