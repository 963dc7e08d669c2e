"""The kinds of sample: what each records, which kernel computes it, and what that costs."""

import functools
import pkgutil
import threading
from collections.abc import Callable
from typing import NamedTuple

from dacnb.lattices import Record, Run, correlation_length


class Kind(NamedTuple):
    columns: tuple[str, ...]
    purpose: str
    """Kinds with one purpose see the same configurations."""
    kernel: str
    """A function of (run, field, stop), named so that reading a store does not import numba."""
    effort: Callable[[Run], float]
    """The time of one sample, in sites that scipy.ndimage.label would do meanwhile. Rough."""
    memory: str = "walk.tiles:memory"
    """A function of the run: the bytes that one worker needs."""
    separator: str = ","
    remembered: bool = False
    """Without a store to keep them, these samples serve all calls of the process."""


def _sweep(run: Run) -> float:
    return 1e5 + 2 * run.L**2 * (0.36 + 0.4 * run.closeness**4)


def _line(run: Run) -> float:
    return run.L * (5 + 0.6 * correlation_length(run.closeness))


def _ring(run: Run) -> float:
    return 3e4 + 6 * _line(run)


def _walk(run: Run) -> float:
    return _ring(run) + run.L**1.75 * (0.8 + 0.5 * run.closeness)


_FOUR = "a", "b", "c", "d", "escaped"
KINDS = {
    "thresholds": Kind(_FOUR, "sample", "sweep.passes:thresholds", _sweep, "sweep.passes:memory"),
    "pilot": Kind(_FOUR, "pilot", "sweep.passes:thresholds", _sweep, "sweep.passes:memory"),
    "upper": Kind(("a_below", "d_below", "escaped"), "sample", "walk.interface:upper", _walk),
    "lower": Kind(("b_below", "c_below", "escaped"), "sample", "walk.interface:lower", _walk),
    "escapes": Kind(("escaped",), "escapes", "walk.reach:escaped", _ring),
    "depths": Kind(
        ("counts",), "depths", "walk.reach:histogram", _line, separator=" ", remembered=True
    ),
}


@functools.cache
def _kernel(name: str) -> Callable:
    return pkgutil.resolve_name(f"dacnb.kernels.{name}")


def compute(run: Run, index: int, stop: threading.Event | None = None) -> Record:
    kind = KINDS[run.kind]
    field = _kernel("field:make_field")(kind.purpose, run.seed, run.lattice, run.P, run.L, index)
    return tuple(map(int, _kernel(kind.kernel)(run, field, stop)))


def effort(run: Run) -> float:
    return KINDS[run.kind].effort(run)


def memory(run: Run) -> int:
    return _kernel(KINDS[run.kind].memory)(run)
