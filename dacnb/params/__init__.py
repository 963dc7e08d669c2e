"""Reading and checking what people type."""

from dacnb.params.checks import (
    MAX_L,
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
