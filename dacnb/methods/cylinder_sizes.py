"""How large a cylinder to solve, and how long that takes. All of it is known before the work.

Time and memory are in proportion to the number of *moves*, the entries of the transfer matrices.
"""

import functools
from collections.abc import Iterable
from typing import NamedTuple

from dacnb import memory
from dacnb.errors import InputError
from dacnb.inference import thickness
from dacnb.inference.thickness import MAX_CELLS
from dacnb.lattices import Lattice, helix
from dacnb.samples import resources

USUAL_MOVES = 8e6
"""The default cylinder has so many moves at most, which take a few seconds."""
PATIENT_MOVES = 4e7
"""If that gives no estimate, it may have so many, which take less than a minute."""
WORTH_SAYING_SECONDS = 5
_COUNTED_MOVES = 1e6
_BYTES_PER_MOVE = 40
_EFFORT_TO_LIST, _EFFORT_TO_SOLVE_PER_CELL = 30, 6
"""The effort of one move, in the unit of dacnb.samples.costs."""


class Size(NamedTuple):
    cells: int
    moves: float
    advice: str | None
    """What would give an estimate, if this size is too small for one."""


def choose(graph: Lattice, p: float, q: float, cells: int | None) -> Size:
    """Return the size that was asked for, or else the default. Refuse what memory cannot hold."""
    moves = _expected_moves(graph, has_bonds=p > 0)

    def largest_within(budget: float) -> int:
        return max((n for n in moves if moves[n] <= budget), default=0)

    room = memory.free() / _BYTES_PER_MOVE
    needed = thickness.fewest_cells(graph, p, q)
    advisable = largest_within(0.8 * room)  # so that it still fits a moment later
    otherwise = "use dacnb.estimate" if q == 1 and p < graph.p_c else "choose a smaller p"
    if q != 1 and thickness.fewest_cells(graph, 0, q) > advisable:
        otherwise = "choose a smaller cell"
    if cells and moves[cells] > room:
        way_out = f"use cells = {advisable} or less" if advisable else otherwise
        raise InputError(f"memory cannot hold a cylinder of {cells} cells; {way_out}")

    if not cells and needed > largest_within(min(room, PATIENT_MOVES)):
        cells = 0
    elif not cells:
        usual = 0 if helix.is_triangulation(graph.unit) else largest_within(min(room, USUAL_MOVES))
        cells = max(int(needed), usual)
    if cells >= needed:
        return Size(cells, moves[cells], advice=None)
    advice = f"use cells = {needed}" if needed <= advisable else otherwise
    return Size(cells, moves.get(cells, 0), advice)


def announce(sizes: Iterable[Size]) -> None:
    """Say how long these cylinders take, if that is long, and whether some will tell nothing."""
    sizes = list(sizes)
    listing = _EFFORT_TO_LIST * sum({size.moves for size in sizes})
    solving = _EFFORT_TO_SOLVE_PER_CELL * sum(size.cells * size.moves for size in sizes)
    seconds = (listing + solving) * resources.seconds_per_effort()
    is_in_vain = any(size.cells and size.advice for size in sizes)
    remark = "not every p will have an estimate" if is_in_vain else ""
    resources.forecast(seconds, remark, least=WORTH_SAYING_SECONDS)


@functools.cache
def _expected_moves(graph: Lattice, has_bonds: bool) -> dict[int, float]:
    """Count the moves of the small cylinders, and continue their growth to the large ones."""
    cut = thickness.cut(graph)
    wider_by = helix.steps(cut, 9)[0].size - helix.steps(cut, 8)[0].size
    growth: float = helix.GROWTH ** max(1, wider_by)
    moves: dict[int, float] = {}
    for n in range(1, MAX_CELLS + 1):
        if n > 1 and moves[n - 1] * growth > _COUNTED_MOVES:
            moves[n] = min(moves[n - 1] * growth, 1e30)
            continue
        moves[n] = sum(sector.size for sector in thickness.sectors(graph, n, has_bonds))
        if n > 1:
            growth = max(2, moves[n] / moves[n - 1])
    return {n: moves[n] for n in moves if n >= helix.FEWEST_CELLS}
