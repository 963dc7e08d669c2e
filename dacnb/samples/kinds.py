"""The kinds of sample: what each records, and which kernel computes it."""

import threading
from typing import NamedTuple

from dacnb.run import CHACHA20, Record, Run


class Kind(NamedTuple):
    columns: tuple[str, ...]
    parts: tuple[str, ...]
    """The code that it needs, from dacnb.kernels.compiling."""
    purpose: str = "sample"
    """A part of the random field's key. Kinds with the same purpose see the same boxes."""
    separator: str = ","


_THRESHOLDS = "a", "b", "c", "d", "escaped"
_SWEEP = "bonds", "paths"
KINDS = {
    "thresholds": Kind(_THRESHOLDS, _SWEEP),
    "coupled": Kind(_THRESHOLDS, _SWEEP),
    # Lines and walks follow every pilot, so they may as well compile beside it.
    "pilot": Kind(_THRESHOLDS, (*_SWEEP, "line", "walk"), purpose="pilot"),
    "sums": Kind(("sum", "squares"), _SWEEP),
    "paired": Kind(("sum", "filled_sum", "squared_differences"), _SWEEP),
    "upper": Kind(("a_below", "d_below", "escaped"), ("walk",)),
    "lower": Kind(("b_below", "c_below", "escaped"), ("walk",)),
    "escapes": Kind(("escaped",), ("walk",), purpose="escapes"),
    "depths": Kind(("counts",), ("line",), purpose="depths", separator=" "),
}
CONFIRMABLE = "thresholds", "coupled", "pilot", "upper", "lower", "escapes"
"""The kinds that the independent program covers."""


def compute(run: Run, index: int, stop: threading.Event | None = None) -> Record:
    """Compute one sample afresh. Only the independent program has the second generator."""
    if run.field == CHACHA20:
        from dacnb import independent

        return independent.record(run.title_fields, index)

    from dacnb.kernels import compiling  # only here, so that reading a store does not load numba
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
