"""Lattices, boxes and runs, as plain data."""

from dacnb.lattices.lattice import (
    HEXAGONAL,
    LATTICES,
    SQUARE,
    STEPS,
    TRIANGULAR,
    Floats,
    Integers,
    Lattice,
)

__all__ = [
    "HEXAGONAL",
    "LATTICES",
    "SQUARE",
    "STEPS",
    "TRIANGULAR",
    "Floats",
    "Integers",
    "Lattice",
]
