"""How deep do the bond clusters that touch the edge of a half-plane reach?"""

import threading

import numpy as np

from dacnb.kernels.bits import Int64s
from dacnb.kernels.field import Field
from dacnb.kernels.jit import check, kernel
from dacnb.kernels.walk.tiles import (
    ALONE,
    KNOWN,
    ROW,
    CacheTooSmall,
    Tiles,
    cell_at,
    flood,
    with_tiles,
)
from dacnb.lattices import Lattice, Run

_HEIGHT = 2**20
_SITES_PER_CALL = 2**15


def histogram(run: Run, field: Field, stop: threading.Event | None) -> tuple[int, ...]:
    return depths(run.on, field, run.L, stop)


def depths(
    lattice: Lattice, field: Field, length: int, stop: threading.Event | None = None
) -> tuple[int, ...]:
    """Entry d counts the clusters of [0, length) x [0, inf) that meet row 0 and end in row d."""

    def task(tiles: Tiles) -> tuple[int, ...]:
        counts = np.zeros(2**tiles.side_bits, np.int64)
        for x in range(0, length, _SITES_PER_CALL):
            check(stop)
            if not _count(tiles, x, min(x + _SITES_PER_CALL, length), counts):
                raise CacheTooSmall
        return tuple(np.trim_zeros(counts, "b").tolist())

    shallow = 0.6 * lattice.p_c * 2**32 > field.P
    return with_tiles(task, lattice, field, 0, length, _HEIGHT, tile=4 if shallow else 16)


@kernel
def _count(tiles: Tiles, x0: int, x1: int, counts: Int64s) -> bool:
    for x in range(x0, x1):
        cell = cell_at(tiles, x)
        if cell & ALONE:
            counts[0] += 1
        elif not cell & KNOWN:
            size, last = flood(tiles, x), 0
            if size < 0:
                return False
            for site in tiles.queue[:size]:
                last = max(last, site)
            counts[last // ROW] += 1
    return True
