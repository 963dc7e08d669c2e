"""The walk at a test's level and L = 16,000, against that of version 1.0.0 in the same run.

It needs the repository's history. Each version runs in a process of its own, and they take turns.
"""

import contextlib
import io
import os
import platform
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from common import peak_megabytes

from dacnb.inference.scatter import Scatter
from dacnb.lattices import SCALE, Run

ROOT, RELEASE, L, SAMPLES = Path(__file__).parent.parent, "6485d20", 16_000, 6
POINTS = {
    ("square", 0.1): (11, Scatter(0.57391, 0.66)),
    ("square", 0.35): (40, Scatter(0.52710, 1.49)),
    ("hexagonal", 0.55): (100, Scatter(0.53634, 2.20)),
}
PROCESSORS = {"this processor": {}}
if platform.machine().lower() in ("x86_64", "amd64"):
    PROCESSORS["AVX2 alone"] = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
SERVER = """
import ast, sys, time
from dacnb.samples import Run, compute
for line in sys.stdin:
    *run, index = ast.literal_eval(line)
    start = time.perf_counter()
    print(*compute(Run(*run), index), time.perf_counter() - start, flush=True)
"""


def one_sided(lattice: str, p: float, side: str, size: int = L) -> Run:
    ell, scatter = POINTS[lattice, p]
    r = scatter.centre + scatter.reach(0.99, size) * (1 if side == "upper" else -1)
    return Run(side, lattice, round(p * SCALE), size, ell, 0, round(r * SCALE))


def seconds(servers: list[subprocess.Popen], run: Run, index: int) -> list[float]:
    answers = []
    for server in servers:
        print((*run[:7], index), file=server.stdin, flush=True)
        answers.append(server.stdout.readline().split())
    assert answers[0][:-1] == answers[1][:-1], "the two versions disagree"
    return [float(answer[-1]) for answer in answers]


def compare(old: str, name: str, settings: dict[str, str]) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with contextlib.ExitStack() as stack:
        servers = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", SERVER], cwd=folder, env=os.environ | settings, **pipes
                )
            )
            for folder in (old, ROOT)
        ]
        seconds(servers, one_sided("square", 0.1, "upper", 200), 0)
        for point in POINTS:
            runs = [one_sided(*point, side) for side in ("lower", "upper")]
            then, now = np.mean(
                [seconds(servers, run, i) for run in runs for i in range(SAMPLES)], 0
            )
            print(f"{name}, {point}: {then:.2f} s then, {now:.2f} s now, ratio {then / now:.2f}")


if __name__ == "__main__":
    archive = subprocess.check_output(["git", "archive", RELEASE, "dacnb"], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(folder, filter="data")
        for processor in PROCESSORS.items():
            compare(folder, *processor)
    added = peak_megabytes(one_sided("hexagonal", 0.55, "upper", 100_000), workers=1, count=1)
    print(f"L = 100000, hexagonal 0.55: a worker adds {added:.0f} MB")
