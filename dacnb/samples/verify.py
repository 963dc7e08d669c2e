"""Recompute stored samples, and compare them bit for bit."""

import random
from collections.abc import Mapping

from dacnb.errors import StoreError
from dacnb.lattices.run import Record, Run, Task
from dacnb.samples.runner import Runner
from dacnb.samples.store import Records, folder_of


def choose(stored: Mapping[Run, Records], count: int | None) -> list[Task]:
    """So many samples at random, or all. Unseeded, so that each call checks others."""
    tasks = [(run, index) for run, samples in stored.items() for index in sorted(samples)]
    return tasks if count is None else sorted(random.sample(tasks, min(count, len(tasks))))


def recompute(stored: Mapping[Run, Records], tasks: list[Task], runner: Runner) -> None:
    differences = []

    def compare(run: Run, index: int, record: Record) -> None:
        if record != stored[run][index]:
            differences.append(f"sample {index} of {folder_of(run).as_posix()}")

    runner.compute(tasks, compare, "verifying")
    if differences:
        raise StoreError(
            f"{len(differences)} of {len(tasks)} samples differ when recomputed, among them "
            f"{', '.join(sorted(differences)[:3])}; move those runs out of the store"
        )
