"""Hand out samples: the stored ones as they are, the missing ones computed and stored."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from dacnb import params
from dacnb.errors import InputError, Interrupted, StoreError
from dacnb.inference.wording import duration
from dacnb.lattices import Record, Run, Task, Work
from dacnb.params import values
from dacnb.samples import remote, resources, threads
from dacnb.samples.kinds import KINDS, compiling, effort
from dacnb.samples.progress import Note, Progress, say
from dacnb.samples.store import Records, Store, folder_of, shipped
from dacnb.samples.threads import Keep

_WORTH_SAYING_SECONDS = 30
_REMEMBERED: dict[Run, Records] = {}


@dataclass
class _Session:
    expected: Callable[[], Work]
    progress: Progress
    stack: contextlib.ExitStack
    client: Any = None


@dataclass
class Runner:
    store: Store = field(default_factory=Store)
    workers: int | None = None
    scheduler: Any = None
    _known: dict[Run, dict[int, Record]] = field(default_factory=dict, repr=False)
    _forecast: bool = field(default=False, repr=False)
    _session: _Session | None = field(default=None, repr=False)

    @classmethod
    def of(cls, store: Any, workers: Any, scheduler: Any) -> "Runner":
        """From what a user typed. A notebook gives its own runner as the store."""
        if isinstance(store, cls):
            return store
        return cls(
            Store(params.store(store), shipped() / "samples"),
            params.workers(workers),
            None if values.is_off(scheduler) else scheduler,
        )

    def known(self, run: Run) -> Records:
        """The samples that are stored, or were computed by this runner."""
        if run not in self._known:
            self._known[run] = self.store.read(run)
            if KINDS[run.kind].remembered and not self.store.folder:
                self._known[run] = _REMEMBERED.setdefault(run, self._known[run])
        return self._known[run]

    def missing(self, work: Work) -> dict[Run, int]:
        """How many samples each unfinished run lacks."""
        counts = {run: n - sum(i < n for i in self.known(run)) for run, n in work.items()}
        return {run: count for run, count in counts.items() if count}

    def samples(
        self, work: Work, label: str = "sampling", note: Note | None = None
    ) -> dict[Run, list[Record]]:
        self._fill(self._tasks(work), label, note)
        return {run: [self._known[run][i] for i in range(n)] for run, n in work.items()}

    @contextlib.contextmanager
    def session(self, expected: Callable[[], Work] | None = None) -> Iterator[_Session]:
        """One progress line and one dask client for all that is computed inside.

        `expected` tells what the whole session is now thought to need.
        """
        outer = self._session
        with contextlib.ExitStack() as stack:
            self._session = outer or _Session(dict, Progress(), stack)
            self._session.expected = expected or self._session.expected
            if not outer:
                stack.callback(self._session.progress.close)
                stack.callback(setattr, self, "_session", None)
            try:
                yield self._session
            except KeyboardInterrupt:
                kept = "finished samples are kept, and running it again resumes"
                lost = "name a store to keep the finished samples next time"
                raise Interrupted(f"stopped; {kept if self.store.folder else lost}") from None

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
        """Roughly how long so many samples of each run take here, compiling included."""
        total = sum(count * effort(run) for run, count in counts.items())
        workers = resources.fit_workers(counts, self.workers)
        return (compiling(counts) + total / workers) * resources.seconds_per_effort()

    def forecast(self, work: Work, max_minutes: float) -> str:
        """The expected time in words, unless it exceeds max_minutes."""
        missing, self._forecast = self.missing(work), True
        if not missing:
            return "Expected time: under a minute; no sample is missing."
        amount = f"{sum(missing.values())} of {sum(work.values())} samples to compute"
        if self.scheduler is not None:
            return f"Expected time: that depends on the cluster; {amount}."
        seconds = self.seconds(missing)
        if seconds > 60 * max_minutes:
            raise InputError(
                f"with {amount}, this would take about {duration(seconds)}, beyond "
                f"max_minutes = {max_minutes:g}; raise max_minutes, or lower L or n"
            )
        return f"Expected time: about {duration(seconds)}; {amount}."

    def announce(self, work: Work, again: bool = False) -> None:
        """Say how long the work takes, if that is long and no forecast has covered it."""
        if self.scheduler is None and not self._forecast:
            seconds = self.seconds(work if again else self.missing(work))
            if seconds > _WORTH_SAYING_SECONDS:
                say(f"Expected time: about {duration(seconds)}.")

    def compute(
        self, tasks: Sequence[Task], keep: Keep, label: str, note: Note | None = None
    ) -> None:
        """Compute samples afresh, whatever the store holds."""
        with self.session() as session:
            now = Counter(run for run, _ in tasks)
            to_come, progress = now | Counter(self.missing(session.expected())), session.progress
            efforts = {run: effort(run) for run in to_come}
            progress.expect(
                label, to_come.total(), sum(efforts[run] * n for run, n in to_come.items()), note
            )

            def counted(run: Run, index: int, record: Record) -> None:
                keep(run, index, record)
                progress.advance(efforts[run])

            if self.scheduler is None:
                progress.compiling = compiling(now) > 0
                workers = min(resources.fit_workers(now, self.workers), len(tasks))
                threads.compute_all(tasks, counted, progress.refresh, workers)
            else:
                session.client = session.client or session.stack.enter_context(
                    remote.connect(self.scheduler)
                )
                remote.compute_all(tasks, counted, progress.refresh, session.client)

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

    def _fill(self, tasks: Sequence[Task], label: str, note: Note | None = None) -> None:
        def keep(run: Run, index: int, record: Record) -> None:
            self.store.add(run, index, record)
            self._known[run][index] = record

        if tasks:
            self.store.open(tasks[0][0])
            self.compute(tasks, keep, label, note)
