"""Drawing. A plot function takes axes and returns them."""

from dacnb.plots.configurations import Picture, framed, overview, step_by_step
from dacnb.plots.escapes import counted, depth_tail, escape_curve, margin_curve
from dacnb.plots.intervals import bars, critical_curve, residuals, scaled_curve
from dacnb.plots.lattices import lattice_patch, on_the_grid
from dacnb.plots.method import (
    binomial_tail,
    block_graph,
    coverage,
    crossing_probability,
    crossings,
    order_statistics,
    partition,
    wealth,
)
from dacnb.plots.style import (
    BLACK_PATH,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALE,
    PINK,
    RED,
    SKY,
    WHITE_PATH,
    by_lattice,
    current_axes,
    legend_above,
    panels,
    png,
    stamp,
    title,
    use_style,
)
