"""The yardstick, and what all benchmarks share."""

import contextlib
import io
import os
import platform
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
import scipy
from scipy import ndimage

from dacnb.lattices import Run
from dacnb.paper import published

SITES = 16000 * 8000
ROOT, RELEASE = Path(__file__).parent.parent, "dae610a"
PROCESSORS = {"this processor": {}}
if platform.machine().lower() in ("x86_64", "amd64"):
    PROCESSORS["AVX2 alone"] = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
Timer = Callable[[Run, range], tuple[float, list[str]]]
"""The seconds that these samples take, and their records."""
_SERVER = """
import ast, sys, time
from dacnb.lattices import Run
from dacnb.samples.kinds import compute
for line in sys.stdin:
    fields, indices = ast.literal_eval(line)
    if "batch_size" not in Run._fields:  # version 1.1.0 keeps it in `level`
        fields["level"] += fields["batch_size"]
    run = Run(**{name: fields[name] for name in Run._fields})
    start = time.perf_counter()
    records = [compute(run, index) for index in indices]
    print(time.perf_counter() - start, *(x for record in records for x in record), flush=True)
"""
_PEAK = """
import psutil, sys, threading, time
from dacnb.samples import threads
from dacnb.lattices import Run
from dacnb.samples.kinds import compute
from dacnb.samples.tasks import Task
run, workers, count = {run!r}, {workers}, {count}
compute(run._replace(L=200, ell=1), 0)
process, peak = psutil.Process(), 0
before = process.memory_info().rss
job = [Task(run, i) for i in range(count)], lambda *_: None, lambda: None, workers
busy = threading.Thread(target=threads.compute_all, args=job)
busy.start()
while busy.is_alive():
    peak = max(peak, process.memory_info().rss)
    time.sleep(0.01)
print(peak - before)
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def yardstick() -> float:
    """The best of three runs of scipy.ndimage.label on 16000 x 8000 sites at density 0.5927."""
    image = np.random.default_rng(0).random((8000, 16000), np.float32) < 0.5927
    best = min(seconds(lambda: ndimage.label(image)) for _ in range(3))
    processor = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    print(f"{processor}, numba {numba.__version__}, SciPy {scipy.__version__}")
    print(f"yardstick: {best:.2f} s, {1e9 * best / SITES:.1f} ns per site")
    return best


def paper_row(lattice: str, p: float) -> Run:
    _, ell = published.parameters()[lattice, p]
    return Run("thresholds", lattice, round(p * 2**32), published.L, ell, seed=2013)


def peak_megabytes(run: Run, workers: int, count: int) -> float:
    """What so many workers add to a fresh process whose kernels are loaded."""
    code = _PEAK.format(run=run, workers=workers, count=count)
    return int(subprocess.check_output([sys.executable, "-c", code])) / 1e6


def on_each_processor(code: str) -> None:
    """Run the code once for each entry of `PROCESSORS`.

    Each run needs a process of its own, since numba chooses its instructions only once.
    """
    for settings in PROCESSORS.values():
        command = sys.executable, "-c", code
        subprocess.run(command, cwd=ROOT / "benchmarks", env=os.environ | settings, check=True)


@contextlib.contextmanager
def _timer(folder: str | Path, settings: dict[str, str]) -> Iterator[Timer]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = sys.executable, "-c", _SERVER
    with subprocess.Popen(command, cwd=folder, env=os.environ | settings, **pipes) as server:

        def timer(run: Run, indices: range) -> tuple[float, list[str]]:
            print((run._asdict(), list(indices)), file=server.stdin, flush=True)
            spent, *records = server.stdout.readline().split()
            return float(spent), records

        yield timer


@contextlib.contextmanager
def checked_out(commit: str) -> Iterator[str]:
    """A folder with the files of a commit. It needs the repository's history."""
    archive = io.BytesIO(subprocess.check_output(["git", "archive", commit], cwd=ROOT))
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=archive) as files:
        files.extractall(folder, filter="data")
        yield folder


def versions() -> Iterator[tuple[str, Timer, Timer]]:
    """For each processor, the last release and this version, in processes that can take turns."""
    with checked_out(RELEASE) as old:
        for name, settings in PROCESSORS.items():
            with _timer(old, settings) as then, _timer(ROOT, settings) as now:
                yield name, then, now


def in_turns(then: Timer, now: Timer, run: Run, count: int) -> np.ndarray:
    """The seconds of each version for each of so many samples, after one to warm up."""
    turns = [(then(run, range(i, i + 1)), now(run, range(i, i + 1))) for i in range(count + 1)]
    assert all(old[1] == new[1] for old, new in turns), "the two versions disagree"
    return np.array([(old[0], new[0]) for old, new in turns[1:]])
