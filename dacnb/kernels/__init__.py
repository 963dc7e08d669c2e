"""The compiled kernels: numbers in, numbers out."""

import functools
import hashlib
from pathlib import Path

FIELD = "dacnb1"
"""The name of the random field, in every key and every sample file."""


@functools.cache
def fingerprint() -> str:
    """A digest of all the code that decides a sample."""
    package = Path(__file__).parent.parent
    patterns = "kernels/**/*.py", "lattices/**/*.py", "samples/kinds.py"
    files = sorted((file for each in patterns for file in package.glob(each)), key=Path.as_posix)
    return hashlib.sha256("".join(file.read_text("utf-8") for file in files).encode()).hexdigest()
