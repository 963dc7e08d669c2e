"""The kinds of sample: what each records, which kernel computes it, and what that costs.

*Effort* is time, counted in the sites that scipy.ndimage.label would label meanwhile. Its formulas
are rough, and only ever guide a forecast. The kernels are imported inside the functions, so that
reading a store does not load numba.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

from dacnb.errors import InputError
from dacnb.lattices import correlation_length
from dacnb.run import CHACHA20, Record, Run

_WALK_MEMORY = 130 * 2**20
"""The usual cache of tiles, and room for one that has had to grow."""


def _sweep_effort(run: Run) -> float:
    grey_share = min(1, 3 * (correlation_length(run.closeness) / run.L) ** 0.75)
    per_site = 0.28 + 1.5 * grey_share + 0.4 * min(1, run.closeness) ** 4 + 0.3 * run.drawing.welds
    graphs = 1.4 if run.kind == "paired" else 1  # two graphs share their bond clusters
    return graphs * (run.batch_size or 1) * (1e5 + 2 * run.L**2 * per_site)


def _line_effort(run: Run) -> float:
    return run.L * (5 + 0.6 * min(run.L, correlation_length(run.closeness)))


def _ring_effort(run: Run) -> float:
    return 3e4 + 6 * _line_effort(run)


def _walk_effort(run: Run) -> float:
    return _ring_effort(run) + run.L**1.75 * (0.8 + 0.5 * run.closeness)


class Kind(NamedTuple):
    columns: tuple[str, ...]
    effort: Callable[[Run], float]
    parts: tuple[str, ...]
    """The code that it needs, from dacnb.kernels.compiling."""
    purpose: str = "sample"
    """A part of the random field's key. Kinds with the same purpose see the same boxes."""
    separator: str = ","


_THRESHOLDS = "a", "b", "c", "d", "escaped"
_SWEEP = "bonds", "paths"
KINDS = {
    "thresholds": Kind(_THRESHOLDS, _sweep_effort, _SWEEP),
    "coupled": Kind(_THRESHOLDS, _sweep_effort, _SWEEP),
    # Lines and walks follow every pilot, so they may as well compile beside it.
    "pilot": Kind(_THRESHOLDS, _sweep_effort, (*_SWEEP, "line", "walk"), purpose="pilot"),
    "sums": Kind(("sum", "squares"), _sweep_effort, _SWEEP),
    "paired": Kind(("sum", "filled_sum", "squared_differences"), _sweep_effort, _SWEEP),
    "upper": Kind(("a_below", "d_below", "escaped"), _walk_effort, ("walk",)),
    "lower": Kind(("b_below", "c_below", "escaped"), _walk_effort, ("walk",)),
    "escapes": Kind(("escaped",), _ring_effort, ("walk",), purpose="escapes"),
    "depths": Kind(("counts",), _line_effort, ("line",), purpose="depths", separator=" "),
}
CONFIRMABLE = "thresholds", "coupled", "pilot", "upper", "lower", "escapes"
"""The kinds that the independent program covers."""


def compute(run: Run, index: int, stop: threading.Event | None = None) -> Record:
    """Compute one sample afresh. Only the independent program has the second generator."""
    if run.field == CHACHA20:
        from dacnb import independent

        return independent.record(run.title_fields, index)

    from dacnb.kernels import compiling
    from dacnb.kernels.field import field_of
    from dacnb.kernels.sweep import passes
    from dacnb.kernels.walk import interface, reach

    compiling.load(KINDS[run.kind].parts)
    lattice, box = run.drawing, run.box
    field = field_of(run, KINDS[run.kind].purpose, index)
    record: Record
    match run.kind:
        case "thresholds" | "coupled" | "pilot":
            record = passes.sweep(lattice, box, field, stop)
        case "sums" | "paired":
            record = passes.sums(run, field, stop)
        case "upper" | "lower":
            lengthwise = run.kind == "upper"
            P_from = run.P_from if run.is_strip else None
            record = interface.crossings(
                lattice, box, field, run.level, lengthwise, stop, P_from=P_from
            )
        case "escapes":
            record = (reach.escapes(lattice, box, field, stop),)
        case "depths":
            record = reach.depths(lattice, field, run.L, stop)
    return tuple(map(int, record))


def effort(run: Run, independent: bool = False) -> int:
    """Forecast the effort of one sample, as a whole number, so that a progress bar adds up."""
    if not independent and run.field != CHACHA20:
        return round(KINDS[run.kind].effort(run))
    if run.kind == "escapes":
        return round(5 * _ring_effort(run))
    # The independent program confirms each threshold by two walks.
    pairs_of_walks = 1 if run.kind in ("upper", "lower") else 4
    return round(pairs_of_walks * (2e5 + 7 * _walk_effort(run)))


def memory(run: Run) -> int:
    """The bytes that one worker needs."""
    from dacnb.kernels.sweep import passes

    return passes.memory(run) if "bonds" in KINDS[run.kind].parts else _WALK_MEMORY


def fits(run: Run) -> bool:
    """Whether the kernel can take this run at all, on any machine."""
    try:
        memory(run)
    except InputError:
        return False
    return True
