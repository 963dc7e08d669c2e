"""Compile the kernels that are needed, once for all processes and on two cores at a time.

numba compiles one function at a time in each process. So a helper process works through the parts
from the last, while this one starts from the first. Each takes the other's from the cache.
"""

import contextlib
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from filelock import FileLock

from dacnb.box import Box
from dacnb.kernels import cache_folder, graph
from dacnb.kernels.cylinder import Sector
from dacnb.kernels.field import Field, words
from dacnb.kernels.sweep import passes
from dacnb.kernels.walk.interface import crossings
from dacnb.kernels.walk.reach import depths
from dacnb.lattices import SQUARE, helix
from dacnb.status import progress

_BOX, _FIELD = Box(8, 1), Field(0, 0, 0, 0)
_PATIENCE_SECONDS = 120
_LOADED: set[str] = set()


def _smallest_cylinder() -> None:
    sector = Sector(helix.steps(SQUARE.unit, 2), along=True, has_bonds=False)
    sector.log_eigenvalue(p=0, r=0.5, q=1, cells=2)


def _smallest_graph() -> None:
    links, levels = np.zeros((1, 2), np.uint32), np.zeros(1)
    graph.link_edges(np.zeros((0, 2), np.int64), levels, links, levels)
    graph.joining_level(links, levels, np.arange(2, dtype=np.uint32))


PARTS: dict[str, Callable[[], object]] = {
    "words": lambda: words(_FIELD, 1, 1),
    "line": lambda: depths(SQUARE, _FIELD, _BOX.L),
    "bonds": lambda: passes.compile_first_step(SQUARE, _BOX, _FIELD),
    "walk": lambda: crossings(SQUARE, _BOX, _FIELD, 0, True),
    "paths": lambda: passes.compile_later_steps(SQUARE, _BOX),
    "cylinder": _smallest_cylinder,
    "graph": _smallest_graph,
}
"""For each part, a call that takes no time, but needs all of its code."""


def uncompiled(names: Iterable[str]) -> list[str]:
    """Return those of the parts that are neither loaded nor cached."""
    folder = cache_folder()
    wanted = set(names) - _LOADED
    cached = {path.stem for path in folder.glob("*.compiled")} if folder else set()
    return [name for name in PARTS if name in wanted - cached]


def ensure(names: list[str], with_helper: bool = False) -> None:
    """Compile or load the parts in another thread, since Ctrl-C must not interrupt numba."""
    if _LOADED.issuperset(names):
        return
    executor = ThreadPoolExecutor(1)
    future = executor.submit(side_by_side if with_helper else load, names)
    executor.shutdown(wait=False)
    with progress("compiling") as bar:
        while wait([future], 0.2).not_done:
            bar.update()
    future.result()


def side_by_side(names: list[str]) -> None:
    with contextlib.ExitStack() as stack:
        if len(names) > 1 and cache_folder():
            # If the helper fails, this process compiles everything itself.
            command = sys.executable, "-m", __name__, *reversed(names[1:])
            helper = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(helper.kill)
        load(names)


def load(names: Iterable[str]) -> None:
    """Load the parts in turn. If another process is compiling one, wait for it."""
    for name in names:
        if name in _LOADED:
            continue
        with contextlib.ExitStack() as stack:
            folder = cache_folder()
            if folder and uncompiled([name]):
                # Without the lock, the worst that happens is that two processes compile.
                with contextlib.suppress(OSError, NotImplementedError):
                    stack.enter_context(FileLock(folder / f"{name}.lock", _PATIENCE_SECONDS))
            PARTS[name]()
            if folder:
                with contextlib.suppress(OSError):
                    (folder / f"{name}.compiled").touch()
        _LOADED.add(name)


if __name__ == "__main__":
    load(sys.argv[1:])
