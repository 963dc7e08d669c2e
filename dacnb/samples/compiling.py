"""Compile each kernel once, also when several processes need it at the same moment."""

import contextlib
from collections.abc import Iterable

from filelock import FileLock

from dacnb.kernels import cache_folder
from dacnb.lattices import Run
from dacnb.samples import kinds
from dacnb.samples.costs import COSTS, Compiled

_PATIENCE_SECONDS = 120
_LOADED: set[Compiled] = set()


def _is_ready(code: Compiled) -> bool:
    if code in _LOADED:
        return True
    folder = cache_folder()
    return folder is not None and any(folder.glob(f"*/{code.function}-*.nbc"))


def effort(runs: Iterable[Run]) -> float:
    """Of compiling those kernels of the runs that are neither loaded nor cached."""
    needed = {COSTS[run.kind].compiled for run in runs}
    return sum(code.effort for code in needed if not _is_ready(code))


def load(kind: str) -> None:
    """Load a kind's kernel. If another process is compiling it, wait and take it from the cache."""
    code = COSTS[kind].compiled
    if code in _LOADED:
        return
    with contextlib.ExitStack() as stack:
        if folder := cache_folder():
            # Without the lock, the worst that happens is that two processes compile.
            with contextlib.suppress(OSError, NotImplementedError):
                stack.enter_context(FileLock(folder / f"{code.function}.lock", _PATIENCE_SECONDS))
        kinds.compute(code.smallest_run, 0)
    _LOADED.add(code)
