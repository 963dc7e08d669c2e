"""Reading and checking what people type."""

from dacnb.params.checks import (
    MAX_L,
    MAX_N,
    count,
    density,
    ell,
    level,
    seed,
    size,
    store,
    strip,
    valid_size,
    workers,
)
from dacnb.params.lattices import lattice
