"""How every kernel is compiled: without the GIL, and cached only where that is safe."""

import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numba.extending
import platformdirs

from dacnb.errors import Stopped
from dacnb.kernels import fingerprint


def check(stop: threading.Event | None) -> None:
    """Drivers call this between short kernel calls, so that Ctrl-C takes effect at once."""
    if stop is not None and stop.is_set():
        raise Stopped


def _cache_folder() -> str | None:
    """A writable folder named after all kernel sources, or None.

    numba notices a change only in a function's own file, not in those of its callees.
    """
    base = getattr(numba.config, "CACHE_DIR", "") or platformdirs.user_cache_dir("dacnb")
    folder = Path(base) / fingerprint()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


# numba's type hints keep the typing context, an argument that callers do not pass.
intrinsic: Any = numba.extending.intrinsic

_CACHE = _cache_folder()
# Kernels never allocate, so they can do without numba's atomic reference counts.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls."""
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, _CACHE
    try:
        return numba.njit(cache=_CACHE is not None, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = previous


def stage(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. Left to itself, it would inherit `inline`."""
    return numba.njit(forceinline=False, **_INTERNAL)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into each of its callers."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)
