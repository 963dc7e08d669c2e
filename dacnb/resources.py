"""What a sample costs in time and memory, and what this machine can spare."""

import functools
import timeit
from collections.abc import Iterable
from pathlib import Path

import joblib
import numpy as np
import psutil
from scipy import ndimage

from dacnb.box import SCALE
from dacnb.errors import InputError
from dacnb.kernels import clusters, sweep
from dacnb.lattices import LATTICES
from dacnb.samples import Run

_CGROUPS = Path("/sys/fs/cgroup")
_MEGABYTE = 2**20


def effort(run: Run) -> float:
    """The time of one sample, in sites that scipy.ndimage.label would do meanwhile. Rough."""
    closeness = run.P / SCALE / LATTICES[run.lattice].p_c
    length = max(1 - closeness, 1e-3) ** (-4 / 3)
    if run.kind == "thresholds":
        return 1e5 + 2 * run.L**2 * (0.36 + 0.4 * closeness**4)
    if run.kind == "depths":
        return run.L * (1 + 3 * length)
    border = 3e4 + 6 * run.L * (8 + 3 * length)
    return border if run.kind == "escapes" else border + run.L**1.75 * 2 * (1 + closeness**2)


@functools.cache
def seconds_per_effort() -> float:
    image = np.random.default_rng(0).random((700, 700)) < 0.5927
    return min(timeit.repeat(lambda: ndimage.label(image), number=1, repeat=5)) / image.size


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.{int(seconds < 10 * length)}f} {unit}"
    return f"{max(2, round(seconds))} seconds"


def memory(run: Run) -> int:
    """The bytes that one worker needs."""
    if run.kind != "thresholds":
        return 100 * _MEGABYTE + 100 * run.L
    band = sweep.guess_band(LATTICES[run.lattice], run.box, run.P)
    labels = clusters.buffer_size(2 * run.L + 64, run.L, band)
    return 50 * _MEGABYTE + 4 * labels + 16 * sweep.batch_rows(run.box) * 2 * run.L


def free_memory() -> int:
    """A container or a batch job has less than its machine."""
    limits = [psutil.virtual_memory().available]
    used = psutil.Process().memory_info().rss
    for file in _limit_files():
        if file.is_file() and (text := file.read_text().strip()).isdigit():
            limits.append(int(text) - used)
    return min(limits)


def _limit_files() -> Iterable[Path]:
    membership = Path("/proc/self/cgroup")
    for line in membership.read_text().splitlines() if membership.is_file() else ():
        group = Path(line.split(":", 2)[2].lstrip("/"))
        for folder in (group, *group.parents):
            yield _CGROUPS / folder / "memory.max"
            yield _CGROUPS / "memory" / folder / "memory.limit_in_bytes"


def fit_workers(runs: Iterable[Run], wanted: int | None) -> int:
    """As many threads as were asked for, as far as cores and memory allow."""
    need, free = max(map(memory, runs), default=1), free_memory()
    if need > free:
        raise InputError(
            f"one sample needs about {need // _MEGABYTE} MB and {free // _MEGABYTE} MB are free; "
            "use a smaller L or a p further from p_c"
        )
    cores = joblib.cpu_count()
    return min(wanted or cores, cores, free // need)
