"""Hand out samples: the stored ones as they are, the missing ones computed and stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dacnb import params
from dacnb.errors import InputError, StoreError
from dacnb.lattices import Record, Run, Task, Work
from dacnb.params import values
from dacnb.samples import remote, resources, threads
from dacnb.samples.kinds import effort
from dacnb.samples.progress import Progress
from dacnb.samples.store import Records, Store, folder_of, shipped
from dacnb.samples.threads import Keep


@dataclass
class Runner:
    store: Store = field(default_factory=Store)
    workers: int | None = None
    scheduler: Any = None
    _known: dict[Run, dict[int, Record]] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, store: Any, workers: Any, scheduler: Any) -> "Runner":
        """From what a user typed."""
        return cls(
            Store(values.path("store", store), shipped() / "samples"),
            params.workers(workers),
            None if values.is_none(scheduler) else scheduler,
        )

    def missing(self, work: Work) -> dict[Run, int]:
        """How many samples each unfinished run lacks."""
        for run in work.keys() - self._known.keys():
            self._known[run] = self.store.read(run)
        counts = {run: n - sum(i < n for i in self._known[run]) for run, n in work.items()}
        return {run: count for run, count in counts.items() if count}

    def samples(self, work: Work, label: str = "sampling") -> dict[Run, list[Record]]:
        self._fill(self._tasks(work), label)
        return {run: [self._known[run][i] for i in range(n)] for run, n in work.items()}

    def share(self, work: Work, shard: tuple[int, int]) -> int:
        """Compute the i-th of k shares. The result is how many samples the others still owe."""
        i, k = shard
        # Each run starts at another shard, so that all get a part even if n is small.
        offsets = {run: number for number, run in enumerate(work)}
        mine = [(run, j) for run, j in self._tasks(work) if (j + offsets[run]) % k == i - 1]
        self._fill(mine, f"shard {i}/{k}")
        self._known.clear()
        return sum(self.missing(work).values())

    def seconds(self, counts: dict[Run, int]) -> float:
        """Roughly how long so many samples of each run take on this machine."""
        total = sum(count * effort(run) for run, count in counts.items())
        return total * resources.seconds_per_effort() / resources.fit_workers(counts, self.workers)

    def forecast(self, work: Work, max_minutes: float) -> str:
        """The expected time in words, unless it exceeds max_minutes."""
        missing = self.missing(work)
        if not missing:
            return "Expected time: under a minute; no sample is missing."
        amount = f"{sum(missing.values())} of {sum(work.values())} samples to compute"
        if self.scheduler is not None:
            return f"Expected time: that depends on the cluster; {amount}."
        seconds = self.seconds(missing)
        if seconds > 60 * max_minutes:
            raise InputError(
                f"with {amount}, this would take about {resources.duration(seconds)}, beyond "
                f"max_minutes = {max_minutes:g}; raise max_minutes, or lower L or n"
            )
        return f"Expected time: about {resources.duration(seconds)}; {amount}."

    def compute(self, tasks: Sequence[Task], keep: Keep, label: str) -> None:
        """Compute samples afresh, whatever the store holds."""
        efforts = {run: effort(run) for run, _ in tasks}
        progress = Progress(label, len(tasks), sum(efforts[run] for run, _ in tasks))

        def counted(run: Run, index: int, record: Record) -> None:
            keep(run, index, record)
            progress.advance(efforts[run])

        try:
            if self.scheduler is None:
                workers = min(resources.fit_workers(efforts, self.workers), len(tasks))
                threads.compute_all(tasks, counted, progress.refresh, workers)
            else:
                with remote.connect(self.scheduler) as client:
                    remote.compute_all(tasks, counted, progress.refresh, client)
        finally:
            progress.close()

    def verify(self, stored: dict[Run, Records], tasks: Sequence[Task]) -> None:
        """Recompute stored samples, and compare them bit for bit."""
        wrong = []

        def compare(run: Run, index: int, record: Record) -> None:
            if record != stored[run][index]:
                wrong.append(f"sample {index} of {folder_of(run).as_posix()}")

        self.compute(tasks, compare, "verifying")
        if wrong:
            raise StoreError(
                f"{len(wrong)} of {len(tasks)} samples differ when recomputed, among them "
                f"{', '.join(sorted(wrong)[:3])}; move those runs out of the store"
            )

    def _tasks(self, work: Work) -> list[Task]:
        runs = self.missing(work)
        return [(run, i) for run in runs for i in range(work[run]) if i not in self._known[run]]

    def _fill(self, tasks: Sequence[Task], label: str) -> None:
        def keep(run: Run, index: int, record: Record) -> None:
            self.store.add(run, index, record)
            self._known[run][index] = record

        if tasks:
            self.store.open(tasks[0][0])
            self.compute(tasks, keep, label)
