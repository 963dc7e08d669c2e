"""The drawings that the notebooks share. A plot function takes axes and returns them."""

from dacnb.plots import style
from dacnb.plots.configurations import Picture, framed, overview, step_by_step
from dacnb.plots.intervals import critical_curve, order_statistics
from dacnb.plots.lattices import lattice_patch, on_the_grid
from dacnb.plots.layout import by_lattice, legend_above, panels, title
from dacnb.plots.method import linked_blocks, partition
from dacnb.plots.style import (
    BLACK_PATH,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALE,
    RED,
    SKY,
    WHITE_PATH,
    png,
    use_style,
)
from dacnb.presentation.colours import tint
