"""Check stored samples by computing them again, with the kernels or the independent program."""

import random
from collections.abc import Sequence

from dacnb.errors import StoreError
from dacnb.lattices import Record, Run
from dacnb.presentation.wording import duration
from dacnb.samples import resources
from dacnb.samples.runner import Runner
from dacnb.samples.store import Records, folder_of
from dacnb.samples.tasks import Task
from dacnb.status import say

_WORTH_SAYING_SECONDS = 30


def choose(stored: dict[Run, Records], count: int | None) -> list[Task]:
    """So many samples at random, or all. Unseeded, so that each call checks others."""
    tasks = [Task(run, index) for run, records in stored.items() for index in sorted(records)]
    if count is None:
        return tasks
    return sorted(random.sample(tasks, min(count, len(tasks))))


def verify(
    stored: dict[Run, Records], tasks: Sequence[Task], runner: Runner, independent: bool = False
) -> None:
    """Raise a StoreError unless every one of these samples is right, bit for bit."""
    if independent:
        tasks = [task._replace(to_confirm=stored[task.run][task.number]) for task in tasks]
    wrong = []

    def compare(task: Task, record: Record) -> None:
        if record != stored[task.run][task.number]:
            wrong.append(f"sample {task.number} of {folder_of(task.run).as_posix()}")

    _announce(tasks, runner)
    runner.compute(tasks, compare, "verifying")
    if wrong:
        raise StoreError(
            f"{len(wrong)} of {len(tasks)} samples differ when recomputed, among them "
            f"{', '.join(sorted(wrong)[:3])}; move those runs out of the store"
        )


def _announce(tasks: Sequence[Task], runner: Runner) -> None:
    if runner.scheduler is None:
        efforts = [task.effort for task in tasks]
        workers = resources.fit_workers({task.run for task in tasks}, runner.workers)
        seconds = max(sum(efforts) / workers, *efforts) * resources.seconds_per_effort()
        if seconds > _WORTH_SAYING_SECONDS:
            say(f"Expected time: about {duration(seconds)}.")
