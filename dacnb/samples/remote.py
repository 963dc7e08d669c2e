"""Compute samples on a dask cluster. Records come back to the caller, who alone stores them."""

import contextlib
import itertools
import logging
import queue
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from dacnb.errors import ClusterError, Refusal
from dacnb.kernels import fingerprint
from dacnb.lattices import Record
from dacnb.params import values
from dacnb.samples.tasks import Keep, Task
from dacnb.status import say

CONNECT_SECONDS = 10
_BATCH_EFFORT = 1e7
"""Samples travel in batches of a tenth of a second or so."""
_SAME = "install the same dacnb there as here"


def compute_batch(expected: str, tasks: list[Task]) -> list[tuple[Task, Record]]:
    if fingerprint() != expected:  # a worker may join after the first check
        raise ClusterError(f"a dask worker has another version of dacnb; {_SAME}")
    return [(task, task.perform()) for task in tasks]


@contextlib.contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """A checked client. One that the caller passed in stays open."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host
    except ImportError:
        raise ClusterError("a scheduler needs dask; run `pip install distributed`") from None
    with contextlib.ExitStack() as stack:
        for name in ("distributed", "distributed.client", "tornado", "asyncio"):
            log = logging.getLogger(name)
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)  # we name a failure ourselves, without a traceback
        try:
            client = scheduler
            if isinstance(scheduler, str):
                get_address_host(scheduler)  # a client of a malformed address would delay the exit
            if not isinstance(scheduler, Client):
                client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                stack.callback(client.close)
            client.scheduler_info()["address"]
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise ClusterError(
                f"cannot reach a dask scheduler at {values.shown(scheduler)}; start "
                "`dask scheduler` and give the address that it prints, such as tcp://host:8786"
            ) from error
        _check(client)
        yield client


def _check(client: Any) -> None:
    # The scheduler reads the tasks too. Asking through the standard library first tells a
    # missing dacnb apart from every other failure.
    from importlib.util import find_spec

    def ask(*question: Any) -> dict[str, Any]:
        answers = client.run(*question, on_error="return")
        return {"the scheduler": client.run_on_scheduler(*question), **answers}

    for where, package in ask(find_spec, "dacnb").items():
        if package is None:
            raise ClusterError(f"dask: {where} has no dacnb; {_SAME}")
    for where, theirs in ask(fingerprint).items():
        is_just_lost = isinstance(theirs, OSError)
        if theirs != fingerprint() and not is_just_lost:
            raise ClusterError(f"dask: {where} has another version of dacnb; {_SAME}")


def _batches(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    for _, group in itertools.groupby(tasks, key=lambda task: task.run):
        of_one_run = list(group)
        size = max(1, int(_BATCH_EFFORT / of_one_run[0].effort))
        for first in range(0, len(of_one_run), size):
            yield of_one_run[first : first + size]


def compute_all(tasks: Iterable[Task], keep: Keep, tick: Callable[[], None], client: Any) -> None:
    """Call `keep` with each finished sample, and `tick` every so often.

    If a worker is lost, dask sends its batch to another. Work is submitted even without a worker,
    since that is what makes an adaptive cluster start one.
    """
    batches = _batches(tasks)
    running: set[Any] = set()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    is_waiting = False
    try:
        while True:
            threads = sum(client.nthreads().values())
            if not threads and not is_waiting:
                say("dask has no worker; waiting for one. Ctrl-C stops, and a rerun resumes.")
            is_waiting = not threads
            room = max(0, 4 * max(1, threads) - len(running))
            for batch in itertools.islice(batches, room):
                future = client.submit(compute_batch, fingerprint(), batch, pure=False)
                running.add(future)
                future.add_done_callback(finished.put)
            if not running:
                return
            for future in _drain(finished):
                for task, record in _result(future):
                    keep(task, record)
                running.remove(future)
            tick()
    except Refusal:
        raise
    except Exception as error:
        if isinstance(error, OSError) or client.status != "running":
            raise ClusterError("lost the dask scheduler; run again to resume") from error
        raise
    finally:
        for future in running:
            future.release()


def _drain(finished: "queue.SimpleQueue[Any]") -> list[Any]:
    """All that has finished, after a short wait for the first."""
    try:
        first = finished.get(timeout=0.2)
    except queue.Empty:
        return []
    return [first, *(finished.get() for _ in range(finished.qsize()))]


def _result(future: Any) -> list[tuple[Task, Record]]:
    try:
        return future.result()
    except ClusterError:
        raise
    except Exception as error:
        if "scheduler-connection-lost" in str(error):
            raise ConnectionError from error
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0]}"
        raise ClusterError(f"dask failed ({cause}); mend that, and run again to resume") from error
