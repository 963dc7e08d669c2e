"""The compiled kernels: numbers in, numbers out."""

import functools
import hashlib
import os
from pathlib import Path

import platformdirs

FIELD = "dacnb1"
"""The name of the random field, in every key and every sample file."""


@functools.cache
def fingerprint() -> str:
    """A digest of all the code that decides a sample."""
    package = Path(__file__).parent.parent
    patterns = "kernels/**/*.py", "lattices/*.py", "lattices/*.json", "samples/kinds.py"
    files = sorted((file for each in patterns for file in package.glob(each)), key=Path.as_posix)
    return hashlib.sha256("".join(file.read_text("utf-8") for file in files).encode()).hexdigest()


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder named after all kernel sources, or None.

    numba notices a change only in a function's own file, not in those of its callees.
    """
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("dacnb")
    folder = Path(base, fingerprint()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # One fixed name: on Windows, tempfile would try new ones for ever.
        (folder / "writable").write_bytes(b"")
    except OSError:
        return None
    return folder
