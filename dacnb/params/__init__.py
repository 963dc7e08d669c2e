"""Reading and checking what people type."""

from dacnb.params.checks import (
    Question,
    count,
    density,
    ell,
    lattice,
    level,
    seed,
    size,
    valid_size,
    workers,
)

__all__ = [
    "Question",
    "count",
    "density",
    "ell",
    "lattice",
    "level",
    "seed",
    "size",
    "valid_size",
    "workers",
]
