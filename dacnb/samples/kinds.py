"""The kinds of sample: what each records, which kernel computes it, and what that costs."""

import functools
import pkgutil
import threading
from collections.abc import Callable, Iterable
from typing import NamedTuple

from dacnb.errors import InputError
from dacnb.kernels import cache_folder
from dacnb.lattices import Record, Run, correlation_length


class Kind(NamedTuple):
    columns: tuple[str, ...]
    purpose: str
    """Kinds with one purpose see the same configurations."""
    kernel: str
    """A function of (run, field, stop), named so that reading a store does not import numba."""
    effort: Callable[[Run], float]
    """The time of one sample, in sites that scipy.ndimage.label would do meanwhile. Rough."""
    compiles: str
    """Its slowest function to compile, as numba's cache names it."""
    memory: str = "walk.tiles:memory"
    """A function of the run: the bytes that one worker needs."""
    separator: str = ","
    remembered: bool = False
    """Without a store to keep them, these samples serve all calls of the process."""


def _sweep(run: Run) -> float:
    grey = min(1, 3 * (correlation_length(run.closeness) / run.L) ** 0.75)  # the window's share
    return 1e5 + 2 * run.L**2 * (
        1.5 * grey + 0.28 + 0.4 * min(1, run.closeness) ** 4 + 0.3 * run.on.welds
    )


def _batch(run: Run) -> float:
    return run.level * _sweep(run)


def _line(run: Run) -> float:
    return run.L * (5 + 0.6 * min(run.L, correlation_length(run.closeness)))


def _ring(run: Run) -> float:
    return 3e4 + 6 * _line(run)


def _walk(run: Run) -> float:
    return _ring(run) + run.L**1.75 * (0.8 + 0.5 * run.closeness)


_SWEEPS = "runs.contract", "sweep.passes:memory"
_SWEEP = "sweep.passes:thresholds", _sweep, *_SWEEPS
_FOUR = "a", "b", "c", "d", "escaped"
_UPPER, _LOWER = ("a_below", "d_below", "escaped"), ("b_below", "c_below", "escaped")
KINDS = {
    "thresholds": Kind(_FOUR, "sample", *_SWEEP),
    "pilot": Kind(_FOUR, "pilot", *_SWEEP),
    "sums": Kind(("sum", "squares"), "sample", "sweep.passes:sums", _batch, *_SWEEPS),
    "paired": Kind(
        ("sum", "filled_sum", "squared_differences"),
        "sample",
        "sweep.passes:sums",
        lambda run: 1.4 * _batch(run),
        *_SWEEPS,
    ),
    "upper": Kind(_UPPER, "sample", "walk.interface:upper", _walk, "interface._walk"),
    "lower": Kind(_LOWER, "sample", "walk.interface:lower", _walk, "interface._walk"),
    "escapes": Kind(("escaped",), "escapes", "walk.reach:escaped", _ring, "reach._ring_meets"),
    "depths": Kind(
        ("counts",),
        "depths",
        "walk.reach:histogram",
        _line,
        "reach._count_depths",
        separator=" ",
        remembered=True,
    ),
}
_COMPILING = {"runs.contract": 1.1e9, "interface._walk": 5e8}
"""The effort of compiling, where it is much."""
_READY: set[str] = set()


@functools.cache
def _kernel(name: str) -> Callable:
    return pkgutil.resolve_name(f"dacnb.kernels.{name}")


def compute(run: Run, index: int, stop: threading.Event | None = None) -> Record:
    if run.field == "chacha20":
        from dacnb import independent

        return independent.record({k: str(v) for k, v in run._asdict().items()}, index)
    kind = KINDS[run.kind]
    field = _kernel("field:make_field")(kind.purpose, run.seed, run.lattice, run.P, run.L, index)
    record = tuple(map(int, _kernel(kind.kernel)(run, field, stop)))
    _READY.add(kind.compiles)
    return record


def effort(run: Run) -> float:
    return KINDS[run.kind].effort(run)


def memory(run: Run) -> int:
    return _kernel(KINDS[run.kind].memory)(run)


def fits(run: Run) -> bool:
    """Whether the kernel can take this run at all, on any machine."""
    try:
        return memory(run) > 0
    except InputError:
        return False


def compiling(runs: Iterable[Run]) -> float:
    """The effort of compiling the kernels of these runs that are neither loaded nor cached."""
    folder, names = cache_folder(), {KINDS[run.kind].compiles for run in runs} - _READY
    cold = (name for name in names if not (folder and any(folder.glob(f"*/{name}-*.nbc"))))
    return sum(_COMPILING.get(name, 2e8) for name in cold)
