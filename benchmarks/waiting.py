"""How long a newcomer and a contributor wait, beside an earlier commit in the same run.

Run it in a git checkout, on idle cores: python benchmarks/waiting.py [COMMIT]
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LAST_RELEASE = "21cd956"
PYTEST = "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"
TASKS = {
    "make figures, with a cold cache": ("-m", "dacnb", "figures"),
    "the tests in tests/notebook": (*PYTEST, "tests/notebook"),
}


def measure(commit: str, scratch: Path) -> dict[str, float]:
    """Return the seconds of each task, in a fresh copy of the commit."""
    archive, copy = scratch / "source.tar", scratch / "source"
    subprocess.run(["git", "archive", "--output", archive, commit], check=True)
    shutil.unpack_archive(archive, copy)
    environment = os.environ | {"PYTHONPATH": str(copy), "NUMBA_CACHE_DIR": str(scratch / "cache")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    seconds = {}
    for task, arguments in TASKS.items():
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=copy, env=environment, check=True)
        seconds[task] = time.perf_counter() - start
    return seconds


if __name__ == "__main__":
    found = []
    for commit in (sys.argv[1] if sys.argv[1:] else LAST_RELEASE, "HEAD"):
        with tempfile.TemporaryDirectory() as scratch:
            found.append(measure(commit, Path(scratch)))
    before, now = found
    for task in TASKS:
        ratio = now[task] / before[task]
        print(f"{task}: {now[task]:.0f} s against {before[task]:.0f} s, a ratio of {ratio:.2f}")
