"""How every kernel is compiled: without the GIL, and cached only where that is safe.

This file has all that dacnb uses of numba beyond its documented interface. Check these before you
raise the limit on its version in pyproject.toml.

- The option `_nrt` turns reference counts off, which kernels that never allocate do not need.
- The options `no_cfunc_wrapper` and `no_cpython_wrapper` leave out entry points that nothing calls,
  and so shorten the compilation.
- A subclass of `FunctionCache`, set as a function's `_cache`, survives a damaged file or a full
  disk. With `cache=True`, either would stop every computation.
- `numba.config.CACHE_DIR` is set while a kernel is defined, so that our folder does not become that
  of the user's own functions. `numba.config.DISABLE_JIT` is read.
"""

import contextlib
import threading
from collections.abc import Callable
from typing import Any

import numba
import numba.extending
from numba.core.caching import FunctionCache

from dacnb.errors import Refusal, Stopped
from dacnb.kernels import cache_folder


def check(stop: threading.Event | None) -> None:
    """Drivers call this between short kernel calls, so that Ctrl-C takes effect at once."""
    if stop is not None and stop.is_set():
        raise Stopped


class _Cache(FunctionCache):
    """A damaged entry is compiled again, and one that cannot be written is skipped."""

    def load_overload(self, *signature: Any) -> Any:
        try:
            return super().load_overload(*signature)
        except Exception:  # unpickling a cut file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *compiled: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(*compiled)


if getattr(numba.config, "DISABLE_JIT", False):
    raise Refusal("the kernels need numba's compiler; unset NUMBA_DISABLE_JIT")

# numba's type hints keep the typing context, an argument that callers do not pass.
intrinsic: Any = numba.extending.intrinsic
Lowering = tuple[object, Callable[..., object]]
"""What an intrinsic returns: its signature, and the function that emits its instructions."""

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_INTERNAL: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if folder := cache_folder():
        config: Any = numba.config
        previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        with contextlib.suppress(RuntimeError):  # numba found no place for its files after all
            compiled._cache = _Cache(function)
        config.CACHE_DIR = previous
    return compiled


def subroutine(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. Left to itself, it would inherit `inline`."""
    return numba.njit(forceinline=False, **_INTERNAL)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into each of its callers."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)
