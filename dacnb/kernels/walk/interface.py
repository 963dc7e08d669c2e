"""Is there a black crossing at one fixed level? Walk along the interface and see.

To cross from left to right, start at the top of the left side and keep the left hand on the
boundary of the black sites attached to that side. The hand traces a curve that no black edge
crosses. If it leaves through the bottom it blocks every crossing; if it reaches the right
side, the walk is one. From top to bottom, the mirror image does the same.

The walker is a black site and a direction. At each move its hand turns on from that direction
to the next black neighbour; the walker steps there, and the hand points back.
"""

import functools
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dacnb.box import Box, Outcome, Rectangle
from dacnb.kernels.bits import Int64s, choose, i64, rotated, u64
from dacnb.kernels.field import Field
from dacnb.kernels.jit import check, inline, kernel, subroutine
from dacnb.kernels.lanes import WIDTH, count_from, equal
from dacnb.kernels.walk.boards import flood, outside, possible_firsts, without_dead_ends
from dacnb.kernels.walk.floods import gather, release
from dacnb.kernels.walk.reach import escapes
from dacnb.kernels.walk.strips import doubtful, is_in_doubt, release_by_candidates
from dacnb.kernels.walk.tiles import (
    BELOW,
    FENCE,
    PASSABLE,
    PHASE,
    PREPARED,
    TILE,
    UNKNOWN,
    Tiles,
    board,
    by_phase,
    corner,
    is_strip,
    lattice_edges,
    open_edges,
    owner,
    part,
    put,
    rim,
    row,
    with_tiles,
)
from dacnb.lattices import Drawing

LOOKS_PER_CALL = 2**17
PRUNINGS = 8
_NO, _YES, _UNFINISHED = range(3)
_ENTERING = -1
"""In place of a direction: the walk is looking for the next black site of its first side."""
_DX, _DY, _BIT = np.array([(1, 1, 0, -1, -1, 0), (0, 1, 1, 0, -1, -1), (4, 6, 5, 2, 0, 1)])
"""The six directions, clockwise from east. A neighbourhood has a bit for each:

    0 1 .
    2 . 4
    . 5 6
"""
_HOODS = 128
_MOVES = 6 * _HOODS


class Course(NamedTuple):
    area: Rectangle
    horizontal: bool
    ways: NDArray[np.uint8]
    """The neighbourhood of each site in the lattice, laid out by phase."""
    moves: NDArray[np.int16]
    """Three tables, by 128 * direction + black neighbourhood: dx, dy and 128 * the way back."""


def crossings(
    lattice: Drawing,
    box: Box,
    field: Field,
    level: int,
    lengthwise: bool,
    stop: threading.Event | None = None,
    *,
    side: int | None = None,
    P_from: int | None = None,
) -> Outcome:
    """Whether (a, d) are below the level if `lengthwise`, and otherwise whether (b, c) are.

    On the strip from `P_from` to the field's P, the first two are crossings by surely black sites,
    and the other two by possibly black ones.
    """

    def crosses(area: Rectangle, horizontal: bool) -> bool:
        course = Course(area, horizontal, _ways(lattice), _moves(+1 if horizontal else -1))

        def task(tiles: Tiles) -> bool:
            walker = np.array([area.x0, area.y0, _ENTERING, 0], np.int64)
            while (outcome := _walk(tiles, course, walker, LOOKS_PER_CALL)) == _UNFINISHED:
                check(stop)
            return outcome == _YES

        return with_tiles(task, lattice, field, 2 * box.L, box.L, level, side, P_from, lengthwise)

    escaped = escapes(lattice, box, field, stop, side=side)
    return Outcome(crosses(box.R, lengthwise), crosses(box.S, not lengthwise), escaped)


@functools.cache
def _ways(lattice: Drawing) -> NDArray[np.uint8]:
    east, south, slant = lattice.present
    ends = [np.roll(edge, (_DY[k], _DX[k]), (0, 1)) for k, edge in enumerate((east, slant, south))]
    return (
        by_phase(np.tensordot(1 << _BIT, [east, slant, south, *ends], 1)).astype(np.uint8).ravel()
    )


@functools.cache
def _moves(sense: int) -> NDArray[np.int16]:
    def move(direction: int, hood: int) -> tuple[int, int, int]:
        turns = ((direction + sense * i) % 6 for i in range(1, 7))
        k = next((k for k in turns if (hood >> _BIT[k]) & 1), 0)
        return _DX[k], _DY[k], _HOODS * ((k + 3) % 6)

    return np.array([move(*divmod(i, _HOODS)) for i in range(_MOVES)], np.int16).T.ravel()


@subroutine
def _prepare(tiles: Tiles, slot: int, area: Rectangle) -> None:
    """Colour most clusters of a tile at once, whiten dead ends, and put up the fence.

    A cluster's colour is plain if it avoids the rim and all its possible first sites agree. On a
    strip, it must also have no doubtful edge.
    """
    edges, below = open_edges(tiles, slot), board(tiles, slot, BELOW)
    firsts = possible_firsts(edges)
    unsure = rim() | doubtful(tiles, slot) if is_strip(tiles) else rim()
    may_be_black = flood((firsts & below) | unsure, edges, tiles.slants)
    may_be_white = flood((firsts & outside(below)) | unsure, edges, tiles.slants)
    put(tiles, slot, UNKNOWN, board(tiles, slot, UNKNOWN) & may_be_black & may_be_white)

    fence = rim() | outside(part(tiles, slot, area.x0 + 1, area.x1 - 1, area.y0 + 1, area.y1 - 1))
    passable = board(tiles, slot, PASSABLE) & may_be_black
    for _ in range(PRUNINGS):
        passable = without_dead_ends(passable, lattice_edges(tiles, slot), fence, tiles.slants)
    put(tiles, slot, PASSABLE, passable)
    put(tiles, slot, FENCE, fence)
    tiles.entries[slot, PREPARED] = True


@inline
def _look(tiles: Tiles, area: Rectangle, x: int, y: int) -> tuple[int, int]:
    """The slot of a site's owner, and 1 if the walker may step on the site."""
    slot, x, y = owner(tiles, x, y)
    if not tiles.entries[u64(slot), PREPARED]:
        _prepare(tiles, slot, area)
    if ((row(tiles, slot, UNKNOWN, y) & row(tiles, slot, PASSABLE, y)) >> x) & 1:
        count, _, black = gather(tiles, slot, equal(count_from(0), y) & (1 << x))
        if not (is_strip(tiles) and is_in_doubt(tiles, count)):
            release(tiles, count, black)
            return slot, black
        release_by_candidates(tiles, count)
    return slot, (row(tiles, slot, PASSABLE, y) >> x) & 1


@inline
def _roam(tiles: Tiles, course: Course, slot: int, x: int, y: int, k: int) -> tuple[int, ...]:
    """Move inside one tile, until the hand points at an unknown site or at the fence.

    The result is the walker, and that site.
    """
    x0, y0 = corner(tiles, slot)
    rows, moves = tiles.boards[u64(slot * TILE) :], course.moves
    ways = course.ways[u64(tiles.entries[u64(slot), PHASE] * WIDTH + 1) :]
    left, y, back = x - x0 - 1, y - y0, k * _HOODS
    while True:
        above, here = rows[u64(PASSABLE - 1 + y)], rows[u64(PASSABLE + y)]
        below = rows[u64(PASSABLE + 1 + y)]
        hood = ((above >> left) & 0b11) | (rotated(here, left - 2) & 0b10100)
        hood = (hood | (rotated(below, left - 4) & 0b1100000)) & ways[u64(y * WIDTH + left)]
        move = u64(back | hood)
        next_left, next_y = left + moves[move], y + moves[move + u64(_MOVES)]
        back = i64(moves[move + u64(2 * _MOVES)])
        if ((rows[u64(UNKNOWN + next_y)] | rows[u64(FENCE + next_y)]) >> (next_left + 1)) & 1:
            return x0 + left + 1, y0 + y, _opposite(back >> 7), x0 + next_left + 1, y0 + next_y
        left, y = next_left, next_y


@inline
def _opposite(k: int) -> int:
    return k + 3 if k < 3 else k - 3


@kernel
def _walk(tiles: Tiles, course: Course, walker: Int64s, looks: int) -> int:
    """Go on from `walker`, which is (x, y, direction, slot), and look at up to so many sites."""
    (x, y, k, slot), area, horizontal = walker, course.area, course.horizontal
    turn, backwards = (1, 3) if horizontal else (5, 5)
    for _ in range(looks):
        if k == _ENTERING:
            if x == area.x1 or y == area.y1:
                return _NO
            to_x, to_y = x, y
        elif (area.x0 < x < area.x1 - 1) & (area.y0 < y < area.y1 - 1):
            x, y, k, to_x, to_y = _roam(tiles, course, slot, x, y, k)
        else:  # on a side the hand must also sweep the directions without an edge
            k = (k + turn) % 6
            to_x, to_y = x + _DX[k], y + _DY[k]
            if to_x == area.x1 if horizontal else to_y == area.y1:
                return _YES
            if to_x == area.x1 or to_y == area.y1:
                return _NO
            if to_x < area.x0 or to_y < area.y0:
                if k == backwards:
                    x, y, k = x + (not horizontal), y + horizontal, _ENTERING
                continue
            if not _has_edge(tiles, course, slot, x, y, k):
                continue

        there, black = _look(tiles, area, to_x, to_y)
        if k != _ENTERING:
            x, y = choose(black, to_x, x), choose(black, to_y, y)
            slot, k = choose(black, there, slot), choose(black, _opposite(k), k)
        elif black:
            slot, k = there, backwards
        else:
            x, y = x + (not horizontal), y + horizontal
    walker[0], walker[1], walker[2], walker[3] = x, y, k, slot
    return _UNFINISHED


@inline
def _has_edge(tiles: Tiles, course: Course, slot: int, x: int, y: int, k: int) -> int:
    x0, y0 = corner(tiles, slot)
    hood = course.ways[u64((tiles.entries[u64(slot), PHASE] + y - y0) * WIDTH + x - x0)]
    return (hood >> _BIT[u64(k)]) & 1
