"""How much memory this process may still use."""

import contextlib
import functools
import itertools
import re
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")
_ACCOUNTS = [
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
]
"""In both versions of cgroups: the limit, the usage, and the part of it that can be reclaimed."""


def free() -> int:
    """Return the free bytes. A container or a batch job has fewer than its machine."""
    limits = [psutil.virtual_memory().available]
    if hasattr(psutil, "RLIMIT_AS"):  # as `ulimit -v` sets it
        process = psutil.Process()
        cap, _ = process.rlimit(psutil.RLIMIT_AS)
        if cap != psutil.RLIM_INFINITY:
            limits.append(cap - process.memory_info().vms)
    for folder, (limit, usage, cache) in itertools.product(_cgroups(), _ACCOUNTS):
        with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
            most, used = (int((folder / name).read_text()) for name in (limit, usage))
            limits.append(most - used + _statistic(folder, cache))
    return max(0, min(limits))


def _statistic(folder: Path, name: str) -> int:
    file = folder / "memory.stat"
    if not file.is_file():
        return 0
    match = re.search(rf"^{name} (\d+)", file.read_text(), re.MULTILINE)
    return int(match[1]) if match else 0


@functools.cache
def _cgroups() -> list[Path]:
    """The folders of the groups that this process belongs to, and of their parents."""
    folders: list[Path] = []
    membership = Path("/proc/self/cgroup")
    for line in membership.read_text().splitlines() if membership.is_file() else ():
        group = Path(line.split(":", 2)[2].lstrip("/"))
        for folder in (group, *group.parents):
            folders += [_CGROUPS / folder, _CGROUPS / "memory" / folder]
    return list(filter(Path.is_dir, dict.fromkeys(folders)))
