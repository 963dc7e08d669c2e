"""Check stored samples by computing them again, with the kernels or the independent program."""

import random
from collections.abc import Mapping

from dacnb.errors import StoreError
from dacnb.presentation.wording import counted
from dacnb.run import Records, Run
from dacnb.samples import resources, workers
from dacnb.samples.runner import Runner
from dacnb.samples.store import folder_of


def verify(
    stored: Mapping[Run, Records], count: int | None, runner: Runner, independent: bool = False
) -> int:
    """Check so many samples at random, or all, and return their number.

    Unless every one is right, bit for bit, this raises a StoreError. The choice is unseeded, so
    that each call checks others.
    """
    chosen = [(run, index) for run, records in stored.items() for index in records]
    if count is not None:
        chosen = random.sample(chosen, min(count, len(chosen)))
    wanted: dict[Run, list[int]] = {}
    for run, index in sorted(chosen):
        wanted.setdefault(run, []).append(index)
    batches = workers.batches(wanted, stored if independent else None)

    if runner.scheduler is None:
        efforts = [batch.effort for batch in batches]
        shared = sum(efforts) / resources.fit_workers(wanted, runner.workers)
        seconds = max(shared, *efforts) * resources.seconds_per_effort()
        resources.forecast(seconds, f"{counted(len(chosen), 'sample')} to check", least=0)

    wrong = []

    def compare(run: Run, fresh: Records) -> None:
        for index, record in fresh.items():
            if record != stored[run][index]:
                wrong.append(f"sample {index} of {folder_of(run).as_posix()}")

    with runner.session() as session:
        session.compute(batches, compare, "verifying")
    if wrong:
        raise StoreError(
            f"{len(wrong)} of {len(chosen)} samples differ when recomputed, among them "
            f"{', '.join(sorted(wrong)[:3])}; move those runs out of the store"
        )
    return len(chosen)
