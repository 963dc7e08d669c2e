"""A dask cluster as a pool of workers. Records come back to the caller, who alone stores them."""

import contextlib
import functools
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any

from dacnb.errors import ClusterError, Refusal
from dacnb.kernels import fingerprint
from dacnb.params import values
from dacnb.run import Records
from dacnb.samples.workers import Batch, Pool
from dacnb.status import say

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10
_SAME = "install the same dacnb there as here"


def perform(expected: str, batch: Batch) -> Records:
    if fingerprint() != expected:  # a worker may join after the first check
        raise ClusterError(f"a dask worker has another version of dacnb; {_SAME}")
    return batch.perform()


@contextlib.contextmanager
def pool(scheduler: object) -> Iterator[Pool]:
    """Connect to a scheduler. If a worker is lost, dask sends its batch to another."""
    with _connect(scheduler) as client:
        executor = client.get_executor(pure=False)
        had_workers = True

        def size() -> int:
            nonlocal had_workers
            threads = sum(client.nthreads().values())
            if had_workers and not threads:
                say("dask has no worker; waiting for one. Ctrl-C stops, and a rerun resumes.")
            had_workers = threads > 0
            return threads

        try:
            yield Pool(functools.partial(executor.submit, perform, fingerprint()), size)
        except (Refusal, Warning):
            raise
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or client.status != "running":
                raise ClusterError("lost the dask scheduler; run again to resume") from error
            cause = f"{type(error).__name__}: {error}".splitlines()[0]
            raise ClusterError(f"dask failed ({cause}); fix that, and run again") from error
        finally:
            if client.status == "running":
                with contextlib.suppress(OSError):
                    executor.shutdown(wait=False)  # this cancels what has not finished


@contextlib.contextmanager
def _connect(scheduler: Any) -> Iterator["Client"]:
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


def _check(client: "Client") -> None:
    # The scheduler reads the tasks too. Asking through the standard library first tells a
    # missing dacnb apart from every other failure.
    from importlib.util import find_spec

    def ask(*question: object) -> dict[str, object]:
        answers = client.run(*question, on_error="return")
        return {"the scheduler": client.run_on_scheduler(*question), **answers}

    for where, package in ask(find_spec, "dacnb").items():
        if package is None:
            raise ClusterError(f"dask: {where} has no dacnb; {_SAME}")
    for where, theirs in ask(fingerprint).items():
        is_just_lost = isinstance(theirs, OSError)
        if theirs != fingerprint() and not is_just_lost:
            raise ClusterError(f"dask: {where} has another version of dacnb; {_SAME}")
