"""Compute samples on threads of this process. The kernels release the GIL."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterable

from dacnb.errors import Stopped
from dacnb.samples.tasks import Keep, Task

Turn = Callable[[], contextlib.AbstractContextManager]
"""Waits until a core is free, and holds it."""


def compute_all(
    tasks: Iterable[Task],
    keep: Keep,
    tick: Callable[[], None],
    workers: int,
    turn: Turn = contextlib.nullcontext,
) -> None:
    """Call `keep` with each finished sample, one at a time, and `tick` every so often.

    The workers themselves call `keep`, where Ctrl-C cannot interrupt it. They are daemons
    rather than a pool's, because a pool would make Ctrl-C wait for numba's compiler.
    """
    pending = iter(tasks)
    lock = threading.Lock()
    stop = threading.Event()
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not stop.is_set():
                with turn():
                    with lock:
                        task = next(pending, None)
                    if task is None:
                        return
                    record = task.perform(stop)
                    with lock:
                        keep(task, record)
        except Stopped:
            pass
        except BaseException as failure:
            failures.append(failure)
            stop.set()

    threads = [threading.Thread(target=work, daemon=True) for _ in range(workers)]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive() and not failures:
                thread.join(0.1)
                tick()
    finally:
        stop.set()
        deadline = time.monotonic() + 0.5
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(max(0, deadline - time.monotonic()))
    if failures:
        raise failures[0]
