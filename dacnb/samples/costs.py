"""What a sample costs, in time and in memory. The formulas are rough, and only guide forecasts.

*Effort* is time, counted in the sites that scipy.ndimage.label would label meanwhile.
benchmarks/plan.py sets the forecasts beside real times.
"""

from dacnb.errors import InputError
from dacnb.run import CHACHA20, Run
from dacnb.samples.kinds import KINDS

COMPILING = {"line": 2e8, "bonds": 4e8, "walk": 5e8, "paths": 6e8}
"""The effort of compiling each part of the kernels that samples need."""
_WALK_MEMORY = 130 * 2**20
"""The usual cache of tiles, and room for one that has had to grow."""


def _sweep_effort(run: Run) -> float:
    grey_share = min(1, 3 * (run.drawing.cluster_size(run.P) / run.L) ** 0.75)
    labelling = 0.28 + 0.3 * run.drawing.welds
    merging_large_clusters = 0.4 * min(1, run.closeness) ** 4
    linking_grey_sites = 1.5 * grey_share
    per_site = labelling + merging_large_clusters + linking_grey_sites
    setting_up = 1e5
    graphs = 1.4 if run.kind == "paired" else 1  # two graphs share their bond clusters
    return graphs * (run.batch_size or 1) * (setting_up + 2 * run.L**2 * per_site)


def _line_effort(run: Run) -> float:
    return run.L * (5 + 0.6 * min(run.L, run.drawing.cluster_size(run.P)))


def _ring_effort(run: Run) -> float:
    return 3e4 + 6 * _line_effort(run)


def _walk_effort(run: Run) -> float:
    return _ring_effort(run) + run.L**1.75 * (0.8 + 0.5 * run.closeness)


_EFFORTS = {
    "upper": _walk_effort,
    "lower": _walk_effort,
    "escapes": _ring_effort,
    "depths": _line_effort,
}
"""Every other kind is swept."""


def effort(run: Run, independent: bool = False) -> int:
    """Forecast the effort of one sample, as a whole number, so that a progress bar adds up."""
    if not independent and run.field != CHACHA20:
        return round(_EFFORTS.get(run.kind, _sweep_effort)(run))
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
