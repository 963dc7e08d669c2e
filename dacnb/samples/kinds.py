"""The kinds of sample: what each records, and which kernel computes it.

The kernels are imported inside the functions, so that reading a store does not load numba.
"""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from dacnb.lattices import Record, Run
from dacnb.lattices.run import CHACHA20

if TYPE_CHECKING:
    from dacnb.kernels.field import Field

Stop = threading.Event | None


def _thresholds(run: Run, field: "Field", stop: Stop) -> Record:
    from dacnb.kernels.sweep.passes import thresholds

    return thresholds(run, field, stop)


def _sums(run: Run, field: "Field", stop: Stop) -> Record:
    from dacnb.kernels.sweep.passes import sums

    return sums(run, field, stop)


def _crossings(run: Run, field: "Field", stop: Stop) -> Record:
    from dacnb.kernels.walk.interface import crossings

    lengthwise = run.kind == "upper"
    P_from = run.P_from if run.is_strip else None
    return crossings(run.drawing, run.box, field, run.level, lengthwise, stop, P_from=P_from)


def _escapes(run: Run, field: "Field", stop: Stop) -> Record:
    from dacnb.kernels.walk.reach import escapes

    return (escapes(run.drawing, run.box, field, stop),)


def _depths(run: Run, field: "Field", stop: Stop) -> Record:
    from dacnb.kernels.walk.reach import depths

    return depths(run.drawing, field, run.L, stop)


class Kind(NamedTuple):
    columns: tuple[str, ...]
    kernel: Callable[[Run, "Field", Stop], Record]
    purpose: str = "sample"
    """It goes into the key of the random field, so kinds with one purpose see the same boxes."""
    separator: str = ","


KINDS = {
    "thresholds": Kind(columns=("a", "b", "c", "d", "escaped"), kernel=_thresholds),
    "pilot": Kind(columns=("a", "b", "c", "d", "escaped"), kernel=_thresholds, purpose="pilot"),
    "sums": Kind(columns=("sum", "squares"), kernel=_sums),
    "paired": Kind(columns=("sum", "filled_sum", "squared_differences"), kernel=_sums),
    "upper": Kind(columns=("a_below", "d_below", "escaped"), kernel=_crossings),
    "lower": Kind(columns=("b_below", "c_below", "escaped"), kernel=_crossings),
    "escapes": Kind(columns=("escaped",), kernel=_escapes, purpose="escapes"),
    "depths": Kind(columns=("counts",), kernel=_depths, purpose="depths", separator=" "),
}


def compute(run: Run, index: int, stop: Stop = None) -> Record:
    """One sample, afresh. Only the independent program has the second generator."""
    if run.field == CHACHA20:
        from dacnb import independent

        return independent.record(title_fields(run), index)

    from dacnb.kernels.field import make_field, strip_field

    kind = KINDS[run.kind]
    if run.is_strip:
        field = strip_field(run.seed, run.lattice, run.P_from, run.P, run.L, index)
    else:
        field = make_field(kind.purpose, run.seed, run.lattice, run.P, run.L, index)
    return tuple(map(int, kind.kernel(run, field, stop)))


def title_fields(run: Run) -> dict[str, str]:
    """A run as the first line of its files names it. There, `level` also holds a batch's size."""
    return {
        "field": run.field,
        "kind": run.kind,
        "lattice": run.lattice,
        "P": run.densities,
        "L": str(run.L),
        "ell": str(run.ell),
        "seed": str(run.seed),
        "level": str(run.batch_size or run.level),
    }
