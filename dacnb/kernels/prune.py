"""Between stages one and two of the sweep: whiten dead ends.

A site with fewer than two black or grey neighbours lies inside no path, at any level of the
window. Finding such sites costs a few operations per 64, and leaves far fewer runs to unite.
"""

from typing import Any

from dacnb.kernels.bits import NONE, ONE, Words, u64
from dacnb.kernels.jit import inline, kernel, stage

PASSES = 6
"""Each pass exposes new dead ends, but fewer than the one before."""


@kernel
def prune(black: Words, grey: Words, y0: int, edges: Words, kept: Words, spare: Words) -> None:
    """Whiten dead ends in the rows from y0, except the first, the last and the columns `kept`."""
    rows, period = len(black), len(edges)
    for y in range(rows):
        for w in range(len(kept)):
            black[y, w] |= grey[y, w]
    for turn in range(PASSES):
        for i in range(1, rows - 1):
            y = rows - 1 - i if turn % 2 else i
            here, below = edges[(y0 + y) % period], edges[(y0 + y + 1) % period]
            _prune_row(black[y - 1], black[y], black[y + 1], here, below, kept, spare)
    for y in range(rows):
        for w in range(len(kept)):
            grey[y, w] &= black[y, w]
            black[y, w] ^= grey[y, w]


@inline
def _tally(once: Any, twice: Any, neighbours: Any) -> tuple[Any, Any]:
    return once | neighbours, twice | once & neighbours


@stage
def _prune_row(
    up: Words, row: Words, down: Words, here: Words, below: Words, kept: Words, out: Words
) -> None:
    """The first and last words are left alone, so that the loop has no special case."""
    top = u64(63)
    for v in range(len(row) - 2):
        w, x = v + 1, v + 2
        once, twice = up[w] & here[1, w], NONE
        once, twice = _tally(once, twice, down[w] & below[1, w])
        once, twice = _tally(once, twice, (row[w] << ONE | row[v] >> top) & here[0, w])
        once, twice = _tally(once, twice, (up[w] << ONE | up[v] >> top) & here[2, w])
        once, twice = _tally(
            once, twice, (row[w] & here[0, w]) >> ONE | (row[x] & here[0, x]) << top
        )
        south_east = (down[w] & below[2, w]) >> ONE | (down[x] & below[2, x]) << top
        out[w] = twice | once & south_east | kept[w]
    for v in range(len(row) - 2):
        row[v + 1] &= out[v + 1]
