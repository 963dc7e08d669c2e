"""Hand out samples: the stored ones as they are, the missing ones computed and stored."""

import contextlib
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from dacnb import params
from dacnb.errors import InputError, Interrupted
from dacnb.lattices import Record, Run, Work
from dacnb.params import values
from dacnb.presentation.wording import counted, duration
from dacnb.samples import compiling, costs, remote, resources, threads
from dacnb.samples.progress import Note, Progress
from dacnb.samples.store import Records, Store, shipped
from dacnb.samples.tasks import Keep, Task
from dacnb.status import say

_WORTH_SAYING_SECONDS = 30
_DEPTHS: dict[Run, Records] = {}
"""Without a store to keep it, a calibration serves all later calls of the process."""


def _boxes(counts: dict[Run, int]) -> int:
    """A record that adds up a batch counts as all its samples."""
    return sum(count * (run.batch_size or 1) for run, count in counts.items())


@dataclass
class _Session:
    progress: Progress
    cleanup: contextlib.ExitStack
    client: Any = None


@dataclass
class Runner:
    """Where samples are kept, and who computes the missing ones."""

    store: Store = field(default_factory=Store)
    workers: int | None = None
    scheduler: Any = None
    max_minutes: float = math.inf
    """Work that is expected to take longer is refused."""
    turn: threads.Turn = contextlib.nullcontext
    """Lets the threads share the cores with notebooks that run beside them."""
    _known: dict[Run, Records] = field(default_factory=dict, repr=False)
    _session: _Session | None = field(default=None, repr=False)

    @classmethod
    def of(cls, store: Any, workers: Any, scheduler: Any) -> "Runner":
        """From what a user typed. A notebook gives its own runner as the store."""
        if isinstance(store, cls):
            return store
        return cls(
            store=Store(params.store(store), shipped() / "samples"),
            workers=params.workers(workers),
            scheduler=None if values.is_off(scheduler) else scheduler,
        )

    def known(self, run: Run) -> Records:
        """The samples that are stored, or were computed by this runner."""
        if run.first:
            return self.known(run._replace(first=0))
        if run not in self._known:
            records = {} if run.provisional else self.store.read(run)
            if run.kind == "depths" and not self.store.folder:
                remembered = _DEPTHS.setdefault(run, {})
                remembered.update(records)
                records = remembered
            self._known[run] = records
        return self._known[run]

    def forget(self) -> None:
        """Read the store again, to see what other processes have added."""
        self._known.clear()

    def missing(self, work: Work) -> dict[Run, int]:
        """How many samples each unfinished run lacks."""
        counts = {run: len(self._lacking(run, n)) for run, n in work.items()}
        return {run: count for run, count in counts.items() if count}

    def _lacking(self, run: Run, n: int) -> list[int]:
        known = self.known(run)
        return [index for index in range(run.first, n) if index not in known]

    def tasks(self, work: Work) -> list[Task]:
        """The missing samples."""
        return [Task(run, index) for run, n in work.items() for index in self._lacking(run, n)]

    def samples(self, work: Work, label: str = "sampling") -> dict[Run, list[Record]]:
        """The records of each run, in the order of their index. Missing ones are computed."""
        self.fill(self.tasks(work), label)
        return {run: [self.known(run)[k] for k in range(run.first, n)] for run, n in work.items()}

    def fill(
        self, tasks: Sequence[Task], label: str, later: Work | None = None, note: Note | None = None
    ) -> None:
        """Compute these samples and store them. The time left includes what comes `later`."""

        def keep(task: Task, record: Record) -> None:
            self.store.add(task.run, task.number, record)
            self.known(task.run)[task.number] = record

        if tasks:
            self.store.open(tasks[0].run)
            self.compute(tasks, keep, label, later, note)

    def compute(
        self,
        tasks: Sequence[Task],
        keep: Keep,
        label: str,
        later: Work | None = None,
        note: Note | None = None,
    ) -> None:
        """Perform tasks afresh, whatever the store holds."""
        now = Counter(task.run for task in tasks)
        afterwards = Counter(self.missing(later or {})) - now
        effort_of = {task.run: task.effort for task in {task.run: task for task in tasks}.values()}
        effort = sum(effort_of[run] * count for run, count in now.items())
        effort += sum(costs.effort(run) * count for run, count in afterwards.items())

        with self.session() as session:
            progress = session.progress
            progress.expect(label, _boxes(now + afterwards), effort, note)

            def keep_and_count(task: Task, record: Record) -> None:
                keep(task, record)
                progress.advance(effort_of[task.run], _boxes({task.run: 1}))

            if self.scheduler is None:
                progress.compiling = compiling.effort(now) > 0
                workers = min(resources.fit_workers(now, self.workers), len(tasks))
                threads.compute_all(tasks, keep_and_count, progress.refresh, workers, self.turn)
            else:
                if session.client is None:
                    session.client = session.cleanup.enter_context(remote.connect(self.scheduler))
                remote.compute_all(tasks, keep_and_count, progress.refresh, session.client)

    @contextlib.contextmanager
    def session(self) -> Iterator[_Session]:
        """One progress line and one dask client for all that is computed inside."""
        if self._session:
            yield self._session
            return
        with contextlib.ExitStack() as cleanup:
            self._session = _Session(Progress(), cleanup)
            cleanup.callback(self._session.progress.close)
            try:
                yield self._session
            except KeyboardInterrupt:
                kept = "finished samples are kept, and running it again resumes"
                lost = "name a store to keep the finished samples next time"
                raise Interrupted(f"stopped; {kept if self.store.folder else lost}") from None
            finally:
                self._session = None

    def seconds(self, counts: dict[Run, int]) -> float:
        """Roughly how long so many samples of each run take here, compiling included."""
        if not counts:
            return 0
        effort = sum(count * costs.effort(run) for run, count in counts.items())
        effort /= resources.fit_workers(counts, self.workers)
        return (compiling.effort(counts) + effort) * resources.seconds_per_effort()

    def forecast(self, work: Work, other_seconds: float = 0) -> str:
        """The expected time in words, or a refusal if the samples exceed max_minutes."""
        missing = self.missing(work)
        if missing:
            amount = f"{_boxes(missing)} of {counted(_boxes(work), 'sample')} to compute"
        else:
            amount = "no sample is missing"
        if missing and self.scheduler is not None:
            return f"Expected time: that depends on the cluster; {amount}."
        seconds = self.seconds(missing)
        if seconds > 60 * self.max_minutes:
            raise InputError(
                f"with {amount}, this would take about {duration(seconds)}, beyond "
                f"max_minutes = {self.max_minutes:g}; raise max_minutes, or lower L or n"
            )
        if not (missing or other_seconds):
            return f"Expected time: under a minute; {amount}."
        return f"Expected time: about {duration(seconds + other_seconds)}; {amount}."

    def announce(self, work: Work) -> None:
        """Say how long the missing samples take, if that is long, and refuse if it is too long."""
        if self.scheduler is None:
            forecast = self.forecast(work)
            if self.seconds(self.missing(work)) > _WORTH_SAYING_SECONDS:
                say(forecast)
