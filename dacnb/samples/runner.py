"""Who computes the samples that a store lacks, how long that takes, and how it is shown."""

import contextlib
import functools
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from tqdm import tqdm

from dacnb import memory, params
from dacnb.errors import InputError, Interrupted
from dacnb.presentation.wording import counted, duration
from dacnb.run import PHILOX, Records, Run, Work
from dacnb.samples import cluster, costs, kinds, resources, workers
from dacnb.samples.store import Store, shipped
from dacnb.samples.workers import Batch, Pool, Wanted
from dacnb.status import progress

_BYTES_PER_RECORD = 400
"""What a sample takes in memory, from its computation to the result."""


@dataclass(frozen=True)
class Runner:
    """Where samples are kept, and who computes the missing ones."""

    store: Store = field(default_factory=Store)
    workers: int | None = None
    scheduler: object = None
    max_minutes: float = math.inf
    """Work that is expected to take longer is refused."""
    shard: tuple[int, int] | None = None
    """With (i, k), only the i-th of k shares of the samples is computed."""

    @classmethod
    def of(cls, store: "StoreLike", workers: object = None, scheduler: object = None) -> "Runner":
        """Make a runner from what a user typed. A notebook gives its own runner as the store."""
        if not isinstance(store, Runner):
            store = cls(Store(params.check("store", store), (shipped() / "samples",)))
        return replace(
            store,
            workers=params.check("workers", workers) or store.workers,
            scheduler=params.check("scheduler", scheduler) or store.scheduler,
        )

    def seconds(self, counts: Mapping[Run, int]) -> float:
        """Roughly how long so many samples of each run take here, compiling included."""
        if not counts:
            return 0
        effort = _effort(counts) / resources.fit_workers(counts, self.workers)
        compiling = sum(costs.COMPILING[name] for name in _uncompiled(counts))
        effort += compiling / min(2, resources.cores(self.workers))
        return effort * resources.seconds_per_effort()

    def announce(self, work: Work) -> None:
        """Say how long the missing samples take, if that is long, and refuse if it is too much."""
        missing = self.store.missing(work)
        records, most = sum(missing.values()), memory.free() // _BYTES_PER_RECORD
        if records > most and not self.shard:
            raise InputError(
                f"memory cannot hold {records} samples, only about {most}; lower n, or ask for "
                "fewer points at a time"
            )
        if self.scheduler is not None:
            return
        seconds = self.seconds(missing) / (self.shard[1] if self.shard else 1)
        in_all = _boxes({run: len(indices) for run, indices in work.items()})
        amount = f"{_boxes(missing)} of {counted(in_all, 'sample')} to compute"
        if seconds > 60 * self.max_minutes:
            raise InputError(
                f"with {amount}, this would take about {duration(seconds)}, beyond "
                f"max_minutes = {self.max_minutes:g}; raise max_minutes, or ask for less"
            )
        resources.forecast(seconds, amount)

    @contextlib.contextmanager
    def session(self) -> Iterator["Session"]:
        try:
            with contextlib.ExitStack() as cleanup:
                yield Session(self, cleanup)
        except KeyboardInterrupt:
            kept = "finished samples are kept, and running it again resumes"
            lost = "name a store to keep the finished samples next time"
            raise Interrupted(f"stopped; {kept if self.store.folder else lost}") from None


StoreLike = Runner | str | os.PathLike[str] | None
"""What the argument `store` of a public function may be."""


@dataclass
class Session:
    """One progress bar and one connection to dask, for all that one request computes."""

    runner: Runner
    cleanup: contextlib.ExitStack

    @functools.cached_property
    def _bar(self) -> tqdm:
        return self.cleanup.enter_context(progress("sampling", total=1))

    @functools.cached_property
    def _cluster(self) -> Pool:
        return self.cleanup.enter_context(cluster.pool(self.runner.scheduler))

    def fill(self, wanted: Wanted, label: str, expected: Work) -> None:
        """Compute these samples and store them. The time left is that of all that is expected."""
        store = self.runner.store
        store.open(next(iter(wanted)))
        self.compute(workers.batches(wanted), store.add, label, store.missing(expected))

    def compute(
        self,
        batches: list[Batch],
        keep: Callable[[Run, Records], None],
        label: str,
        expected: Mapping[Run, int] | None = None,
    ) -> None:
        """Perform the batches afresh, whatever the store holds."""
        with self._pool(batches, expected or {}) as pool:
            bar = self._bar
            bar.set_description_str(label, refresh=False)
            bar.total = bar.n + max(sum(batch.effort for batch in batches), _effort(expected or {}))
            for just_finished in workers.finished(pool, batches):
                for batch, records in just_finished:
                    keep(batch.run, records)
                bar.update(sum(batch.effort for batch, _ in just_finished))

    def _pool(
        self, batches: list[Batch], later: Iterable[Run]
    ) -> contextlib.AbstractContextManager[Pool]:
        if self.runner.scheduler is not None:
            return contextlib.nullcontext(self._cluster)
        count = resources.fit_workers({batch.run for batch in batches}, self.runner.workers)
        runs = {batch.run for batch in batches if not batch.to_confirm}
        if parts := _uncompiled([*runs, *later]):
            from dacnb.kernels import compiling

            compiling.ensure(parts, with_helper=resources.cores(self.runner.workers) > 1)
        return workers.threads(count)


def _boxes(counts: Mapping[Run, int]) -> int:
    """A record that adds up a batch counts as all its samples."""
    return sum(count * (run.batch_size or 1) for run, count in counts.items())


def _effort(counts: Mapping[Run, int]) -> float:
    return sum(count * costs.effort(run) for run, count in counts.items())


def _uncompiled(runs: Iterable[Run]) -> list[str]:
    from dacnb.kernels import compiling

    needed = {kinds.KINDS[run.kind].parts for run in runs if run.field == PHILOX}
    return compiling.uncompiled(name for parts in needed for name in parts)
