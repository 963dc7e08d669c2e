"""The colours of one bond cluster on a strip of densities; dacnb/model/strips.py defines them.

The cluster has been gathered at the strip's upper end. An edge of it is *doubtful* if it is closed
at the lower end. Without one, the cluster has the colour of its first site, as at a single p.

Call a site a *spoiler* if its own mark is against the claim: white for an upper bound, and black
for a lower one. A site has no spoiler among its candidates exactly if its smaller cluster has a
site before the cluster's first spoiler. So one more flood finds all those *safe* sites: it starts
from the sites before that spoiler, and uses the edges that are open at the lower end.
"""

from dacnb.kernels.bits import lowest, u64
from dacnb.kernels.jit import inline, subroutine
from dacnb.kernels.lanes import spread
from dacnb.kernels.walk.boards import FULL, Board, first_row, flood, outside, rows_of
from dacnb.kernels.walk.floods import offer_to_neighbours
from dacnb.kernels.walk.tiles import (
    BELOW,
    MEMBER,
    PASSABLE,
    SAFE,
    UNKNOWN,
    CacheTooSmall,
    Tiles,
    board,
    corner,
    open_edges,
    part,
    put,
    rim,
    row,
    sure_edges,
)


@inline
def doubtful(tiles: Tiles, slot: int) -> Board:
    """The sites that own a doubtful edge."""
    east, south, slant = open_edges(tiles, slot)
    sure_east, sure_south, sure_slant = sure_edges(tiles, slot)
    return (east ^ sure_east) | (south ^ sure_south) | (slant ^ sure_slant)


@inline
def is_in_doubt(tiles: Tiles, count: int) -> bool:
    """Whether the gathered cluster has a doubtful edge."""
    found = spread(0)
    for slot in tiles.queue[:count]:
        found = found | (board(tiles, slot, MEMBER) & doubtful(tiles, slot))
    return rows_of(found) != 0


@inline
def _first_spoiler(tiles: Tiles, count: int) -> tuple[int, int]:
    """Return the y and x of the first spoiler, or a place below the box if there is none."""
    first = tiles.height << 32  # y and x as one number, which sorts in row order
    for slot in tiles.queue[:count]:
        below = board(tiles, slot, BELOW)
        spoilers = board(tiles, slot, MEMBER) & (outside(below) if tiles.surely else below)
        if rows_of(spoilers):
            put(tiles, slot, SAFE, spoilers)  # only to read one row of it
            y = first_row(spoilers)
            x = lowest(u64(row(tiles, slot, SAFE, y)))
            x0, y0 = corner(tiles, slot)
            first = min(first, ((y0 + y) << 32) | (x0 + x))
    return first >> 32, first & FULL


@inline
def _flood_safe_sites(tiles: Tiles, count: int) -> None:
    """The tiles that have to be flooded again are queued behind those of the cluster."""
    y, x = _first_spoiler(tiles, count)
    for slot in tiles.queue[:count]:
        earlier = part(tiles, slot, 0, tiles.width, 0, y) | part(tiles, slot, 0, x, y, y + 1)
        put(tiles, slot, SAFE, board(tiles, slot, MEMBER) & earlier)

    head, end = 0, count
    while head < end:
        if end + 4 > len(tiles.queue):
            raise CacheTooSmall
        slot = tiles.queue[u64(head)]
        head += 1
        safe = board(tiles, slot, SAFE)
        if rows_of(safe):
            safe = flood(safe, sure_edges(tiles, slot), tiles.slants)
            put(tiles, slot, SAFE, safe)
            end = offer_to_neighbours(tiles, slot, SAFE, safe, end)


@subroutine
def release_by_candidates(tiles: Tiles, count: int) -> None:
    """Like `floods.release`, with a colour for each site."""
    _flood_safe_sites(tiles, count)
    for slot in tiles.queue[:count]:
        # A site may be safe without its copy on a neighbour's rim, so rims stay unknown.
        others = outside(board(tiles, slot, MEMBER)) | rim()
        safe = board(tiles, slot, SAFE)
        black = safe if tiles.surely else outside(safe)
        put(tiles, slot, UNKNOWN, board(tiles, slot, UNKNOWN) & others)
        put(tiles, slot, PASSABLE, board(tiles, slot, PASSABLE) & (others | black))
        put(tiles, slot, MEMBER, spread(0))
