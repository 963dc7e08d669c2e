"""Lattices, boxes and runs, as plain data."""

from dacnb.lattices.box import SCALE, Box, Rectangle
from dacnb.lattices.lattice import (
    HEXAGONAL,
    LATTICES,
    SQUARE,
    STEPS,
    TRIANGULAR,
    Floats,
    Integers,
    Lattice,
    correlation_length,
)
from dacnb.lattices.run import Record, Run, Task, Work, shortest
