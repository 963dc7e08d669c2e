"""Compute samples on a dask cluster. Records come back to the caller, who alone stores them."""

import contextlib
import itertools
import logging
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from dacnb.errors import ClusterError, Refusal
from dacnb.kernels import fingerprint
from dacnb.lattices import Record, Run, Task
from dacnb.params import values
from dacnb.samples.kinds import compute, effort
from dacnb.samples.progress import say
from dacnb.samples.threads import Keep

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
_BATCH_EFFORT = 1e7
"""Samples travel in batches of a tenth of a second or so."""
_SAME = "install the same dacnb there as here"


def compute_batch(expected: str, tasks: list[Task]) -> list[tuple[Run, int, Record]]:
    if fingerprint() != expected:  # a worker may join after the first check
        raise ClusterError(f"a dask worker has another version of dacnb; {_SAME}")
    return [(*task, compute(*task)) for task in tasks]


@contextlib.contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """A checked client. One that the caller passed in stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("a scheduler needs dask; run `pip install distributed`") from None
    with contextlib.ExitStack() as stack:
        for log in map(
            logging.getLogger, ("distributed", "distributed.client", "tornado", "asyncio")
        ):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)  # we name a failure ourselves, without a traceback
        try:
            client = scheduler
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

    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except Exception as error:
        raise ClusterError("the dask scheduler has no workers; start `dask worker`") from error

    def ask(*question: Any) -> dict[str, Any]:
        answers = client.run(*question, on_error="return")
        return {"the scheduler": client.run_on_scheduler(*question), **answers}

    for where, found in ask(find_spec, "dacnb").items():
        if found is None:
            raise ClusterError(f"dask: {where} has no dacnb; {_SAME}")
    for where, found in ask(fingerprint).items():
        if found != fingerprint() and not isinstance(found, OSError):  # a worker just lost
            raise ClusterError(f"dask: {where} has another version of dacnb; {_SAME}")


def _batches(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    for run, group in itertools.groupby(tasks, key=lambda task: task[0]):
        size = max(1, int(_BATCH_EFFORT / effort(run)))
        yield from iter(lambda: list(itertools.islice(group, size)), [])  # noqa: B023


def compute_all(tasks: Iterable[Task], keep: Keep, tick: Callable[[], None], client: Any) -> None:
    """Like its namesake for threads. dask sends the batch of a lost worker to another."""
    batches, running = _batches(tasks), set[Any]()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    deserted = None
    try:
        while True:
            threads = sum(client.nthreads().values())
            deserted = None if threads else _wait_for_workers(deserted)
            room = 4 * max(1, threads) - len(running)
            for batch in itertools.islice(batches, max(0, room)):
                future = client.submit(compute_batch, fingerprint(), batch, pure=False)
                running.add(future)
                future.add_done_callback(finished.put)
            if not running:
                return
            with contextlib.suppress(queue.Empty):
                for future in (finished.get(timeout=0.2), *_drain(finished)):
                    for sample in _result(future):
                        keep(*sample)
                    running.remove(future)
            tick()
    except Exception as error:
        if isinstance(error, Refusal) or not (
            isinstance(error, OSError) or client.status != "running"
        ):
            raise
        raise ClusterError("lost the dask scheduler; run again to resume") from error
    finally:
        for future in running:
            future.release()


def _wait_for_workers(since: float | None) -> float:
    if since is None:
        say(f"dask has lost its last worker; waiting {WORKER_SECONDS} seconds for another.")
    elif time.monotonic() - since > WORKER_SECONDS:
        raise ClusterError("dask has no workers left; start `dask worker`, and run again to resume")
    return since or time.monotonic()


def _drain(finished: "queue.SimpleQueue[Any]") -> list[Any]:
    return [finished.get() for _ in range(finished.qsize())]


def _result(future: Any) -> list[tuple[Run, int, Record]]:
    try:
        return future.result()
    except ClusterError:
        raise
    except Exception as error:
        if "scheduler-connection-lost" in str(error):
            raise ConnectionError from error
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0]}"
        raise ClusterError(f"dask failed ({cause}); mend that, and run again to resume") from error
