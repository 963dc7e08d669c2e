"""Bond clusters, followed from tile to tile.

`gather` puts a cluster on the MEMBER boards, and lists their slots in the queue, some twice.
`release` takes it off again, and records that its sites are known.
"""

from dacnb.kernels.bits import lowest, u64
from dacnb.kernels.jit import inline
from dacnb.kernels.lanes import WIDTH, as_bits, slide, spread
from dacnb.kernels.walk.boards import Board, first_row, flood, outside, rows_of
from dacnb.kernels.walk.tiles import (
    BELOW,
    COLUMN,
    MEMBER,
    OWNED,
    PASSABLE,
    ROW,
    UNKNOWN,
    CacheTooSmall,
    Tiles,
    board,
    corner,
    open_edges,
    put,
    row,
    tile,
)

_BACK = -OWNED


@inline
def gather(tiles: Tiles, slot: int, seeds: Board) -> tuple[int, int, int]:
    """Follow the clusters of one or more sites of a tile.

    The result is the queue's length, the first site's x, and 1 if its mark is below the level.
    """
    i0, j0 = tiles.entries[u64(slot), COLUMN], tiles.entries[u64(slot), ROW]
    tiles.queue[0], head, count, member, first = slot, 1, 1, seeds, 2**62
    while True:
        member = flood(member, open_edges(tiles, slot), tiles.slants)
        put(tiles, slot, MEMBER, member)
        first = min(first, _first_member(tiles, slot))
        i, j = tiles.entries[u64(slot), COLUMN], tiles.entries[u64(slot), ROW]
        if max(abs(i - i0), abs(j - j0)) + 2 > tiles.side // 2 or count + 4 > len(tiles.queue):
            raise CacheTooSmall  # a further tile could evict one of this cluster's
        count = offer_to_neighbours(tiles, slot, MEMBER, member, count)
        if head == count:
            return count, (first & (2**32 - 1)) >> 1, first & 1
        slot, head = tiles.queue[u64(head)], head + 1
        member = board(tiles, slot, MEMBER)


@inline
def offer_to_neighbours(tiles: Tiles, slot: int, name: int, sites: Board, count: int) -> int:
    """Pass the sites on the rim to the tiles that own them. The result is the queue's length.

    Neighbours overlap: columns 30 and 31 here are columns 0 and 1 there.
    """
    i, j = tiles.entries[u64(slot), COLUMN], tiles.entries[u64(slot), ROW]
    rows = rows_of(sites)
    if as_bits(sites):
        count = _offer(tiles, tile(tiles, i + 1, j), name, sites >> OWNED, count)
    if as_bits(sites << (WIDTH - 1)):
        count = _offer(tiles, tile(tiles, i - 1, j), name, sites << OWNED, count)
    if rows >> u64(WIDTH - 1):
        count = _offer(tiles, tile(tiles, i, j + 1), name, slide(sites, _BACK, 0), count)
    if rows & u64(1):
        count = _offer(tiles, tile(tiles, i, j - 1), name, slide(sites, OWNED, 0), count)
    return count


@inline
def _offer(tiles: Tiles, slot: int, name: int, sites: Board, count: int) -> int:
    """Add sites to one board of a tile, and queue the tile if one of them is new."""
    before = board(tiles, slot, name)
    put(tiles, slot, name, before | sites)
    tiles.queue[u64(count)] = slot
    return count + (rows_of(sites & outside(before)) != 0)


@inline
def _first_member(tiles: Tiles, slot: int) -> int:
    """y, x and the BELOW bit of a tile's first member, as one number that sorts in row order."""
    y = first_row(board(tiles, slot, MEMBER))
    x = lowest(u64(row(tiles, slot, MEMBER, y)))
    x0, y0 = corner(tiles, slot)
    return ((y0 + y) << 32) | ((x0 + x) << 1) | ((row(tiles, slot, BELOW, y) >> x) & 1)


@inline
def release(tiles: Tiles, count: int, black: int) -> None:
    for slot in tiles.queue[:count]:
        others = outside(board(tiles, slot, MEMBER))
        put(tiles, slot, UNKNOWN, board(tiles, slot, UNKNOWN) & others)
        put(tiles, slot, PASSABLE, board(tiles, slot, PASSABLE) & (others | -black))
        put(tiles, slot, MEMBER, spread(0))
