"""How fast this machine is, and what it can spare."""

import functools
import timeit
from collections.abc import Iterable
from pathlib import Path

import joblib
import numpy as np
import psutil
from scipy import ndimage

from dacnb.errors import InputError
from dacnb.lattices import Run
from dacnb.samples.kinds import memory

_CGROUPS = Path("/sys/fs/cgroup")
_MEGABYTE = 2**20


@functools.cache
def seconds_per_effort() -> float:
    image = np.random.default_rng(0).random((700, 700)) < 0.5927
    return min(timeit.repeat(lambda: ndimage.label(image), number=1, repeat=5)) / image.size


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
