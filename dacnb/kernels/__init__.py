"""The compiled kernels: numbers in, numbers out."""

import contextlib
import functools
import hashlib
import os
from pathlib import Path

import platformdirs

_ALSO_DECIDE = "box.py", "lattices/grid.py", "samples/kinds.py", "independent.py"


@functools.cache
def fingerprint() -> str:
    """A digest of all the code that decides a sample."""
    package = Path(__file__).parent.parent
    files = sorted(package.glob("kernels/**/*.py"), key=Path.as_posix)
    files += [package / name for name in _ALSO_DECIDE]
    return hashlib.sha256("".join(file.read_text("utf-8") for file in files).encode()).hexdigest()


def _processor() -> str:
    """A name for the instructions that kernels are compiled to."""
    import llvmlite.binding as llvm

    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES", "host")
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every system
        features += llvm.get_host_cpu_features().flatten()
    return f"{name}-{hashlib.sha256(features.encode()).hexdigest()[:8]}"


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder named after all kernel sources, their place and the processor, or None.

    numba notices a change only in a function's own file, not in those of its callees. And its
    cache has no lock, so machines that share a home folder must not share a cache. It also
    compiles again for each installed copy, so what is cached for one says nothing of another.
    """
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("dacnb")
    place = hashlib.sha256(os.fsencode(Path(__file__).parent)).hexdigest()[:8]
    folder = Path(base, f"{fingerprint()[:16]}-{place}-{_processor()}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # One fixed name: on Windows, tempfile would try new ones for ever.
        (folder / "writable").write_bytes(b"")
    except OSError:
        return None
    return folder
