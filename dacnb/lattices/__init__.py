"""Unit cells, and their drawings on the grid that the kernels know."""

from dacnb.lattices.catalogue import (
    DRAWINGS,
    HEXAGONAL,
    HEXAGONAL_2X2,
    LATTICES,
    SQUARE,
    TRIANGULAR,
)
from dacnb.lattices.drawing import Drawing
from dacnb.lattices.grid import STEPS
from dacnb.lattices.lattice import Lattice
