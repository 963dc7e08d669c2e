"""The interface walk: is there a black crossing at one fixed level?

To cross from left to right, start at the top of the left side and keep the left hand on the
boundary of the black sites attached to that side. The hand traces a curve that no black edge
crosses. If it leaves through the bottom it blocks every crossing; if it reaches the right
side, the walk is one. From top to bottom, the mirror image does the same.
"""

import functools
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dacnb.kernels.bits import Int64s, choose, u64
from dacnb.kernels.field import Field
from dacnb.kernels.jit import check, inline, kernel
from dacnb.kernels.walk.tiles import (
    BLACK,
    DIRECTIONS,
    EDGES,
    KNOWN,
    ROW,
    CacheTooSmall,
    Tiles,
    cell_at,
    flood,
    with_tiles,
)
from dacnb.lattices import Box, Lattice, Rectangle, Run
from dacnb.lattices.box import Crossings

_NO, _YES, _UNFINISHED, _OVERFLOW = range(4)
_ENTERING = -1
"""In place of a direction: the walk is looking for the next black site of its first side."""
_DIRECTIONS = np.array(DIRECTIONS, np.int64)
STEPS_PER_CALL = 2**21
BORDER_PER_CALL = 2**13


class Course(NamedTuple):
    """A rectangle to cross, in coordinates u (along the crossing) and v (across it)."""

    u0: int
    u1: int
    v0: int
    v1: int
    u_shift: int
    """0 if u is x, 32 if it is y."""
    turns: NDArray[np.uint8]
    """turns[8 * edges + k]: the first direction after k that is among the bits of `edges`."""


def upper(run: Run, field: Field, stop: threading.Event | None) -> Crossings:
    return crossings(run.on, run.box, field, run.level, True, stop)


def lower(run: Run, field: Field, stop: threading.Event | None) -> Crossings:
    return crossings(run.on, run.box, field, run.level, False, stop)


def escaped(run: Run, field: Field, stop: threading.Event | None) -> tuple[bool]:
    return (escapes(run.on, run.box, field, stop),)


def crossings(
    lattice: Lattice,
    box: Box,
    field: Field,
    level: int,
    lengthwise: bool,
    stop: threading.Event | None = None,
    *,
    tile: int = 32,
    cache: int = 2048,
) -> Crossings:
    """Whether (a, d) are below the level if `lengthwise`, and otherwise whether (b, c) are."""

    def task(tiles: Tiles) -> Crossings:
        escaped = _escapes(tiles, box, stop)
        R = _crosses(tiles, box.R, lengthwise, stop)
        return Crossings(R, _crosses(tiles, box.S, not lengthwise, stop), escaped)

    return with_tiles(task, lattice, field, level, 2 * box.L, box.L, tile, cache)


def escapes(lattice: Lattice, box: Box, field: Field, stop: threading.Event | None = None) -> bool:
    """The event F alone, from the clusters of the outermost ring."""
    return with_tiles(lambda tiles: _escapes(tiles, box, stop), lattice, field, 0, 2 * box.L, box.L)


def _escapes(tiles: Tiles, box: Box, stop: threading.Event | None) -> bool:
    columns, rows = np.arange(2 * box.L, dtype=np.int64), ROW * np.arange(box.L, dtype=np.int64)
    ring = np.concatenate([columns, rows + columns[-1], columns + rows[-1], rows])
    for start in range(0, len(ring), BORDER_PER_CALL):
        check(stop)
        if _outcome(_reach(tiles, ring[start : start + BORDER_PER_CALL], box.R)) == _YES:
            return True
    return False


def _crosses(tiles: Tiles, area: Rectangle, horizontal: bool, stop: threading.Event | None) -> bool:
    x0, x1, y0, y1 = area
    course = (
        Course(x0, x1, y0, y1, 0, _turns(+1))
        if horizontal
        else Course(y0, y1, x0, x1, 32, _turns(-1))
    )
    walker = np.array([y0 * ROW + x0, _ENTERING], np.int64)
    while (outcome := _outcome(_walk(tiles, course, walker, STEPS_PER_CALL))) == _UNFINISHED:
        check(stop)
    return outcome == _YES


def _outcome(code: int) -> int:
    if code == _OVERFLOW:
        raise CacheTooSmall
    return code


@functools.cache
def _turns(sense: int) -> NDArray[np.uint8]:
    def after(edges: int, k: int) -> int:
        return next((d for i in range(1, 7) if (edges >> (d := (k + sense * i) % 6)) & 1), 0)

    return np.array([after(edges, k) for edges in range(64) for k in range(8)], np.uint8)


@kernel
def _reach(tiles: Tiles, seeds: Int64s, area: Rectangle) -> int:
    """Whether the cluster of one of the seeds meets the area."""
    for seed in seeds:
        count = 0 if cell_at(tiles, seed) & KNOWN else flood(tiles, seed)
        if count < 0:
            return _OVERFLOW
        for site in tiles.queue[:count]:
            if area.x0 <= site % ROW < area.x1 and area.y0 <= site // ROW < area.y1:
                return _YES
    return _NO


@inline
def _coordinates(course: Course, site: int) -> tuple[int, int]:
    return (site >> course.u_shift) & (ROW - 1), (site >> (32 - course.u_shift)) & (ROW - 1)


@kernel
def _walk(tiles: Tiles, course: Course, walker: Int64s, steps: int) -> int:
    """Look at up to `steps` sites. The walker is a black site and the last direction tried."""
    site, direction = walker[0], walker[1]
    backwards, sideways = (5, 1) if course.u_shift else (3, ROW)
    edges = cell_at(tiles, site) >> EDGES
    for _ in range(steps):
        u, v = _coordinates(course, site)
        if direction == _ENTERING:
            if v == course.v1:
                return _NO
            target = site
        elif (course.u0 < u < course.u1 - 1) & (course.v0 < v < course.v1 - 1):
            direction = course.turns[u64(8 * edges + direction)]
            target = site + _DIRECTIONS[u64(direction)]
        else:  # on a side the hand must also sweep the directions without an edge
            direction = course.turns[8 * 63 + direction]
            target = site + _DIRECTIONS[direction]
            u, v = _coordinates(course, target)
            if u == course.u1 or v == course.v1:
                return _YES if u == course.u1 else _NO
            if u < course.u0 and direction == backwards:
                site, direction = site + sideways, _ENTERING
                continue
            if u < course.u0 or v < course.v0 or not (edges >> direction) & 1:
                continue

        cell = cell_at(tiles, target)
        if not cell & KNOWN:
            if flood(tiles, target) < 0:
                return _OVERFLOW
            cell = cell_at(tiles, target)
        if direction == _ENTERING:
            site, direction = (site, backwards) if cell & BLACK else (site + sideways, _ENTERING)
            edges = cell >> EDGES
        else:
            black = cell & BLACK
            site, edges = choose(black, target, site), choose(black, cell >> EDGES, edges)
            direction = choose(black, direction + 3 if direction < 3 else direction - 3, direction)
    walker[0], walker[1] = site, direction
    return _UNFINISHED
