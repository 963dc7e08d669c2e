"""How far do the bond clusters that touch a line reach? No colour is needed for that."""

import threading

import numpy as np

from dacnb.box import Box, Rectangle
from dacnb.kernels.bits import Int64s, highest, i64, lowest, popcount, u64
from dacnb.kernels.field import Field
from dacnb.kernels.jit import check, kernel
from dacnb.kernels.lanes import WIDTH
from dacnb.kernels.walk.boards import outside, rectangle, rows_of
from dacnb.kernels.walk.floods import gather, release
from dacnb.kernels.walk.tiles import (
    EAST,
    MEMBER,
    OWNED,
    SLANT,
    SOUTH,
    UNKNOWN,
    Tiles,
    board,
    corner,
    part,
    rim,
    row,
    tile,
    with_tiles,
)
from dacnb.lattices import Drawing

_TILES_PER_CALL = 256


def escapes(
    lattice: Drawing,
    box: Box,
    field: Field,
    stop: threading.Event | None = None,
    *,
    side: int | None = None,
) -> bool:
    """The event F, from the clusters of the outermost ring."""
    right, bottom = (2 * box.L - 1) // OWNED, (box.L - 1) // OWNED
    ring = [(i, j) for j in {0, bottom} for i in range(right + 1)]
    ring += [(i, j) for i in {0, right} for j in range(1, bottom)]

    def task(tiles: Tiles) -> bool:
        for start in range(0, len(ring), _TILES_PER_CALL):
            check(stop)
            if _ring_meets(tiles, np.array(ring[start : start + _TILES_PER_CALL], np.int64), box.R):
                return True
        return False

    return with_tiles(task, lattice, field, 2 * box.L, box.L, side=side or 32)


@kernel
def _ring_meets(tiles: Tiles, ring: Int64s, area: Rectangle) -> bool:
    x0, x1, y0, y1 = area
    for k in range(len(ring)):
        slot = tile(tiles, ring[k, 0], ring[k, 1])
        within = part(tiles, slot, 1, tiles.width - 1, 1, tiles.height - 1)
        seeds = part(tiles, slot, 0, tiles.width, 0, tiles.height) & outside(within | rim())
        seeds = seeds & board(tiles, slot, UNKNOWN)
        count = gather(tiles, slot, seeds)[0] if rows_of(seeds) else 0
        for each in tiles.queue[:count]:
            if rows_of(board(tiles, each, MEMBER) & part(tiles, each, x0, x1, y0, y1)):
                return True
        release(tiles, count, i64(0))
    return False


def depths(
    lattice: Drawing, field: Field, length: int, stop: threading.Event | None = None
) -> tuple[int, ...]:
    """Entry d counts the clusters of [0, length) x [0, inf) that meet row 0 and end in row d."""

    def task(tiles: Tiles) -> Int64s:
        counts, columns = np.zeros(tiles.side * OWNED, np.int64), (length - 1) // OWNED + 1
        for start in range(0, columns, _TILES_PER_CALL):
            check(stop)
            _count_depths(tiles, start, min(start + _TILES_PER_CALL, columns), counts)
        return np.trim_zeros(counts, "b")

    # Far from p_c a few rows are enough, which shows when no cluster ends in the last of them.
    for height in (12, 2**20) if lattice.closeness(field.P) < 0.3 else (2**20,):
        counts = with_tiles(task, lattice, field, length, height, side=32)
        if len(counts) < height:
            break
    return tuple(counts.tolist())


@kernel
def _count_depths(tiles: Tiles, i0: int, i1: int, counts: Int64s) -> None:
    """Count each cluster's depth at its first site. The line is row 1 of the boards."""
    for i in range(i0, i1):
        home = tile(tiles, i, i64(0))
        line = ((1 << min(OWNED, tiles.width - OWNED * i)) - 1) << 1
        east, downward = row(tiles, home, EAST, 1), row(tiles, home, SOUTH, 1)
        alone = line & ~(east | (east << 1) | downward | row(tiles, home, SLANT, 1))
        counts[0] += popcount(u64(alone))
        while True:
            x = lowest(u64(line & ~alone & row(tiles, home, UNKNOWN, 1)))
            if x >= WIDTH:
                break
            (count, first_x, _), last = gather(tiles, home, rectangle(x, x + 1, 1, 2)), 0
            for slot in tiles.queue[:count]:
                y = highest(rows_of(board(tiles, slot, MEMBER)))
                last = max(last, corner(tiles, slot)[1] + y)
            counts[last] += first_x == OWNED * i + x - 1
            release(tiles, count, i64(0))
