"""Lattices, boxes and runs, as plain data."""

from dacnb.lattices.box import SCALE, Box, Rectangle
from dacnb.lattices.catalogue import HEXAGONAL, LATTICES, SQUARE, TRIANGULAR
from dacnb.lattices.drawing import STEPS, Drawing, Floats, Integers, correlation_length
from dacnb.lattices.lattice import Lattice
from dacnb.lattices.run import Record, Run, Task, Work, shortest
