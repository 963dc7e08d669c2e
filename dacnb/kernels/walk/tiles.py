"""A box too large to hold: tiles are drawn when first read, and clusters coloured on demand.

A site is y * 2^32 + x. Its cell has 16 bits: which of the six directions have an edge, which
of those are open and not yet followed, and a colour. The colour is that of the site's own
mark until the cell is KNOWN, and its cluster's from then on. The cache is a torus: a tile
evicts the one that lies a whole number of turns away.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from dacnb.kernels.bits import Int64s, Uint32s, u64
from dacnb.kernels.field import Field, site_words
from dacnb.kernels.jit import inline, stage
from dacnb.kernels.lanes import WIDTH, Lanes, at_least, count_from, load, spread, store
from dacnb.lattices import Lattice, Run

ROW = 2**32
DIRECTIONS = (1, ROW + 1, ROW, -1, -ROW - 1, -ROW)
"""The six directions in clockwise order, from east. Rows go downwards."""
BLACK, KNOWN, ALONE = 64, 128, 256
"""Flags of a cell. A site with no open edge is ALONE, and KNOWN from the start."""
EDGES = 9
"""Where a cell's six bits for existing edges start."""
_OPEN = 63
_CAME_FROM = 56
"""A queue entry has, from this bit on, the edge that leads back."""
_PITCH = 2 * WIDTH
_SPARE = (WIDTH + 1) * _PITCH
Result = TypeVar("Result")


class CacheTooSmall(Exception):
    """One bond cluster does not fit in the cache."""


class Tiles(NamedTuple):
    field: Field
    level: int
    """Marks below this are black."""
    width: int
    height: int
    along_rows: Uint32s
    """[y % period, x % period + i]: the edges that (x + i, y) owns, in a cell's EDGES bits."""
    along_columns: Uint32s
    """The same for (x, y + i), at [x % period, y % period + i]."""
    diagonals: bool
    tile_bits: int
    """A tile has 32 columns and 2^tile_bits rows, at most 32."""
    side_bits: int
    """The torus has 2^side_bits columns and rows."""
    cells: NDArray[np.uint16]
    corners: Int64s
    """The first site of the tile in each slot."""
    queue: Int64s
    owned: Uint32s
    """While a tile is drawn: the edges that its sites own, with one more row and column."""


def memory(run: Run) -> int:
    return 100 * (2**20 + run.L)


def with_tiles(
    task: Callable[[Tiles], Result],
    lattice: Lattice,
    field: Field,
    level: int,
    width: int,
    height: int,
    tile: int = 32,
    cache: int = 2048,
) -> Result:
    """Run `task` on a box, with a larger cache each time that a cluster does not fit."""
    right, down, diagonal = lattice.cell.astype(np.uint32)
    owned = (right | (diagonal << 1) | (down << 2)) << EDGES
    repeats = (1, WIDTH // lattice.period + 2)
    while True:
        tiles = Tiles(
            field,
            level,
            width,
            height,
            along_rows=np.ascontiguousarray(np.tile(owned, repeats)),
            along_columns=np.ascontiguousarray(np.tile(owned.T, repeats)),
            diagonals=bool(diagonal.any()),
            tile_bits=int(math.log2(tile)),
            side_bits=int(math.log2(cache)),
            cells=np.empty(cache**2, np.uint16),
            corners=np.full(cache**2 // (WIDTH * tile), -1, np.int64),
            queue=np.empty(cache**2 // 2, np.int64),
            owned=np.empty(_SPARE + WIDTH, np.uint32),
        )
        try:
            return task(tiles)
        except CacheTooSmall:
            cache *= 2


@inline
def _owned(tiles: Tiles, x: Lanes, y: Lanes, edges: Lanes) -> Lanes:
    """For 32 sites: their own edges, which are open, and their own colour. -1 is outside."""
    right, down, diagonal, mark = site_words(tiles.field, x, y)
    P = tiles.field.P
    closed = (at_least(right, P) & 1) | (at_least(diagonal, P) & 2) | (at_least(down, P) & 4)
    leaves = (at_least(x, tiles.width - 1) & 3) | (at_least(y, tiles.height - 1) & 6)
    outside = at_least(x, tiles.width) | at_least(y, tiles.height)
    white = at_least(mark, tiles.level) & (BLACK if tiles.level < 2**32 else 0)
    return (closed | leaves | (outside & 7) | white) ^ (edges | BLACK | 7)


@stage
def _draw(tiles: Tiles, corner: int, start: int) -> None:
    x0, y0, rows = corner & (ROW - 1), corner >> 32, 1 << tiles.tile_bits
    owned, period = tiles.owned, len(tiles.along_rows)
    xs, x_phase, y_phase = count_from(x0), x0 % period, (y0 - 1) % period
    for row in range(rows + 1):
        edges = load(tiles.along_rows[u64(y_phase)], x_phase)
        store(owned, row * _PITCH + WIDTH, _owned(tiles, xs, spread(y0 - 1 + row), edges))
        y_phase = y_phase + 1 if y_phase + 1 < period else 0
    for first in range(0, rows + 1, WIDTH):
        edges = load(tiles.along_columns[(x0 - 1) % period], (y0 - 1 + first) % period)
        store(owned, _SPARE, _owned(tiles, spread(x0 - 1), count_from(y0 - 1 + first), edges))
        for i in range(min(WIDTH, rows + 1 - first)):
            owned[u64((first + i) * _PITCH + WIDTH - 1)] = owned[u64(_SPARE + i)]

    both = 1 + (1 << EDGES)
    for row in range(rows):
        at = (row + 1) * _PITCH + WIDTH
        west, north_west = load(owned, at - 1) & both, load(owned, at - _PITCH - 1) & (2 * both)
        cell = load(owned, at) | (
            (west | north_west | (load(owned, at - _PITCH) & (4 * both))) << 3
        )
        cell = cell & ((cell >> EDGES) | ~_OPEN)
        alone = at_least(0, cell & _OPEN)
        store(tiles.cells, start + row * WIDTH, cell | (alone & (KNOWN | ALONE)))


@inline
def _address(tiles: Tiles, site: int) -> Any:
    """Cells lie in strips of 32 columns, so each tile is contiguous."""
    wrap = (1 << tiles.side_bits) - 1
    return u64(
        ((site & wrap & -WIDTH) << tiles.side_bits) | (((site >> 32) & wrap) * WIDTH) | (site & 31)
    )


@inline
def _drawn(tiles: Tiles, site: int) -> Any:
    """The address of a site's cell, with its tile in the cache."""
    address, size_bits = _address(tiles, site), u64(tiles.tile_bits + 5)
    slot, corner = address >> size_bits, site & ~(((ROW << tiles.tile_bits) - ROW) | (WIDTH - 1))
    if tiles.corners[slot] != corner:
        tiles.corners[slot] = corner
        _draw(tiles, corner, np.int64(slot << size_bits))
    return address


@inline
def flood(tiles: Tiles, seed: int) -> int:
    """Colour the cluster of a site. Its sites, some twice, fill the queue up to the result.

    After an eviction part of the cluster may be KNOWN already; that part gives the colour.
    The result is -1 if the cluster does not fit.
    """
    cells, queue = tiles.cells, tiles.queue
    queue[0], head, tail, first = seed, 0, 1, 2**62
    while head < tail:
        site, back = queue[u64(head)] & (2**_CAME_FROM - 1), queue[u64(head)] >> _CAME_FROM
        queue[u64(head)] = site
        head += 1
        address = _drawn(tiles, site)
        cell = np.int64(cells[address])
        cells[address] = cell & ~_OPEN
        first = min(first, (0 if cell & KNOWN else 2 * site + 2) + (cell & BLACK != 0))
        onward = cell & ~back
        for k in range(6):  # every neighbour is written, and kept if the edge is open
            if tiles.diagonals or k % 3 != 1:
                queue[u64(tail)] = site + DIRECTIONS[k] + (1 << (_CAME_FROM + (k + 3) % 6))
                tail += (onward >> k) & 1
        if tail + 7 > len(queue):
            return -1
    if not _fits(tiles, tail):
        return -1
    for i in range(tail):
        address = _address(tiles, queue[i])
        cells[address] = (cells[address] & ~BLACK) | KNOWN | (BLACK * (first & 1))
    return tail


@inline
def _fits(tiles: Tiles, count: int) -> bool:
    """Whether the queued sites are so close that none of their tiles evicted another."""
    reach, seed = (1 << (tiles.side_bits - 1)) - WIDTH, tiles.queue[0]
    for i in range(reach, count):  # the i-th site is at most i steps away
        site = tiles.queue[i]
        if max(abs((site >> 32) - (seed >> 32)), abs(site % ROW - seed % ROW)) > reach:
            return False
    return True


@inline
def cell_at(tiles: Tiles, site: int) -> Any:
    return np.int64(tiles.cells[_drawn(tiles, site)])
