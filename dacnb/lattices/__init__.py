"""Lattices, boxes and runs, as plain data."""

from dacnb.lattices.arrays import Floats, Integers
from dacnb.lattices.box import SCALE, Box, Rectangle
from dacnb.lattices.catalogue import HEXAGONAL, LATTICES, SQUARE, TRIANGULAR
from dacnb.lattices.critical import correlation_length
from dacnb.lattices.drawing import Drawing
from dacnb.lattices.grid import STEPS
from dacnb.lattices.lattice import Lattice
from dacnb.lattices.run import Record, Run, Work, combined, shortest
