"""Step two of the sweep: whiten dead ends.

A site with fewer than two black or grey neighbours lies inside no path, at any level of the
window. Finding such sites costs a few operations per 64, and leaves far fewer segments to unite.
"""

from dacnb.kernels.bits import NONE, ONE, Bits, tally, u64
from dacnb.kernels.jit import kernel, subroutine

PASSES = 6
"""How often to prune. Each time exposes new dead ends, but fewer than before."""


@kernel
def prune(black: Bits, grey: Bits, y0: int, edges: Bits, kept: Bits, spare: Bits) -> None:
    """Whiten dead ends in the rows from y0, except the first, the last and the columns `kept`."""
    rows, period = len(black), len(edges)
    for y in range(rows):
        for c in range(len(kept)):
            black[y, c] |= grey[y, c]
    for turn in range(PASSES):
        for i in range(1, rows - 1):
            y = rows - 1 - i if turn % 2 else i
            here, below = edges[(y0 + y) % period], edges[(y0 + y + 1) % period]
            _prune_row(black[y - 1], black[y], black[y + 1], here, below, kept, spare)
    for y in range(rows):
        for c in range(len(kept)):
            grey[y, c] &= black[y, c]
            black[y, c] ^= grey[y, c]


@subroutine
def _prune_row(
    up: Bits, row: Bits, down: Bits, here: Bits, below: Bits, kept: Bits, out: Bits
) -> None:
    r"""The first and last chunks are left alone, so that the loop has no special case.

    `here[k]` has the sites with an edge back against direction k, and `below[k]` likewise:

        2  1              up
         \ |
        0--o--0           row
           | \
           1  2           down
    """
    top = u64(63)
    for before in range(len(row) - 2):
        c, after = before + 1, before + 2
        west = ((row[c] << ONE) | (row[before] >> top)) & here[0, c]
        north_west = ((up[c] << ONE) | (up[before] >> top)) & here[2, c]
        east = ((row[c] & here[0, c]) >> ONE) | ((row[after] & here[0, after]) << top)
        south_east = ((down[c] & below[2, c]) >> ONE) | ((down[after] & below[2, after]) << top)
        once, twice = tally(up[c] & here[1, c], NONE, down[c] & below[1, c])
        once, twice = tally(once, twice, west)
        once, twice = tally(once, twice, north_west)
        once, twice = tally(once, twice, east)
        out[c] = tally(once, twice, south_east)[1] | kept[c]
    for v in range(len(row) - 2):
        row[v + 1] &= out[v + 1]
