"""What samples cost in time and memory. The formulas are rough, and only ever guide a forecast.

*Effort* is time, counted in the sites that scipy.ndimage.label would label meanwhile.
"""

from collections.abc import Callable
from typing import NamedTuple

from dacnb.errors import InputError
from dacnb.lattices import Run, correlation_length
from dacnb.lattices.run import CHACHA20

_MEGABYTE = 2**20


def _sweep_effort(run: Run) -> float:
    grey_share = min(1, 3 * (correlation_length(run.closeness) / run.L) ** 0.75)
    per_site = 0.28 + 1.5 * grey_share + 0.4 * min(1, run.closeness) ** 4 + 0.3 * run.drawing.welds
    return 1e5 + 2 * run.L**2 * per_site


def _sums_effort(run: Run) -> float:
    graphs = 1.4 if run.kind == "paired" else 1  # two graphs share their bond clusters
    return graphs * run.batch_size * _sweep_effort(run)


def _line_effort(run: Run) -> float:
    return run.L * (5 + 0.6 * min(run.L, correlation_length(run.closeness)))


def _ring_effort(run: Run) -> float:
    return 3e4 + 6 * _line_effort(run)


def _walk_effort(run: Run) -> float:
    return _ring_effort(run) + run.L**1.75 * (0.8 + 0.5 * run.closeness)


def _sweep_memory(run: Run) -> int:
    from dacnb.kernels.sweep.passes import memory

    return memory(run)


def _walk_memory(run: Run) -> int:
    return 130 * _MEGABYTE  # the usual cache of tiles, and room for one that has had to grow


class Compiled(NamedTuple):
    """Code that is compiled on first use."""

    function: str
    """Its slowest function to compile, as numba's cache names it."""
    effort: float
    smallest_run: Run
    """A sample of this run takes no time, and needs all of the code."""


SWEEP = Compiled("runs.contract", 1.1e9, Run("thresholds", "square", 0, 8, 1, 0))
WALK = Compiled("interface._walk", 5e8, Run("upper", "square", 0, 8, 1, 0))
RING = Compiled("reach._ring_meets", 2e8, Run("escapes", "square", 0, 8, 1, 0))
LINE = Compiled("reach._count_depths", 2e8, Run("depths", "square", 0, 8, 0, 0))


class Cost(NamedTuple):
    effort: Callable[[Run], float]
    memory: Callable[[Run], int]
    compiled: Compiled


COSTS = {
    "thresholds": Cost(effort=_sweep_effort, memory=_sweep_memory, compiled=SWEEP),
    "pilot": Cost(effort=_sweep_effort, memory=_sweep_memory, compiled=SWEEP),
    "sums": Cost(effort=_sums_effort, memory=_sweep_memory, compiled=SWEEP),
    "paired": Cost(effort=_sums_effort, memory=_sweep_memory, compiled=SWEEP),
    "upper": Cost(effort=_walk_effort, memory=_walk_memory, compiled=WALK),
    "lower": Cost(effort=_walk_effort, memory=_walk_memory, compiled=WALK),
    "escapes": Cost(effort=_ring_effort, memory=_walk_memory, compiled=RING),
    "depths": Cost(effort=_line_effort, memory=_walk_memory, compiled=LINE),
}


def effort(run: Run) -> float:
    """Of one sample."""
    return independent_effort(run) if run.field == CHACHA20 else COSTS[run.kind].effort(run)


def independent_effort(run: Run) -> float:
    """Of one sample in the independent program, which confirms a threshold by two walks."""
    if run.kind == "escapes":
        return 5 * _ring_effort(run)
    pairs_of_walks = 1 if run.kind in ("upper", "lower") else 4
    slowness = 7.5 if run.field == CHACHA20 else 6.5
    return pairs_of_walks * (2e5 + slowness * _walk_effort(run))


def memory(run: Run) -> int:
    """The bytes that one worker needs."""
    return COSTS[run.kind].memory(run)


def fits(run: Run) -> bool:
    """Whether the kernel can take this run at all, on any machine."""
    try:
        memory(run)
    except InputError:
        return False
    return True
