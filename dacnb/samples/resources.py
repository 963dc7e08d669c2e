"""How fast this machine is, and what it can spare."""

import functools
import os
import timeit
from collections.abc import Iterable

import numpy as np

from dacnb import memory
from dacnb.errors import InputError
from dacnb.presentation.wording import duration
from dacnb.run import Run
from dacnb.samples import costs
from dacnb.status import say

WORTH_SAYING_SECONDS = 30
_MEGABYTE = 2**20


@functools.cache
def seconds_per_effort() -> float:
    from scipy import ndimage

    image = np.random.default_rng(0).random((700, 700)) < 0.5927
    return min(timeit.repeat(lambda: ndimage.label(image), number=1, repeat=5)) / image.size


def forecast(seconds: float, remark: str = "", least: float | None = None) -> None:
    """Say how long some work will take, if that is more than so many seconds."""
    if seconds > (WORTH_SAYING_SECONDS if least is None else least):
        say("; ".join(filter(None, [f"Expected time: about {duration(seconds)}", remark])) + ".")


def cores(wanted: int | None = None) -> int:
    """Count the cores that were asked for, as far as this process may use them."""
    import joblib

    available = joblib.cpu_count()
    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    if granted.isdecimal() and int(granted):
        available = min(available, int(granted))
    return min(wanted or available, available)


def fit_workers(runs: Iterable[Run], wanted: int | None) -> int:
    """Count the threads that were asked for, as far as cores and memory allow."""
    needed = max(map(costs.memory, runs), default=1)
    free = memory.free()
    if needed > free:
        raise InputError(
            f"one sample needs about {needed // _MEGABYTE} MB and {free // _MEGABYTE} MB are free; "
            "use a smaller L or a p further from p_c"
        )
    return min(cores(wanted), free // needed)
