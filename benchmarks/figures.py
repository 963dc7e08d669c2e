"""A first `dacnb figures`, with cold caches, against that of the last release in the same run."""

import os
import subprocess
import sys
import tempfile
import time

from common import RELEASE, checked_out


def first_run(commit: str) -> tuple[float, str]:
    """The seconds that it takes, and its first forecast."""
    with checked_out(commit) as project, tempfile.TemporaryDirectory() as caches:
        cold = {"NUMBA_CACHE_DIR": caches, "MPLCONFIGDIR": caches, "PYTHONPATH": project}
        command = sys.executable, "-m", "dacnb", "figures", "quick"
        start = time.perf_counter()
        done = subprocess.run(
            command, cwd=project, env=os.environ | cold, capture_output=True, text=True, check=True
        )
        spent = time.perf_counter() - start
    return spent, next(line for line in done.stderr.splitlines() if "Expected time" in line)


if __name__ == "__main__":
    (then, _), (now, forecast) = first_run(RELEASE), first_run("HEAD")
    print(f"the release {then:.0f} s, this commit {now:.0f} s, ratio {now / then:.2f}\n{forecast}")
