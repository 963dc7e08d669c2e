"""Compute samples on the threads of this process, or on any other executor."""

import contextlib
import itertools
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from dacnb.run import Record, Records, Run
from dacnb.samples import costs, kinds

_BATCH_EFFORT = 1e7
"""Samples are handed out in batches of a tenth of a second or so."""
_TICK_SECONDS = 0.2

Wanted = Mapping[Run, Sequence[int]]
"""The indices of the samples to compute."""


class Batch(NamedTuple):
    run: Run
    indices: Sequence[int]
    to_confirm: Records | None = None
    """If there are any, the independent program checks these records instead."""

    @property
    def effort(self) -> int:
        return len(self.indices) * costs.effort(self.run, independent=bool(self.to_confirm))

    def perform(self, stop: threading.Event | None = None) -> Records:
        """A record that cannot be confirmed comes back empty."""
        if not self.to_confirm:
            return {index: kinds.compute(self.run, index, stop) for index in self.indices}

        from dacnb.independent import confirms

        def confirmed(index: int, record: Record) -> Record:
            return record if confirms(self.run.title_fields, index, record) else ()

        return {index: confirmed(index, record) for index, record in self.to_confirm.items()}


def batches(wanted: Wanted, stored: Mapping[Run, Records] | None = None) -> list[Batch]:
    """The work in small pieces. With `stored`, it is to confirm those records."""
    found = []
    for run, indices in wanted.items():
        by_effort = _BATCH_EFFORT / costs.effort(run, independent=stored is not None)
        size = math.ceil(min(by_effort, len(indices) / 8))
        for first in range(0, len(indices), max(1, size)):
            piece = indices[first : first + size]
            to_confirm = {index: stored[run][index] for index in piece} if stored else None
            found.append(Batch(run, piece, to_confirm))
    return found


class Pool(NamedTuple):
    submit: Callable[[Batch], Future[Records]]
    size: Callable[[], int]
    """How many batches it can work on at present."""


@contextlib.contextmanager
def threads(count: int) -> Iterator[Pool]:
    """The kernels release the GIL, and look at `stop` every few milliseconds."""
    stop = threading.Event()
    executor = ThreadPoolExecutor(count)
    try:
        yield Pool(lambda batch: executor.submit(batch.perform, stop), lambda: count)
    finally:
        stop.set()
        executor.shutdown(wait=False, cancel_futures=True)


def finished(pool: Pool, work: Iterable[Batch]) -> Iterator[list[tuple[Batch, Records]]]:
    """The batches that have just finished, or none if a moment has passed without any."""
    pending = iter(work)
    running: dict[Future[Records], Batch] = {}
    while True:
        # Work is submitted even without a worker, since that makes an adaptive cluster start one.
        room = 4 * max(1, pool.size()) - len(running)
        for batch in itertools.islice(pending, max(0, room)):
            running[pool.submit(batch)] = batch
        if not running:
            return
        done, _ = wait(running, _TICK_SECONDS, FIRST_COMPLETED)
        yield [(running.pop(future), future.result()) for future in list(running) if future in done]
