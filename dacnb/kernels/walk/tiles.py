"""A box too large to hold. Its tiles are drawn when first read, and kept in a bounded cache.

Tile (i, j) owns the 30 x 30 sites from (30 i, 30 j) on. Its boards add a rim of one site all
round, so they hold every edge of the sites that it owns:

    r r r r r     r: the rim, owned by the neighbours
    r o o o r
    r o o o r     o: its own sites
    r r r r r

The cache is a torus: a tile evicts the one that lies a whole number of turns away.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from dacnb.errors import InputError
from dacnb.kernels.bits import Int64s, Uint32s, i64, pack, u64
from dacnb.kernels.field import Field, site_words
from dacnb.kernels.jit import inline, subroutine
from dacnb.kernels.lanes import WIDTH, as_bits, at_least, count_from, load, spread, store
from dacnb.kernels.walk.boards import FULL, Board, Edges, between, outside, rectangle
from dacnb.lattices import Drawing
from dacnb.lattices.grid import WELDED

OWNED = WIDTH - 2
EAST, SOUTH, SLANT, BELOW, UNKNOWN, PASSABLE, FENCE, MEMBER = WIDTH * np.arange(8)
SURE_EAST, SURE_SOUTH, SURE_SLANT, SAFE, TILE = WIDTH * np.arange(8, 13)
"""Where each board starts, among the TILE rows of a tile.

They are NumPy's integers, since numba would compile a function again for each of Python's.

EAST, SOUTH, SLANT  the open edges
BELOW               the sites whose own mark is below the level
UNKNOWN             the sites whose cluster may still have to be followed
PASSABLE            the sites that are black, or unknown
FENCE               the sites where a walk must stop and look round
MEMBER              the cluster that is being followed; empty in between
SURE_EAST, ...      on a strip, the edges that are open at its lower end too
SAFE                on a strip, the members that have the colour which the claim needs
"""
COLUMN, ROW, PHASE, PREPARED = range(4)
"""A tile's entries in `Tiles.entries`: i, j, its first row in `patterns`, and a flag."""
CACHE, LARGEST_CACHE = 128, 2048
Result = TypeVar("Result")


class CacheTooSmall(Exception):
    """One bond cluster does not fit in the cache."""


class Tiles(NamedTuple):
    field: Field
    level: int
    P_from: int
    """The density at a strip's lower end. Without a strip it is the field's P."""
    surely: bool
    """On a strip, whether black means surely black, rather than possibly black."""
    width: int
    height: int
    period: int
    slants: bool
    patterns: Uint32s
    """patterns[k, PHASE + y]: the sites of a tile's row y where the lattice has the edge k,
    and in patterns[3 + k] where that edge is welded."""
    side: int
    """The torus has side x side slots, a power of two."""
    entries: Int64s
    boards: Uint32s
    """The tile in slot k has the rows from k * TILE on."""
    queue: Int64s


def by_phase(cell: np.ndarray) -> np.ndarray:
    """Periodic values [..., y, x] as rows of 32 sites, so that a tile's rows follow its PHASE."""
    period = cell.shape[-1]
    x0, y, x = np.ogrid[:period, : period + WIDTH, :WIDTH]
    return cell[..., y % period, (x0 + x) % period].reshape(*cell.shape[:-2], -1, WIDTH)


@functools.cache
def _patterns(lattice: Drawing) -> Uint32s:
    return pack(by_phase(np.concatenate([lattice.present, lattice.states == WELDED])))[
        ..., 0
    ].astype(np.uint32, order="C")


def with_tiles(
    task: Callable[[Tiles], Result],
    lattice: Drawing,
    field: Field,
    width: int,
    height: int,
    level: int = 0,
    side: int | None = None,
    P_from: int | None = None,
    surely: bool = True,
) -> Result:
    """Run `task` on a box, with a larger cache each time that a cluster does not fit."""
    side = side or min(CACHE, 4 << (width // OWNED).bit_length())
    while True:
        rows = np.empty(side**2 * TILE + WIDTH, np.uint32)
        tiles = Tiles(
            field,
            level,
            field.P if P_from is None else P_from,
            surely,
            width,
            height,
            lattice.period,
            bool(lattice.present[2].any()),
            _patterns(lattice),
            side,
            entries=np.full((side**2, 4), -1, np.int64),
            boards=rows[-rows.ctypes.data % 64 // 4 :],  # each board on whole cache lines
            queue=np.empty(16 * side**2, np.int64),
        )
        try:
            return task(tiles)
        except CacheTooSmall:
            side *= 2
        if side > LARGEST_CACHE:
            raise InputError("a bond cluster is too large to follow; choose a p further below p_c")


@inline
def board(tiles: Tiles, slot: int, name: int) -> Board:
    return load(tiles.boards, slot * TILE + name)


@inline
def put(tiles: Tiles, slot: int, name: int, sites: Board) -> None:
    store(tiles.boards, slot * TILE + name, sites)


@inline
def row(tiles: Tiles, slot: int, name: int, y: int) -> int:
    return i64(tiles.boards[u64(slot * TILE + name + y)])


@inline
def corner(tiles: Tiles, slot: int) -> tuple[int, int]:
    """Where the site (0, 0) of a tile's boards lies in the box."""
    return OWNED * tiles.entries[u64(slot), COLUMN] - 1, OWNED * tiles.entries[u64(slot), ROW] - 1


@inline
def part(tiles: Tiles, slot: int, x0: int, x1: int, y0: int, y1: int) -> Board:
    """What a tile's boards hold of a rectangle of the box."""
    x, y = corner(tiles, slot)
    return rectangle(x0 - x, x1 - x, y0 - y, y1 - y)


@inline
def rim() -> Board:
    return outside(rectangle(1, OWNED + 1, 1, OWNED + 1))


@inline
def open_edges(tiles: Tiles, slot: int) -> Edges:
    return board(tiles, slot, EAST), board(tiles, slot, SOUTH), board(tiles, slot, SLANT)


@inline
def is_strip(tiles: Tiles) -> bool:
    return tiles.P_from < tiles.field.P


@inline
def sure_edges(tiles: Tiles, slot: int) -> Edges:
    east, south = board(tiles, slot, SURE_EAST), board(tiles, slot, SURE_SOUTH)
    return east, south, board(tiles, slot, SURE_SLANT)


@inline
def lattice_edges(tiles: Tiles, slot: int, welded: bool = False) -> Edges:
    at, k, patterns = tiles.entries[u64(slot), PHASE], 3 * welded, tiles.patterns
    return load(patterns[k], at), load(patterns[k + 1], at), load(patterns[k + 2], at)


@inline
def tile(tiles: Tiles, i: int, j: int) -> int:
    """The slot of tile (i, j), which is drawn unless it is there."""
    wrap = tiles.side - 1
    slot = (j & wrap) * tiles.side + (i & wrap)
    if (tiles.entries[u64(slot), COLUMN] != i) | (tiles.entries[u64(slot), ROW] != j):
        _draw(tiles, slot, i, j)
    return slot


@inline
def owner(tiles: Tiles, x: int, y: int) -> tuple[int, int, int]:
    """The slot of the tile that owns a site, and the site's place on its boards."""
    i, j = i64(u64(x) // u64(OWNED)), i64(u64(y) // u64(OWNED))
    return tile(tiles, i, j), x + 1 - OWNED * i, y + 1 - OWNED * j


@inline
def _fit_to_lattice(tiles: Tiles, slot: int, east: int, present: Edges, welds: Edges) -> None:
    """On the three boards from `east` on, open the welds and close the edges that are absent."""
    south, slant = east + WIDTH, east + 2 * WIDTH
    put(tiles, slot, east, (board(tiles, slot, east) | welds[0]) & present[0])
    put(tiles, slot, south, (board(tiles, slot, south) | welds[1]) & present[1])
    put(tiles, slot, slant, (board(tiles, slot, slant) | welds[2]) & present[2])


@subroutine
def _draw(tiles: Tiles, slot: int, i: int, j: int) -> None:
    entry, period = tiles.entries[slot], tiles.period
    entry[COLUMN], entry[ROW], entry[PREPARED] = i, j, False
    x0, y0 = corner(tiles, slot)
    entry[PHASE] = (x0 % period) * (period + WIDTH) + y0 % period

    rows, P, xs = tiles.boards[slot * TILE :], tiles.field.P, count_from(x0)
    for y in range(min(WIDTH, tiles.height - y0)):
        east, south, slant, mark = site_words(tiles.field, xs, spread(y0 + y))
        rows[u64(EAST + y)] = ~as_bits(at_least(east, P))
        rows[u64(SOUTH + y)] = ~as_bits(at_least(south, P))
        rows[u64(SLANT + y)] = ~as_bits(at_least(slant, P))
        rows[u64(BELOW + y)] = ~as_bits(at_least(mark, tiles.level))
        if is_strip(tiles):
            rows[u64(SURE_EAST + y)] = ~as_bits(at_least(east, tiles.P_from))
            rows[u64(SURE_SOUTH + y)] = ~as_bits(at_least(south, tiles.P_from))
            rows[u64(SURE_SLANT + y)] = ~as_bits(at_least(slant, tiles.P_from))
    if tiles.level > FULL:  # the level 1 does not fit in a lane
        put(tiles, slot, BELOW, spread(FULL))

    box = part(tiles, slot, 0, tiles.width, 0, tiles.height)
    present = between(box, lattice_edges(tiles, slot))
    welds = lattice_edges(tiles, slot, True)
    _fit_to_lattice(tiles, slot, EAST, present, welds)
    if is_strip(tiles):
        _fit_to_lattice(tiles, slot, SURE_EAST, present, welds)
    put(tiles, slot, UNKNOWN, spread(FULL))
    put(tiles, slot, PASSABLE, spread(FULL))
    put(tiles, slot, MEMBER, spread(0))
