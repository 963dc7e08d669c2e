"""The blocks of the argument: how the plane is cut, and how successful boxes link up."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle as Patch

from dacnb.box import Box
from dacnb.model import Configuration
from dacnb.model.blocks import Edge
from dacnb.plots.style import BLACK_PATH, GREEN, GREY, ORANGE, PALE, RED
from dacnb.presentation.colours import tint


def partition(ax: Axes, box: Box, columns: int = 3, rows: int = 2) -> Axes:
    """Draw the paper's Figure 2: squares S, with a gap V left of each and a gap H below it.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    box : Box
        It gives the side of the squares and the width of the gaps.
    columns, rows : int, default 3 and 2
        The number of blocks.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> ax = dacnb.plots.partition(ax, dacnb.model.Box(L=32, ell=5))
    """
    L, s = box.L, box.s
    gap = 2 * box.ell
    pieces = (
        ("S", gap, gap, s, s, GREEN),
        ("V", 0, gap, gap, s, ORANGE),
        ("H", gap, 0, s, gap, ORANGE),
        ("", 0, 0, gap, gap, PALE),
    )
    for i, j in itertools.product(range(columns), range(rows)):
        for name, x, y, width, height, colour in pieces:
            left, bottom = i * L + x, j * L + y
            ax.add_patch(Patch((left, bottom), width, height, fc=tint(colour, 0.5), ec="0.4"))
            if name:
                label = f"${name}_{{{i},{j}}}$"
                ax.text(left + width / 2, bottom + height / 2, label, ha="center", va="center")
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    for start, length, label in ((gap, s, "$s$"), (0, gap, r"$2\ell$"), (L, L, r"$L = s + 2\ell$")):
        ax.annotate("", (start, -L / 12), (start + length, -L / 12), arrowprops=arrow)
        ax.text(start + length / 2, -L / 8, label, ha="center", va="top")
    ax.set(xlim=(-1, columns * L + 1), ylim=(-L / 4, rows * L + 1), aspect="equal")
    ax.set_axis_off()
    return ax


def linked_blocks(
    fine: Axes, coarse: Axes, configuration: Configuration, r: float, edges: Sequence[Edge]
) -> None:
    """Draw the black paths of the successful boxes, and the graph of blocks that they open.

    Parameters
    ----------
    fine, coarse : matplotlib.axes.Axes
        The axes for the paths, and those for the graph.
    configuration : Configuration
    r : float
        The level.
    edges : sequence of Edge
        What `dacnb.model.blocks.edges` gives for that configuration and level.

    Examples
    --------
    >>> plane = dacnb.Configuration.random("square", 0.1, width=48, height=32, seed=0)
    >>> edges = dacnb.model.blocks.edges(plane, dacnb.model.Box(16, 3), 0.7)
    >>> figure, (fine, coarse) = dacnb.plots.panels(2)
    >>> dacnb.plots.linked_blocks(fine, coarse, plane, 0.7, edges)
    """
    _black_paths(fine, configuration, r, edges).set_title("the black paths of the successful boxes")
    opened = sum(edge.open for edge in edges)
    _block_graph(coarse, edges).set_title(f"{opened} of {len(edges)} edges open")


def _black_paths(ax: Axes, configuration: Configuration, r: float, edges: Sequence[Edge]) -> Axes:
    """The colours, faintly, under the black paths of every open edge."""
    ax.imshow(configuration.black(r), cmap="Greys", vmax=3.5, origin="lower", interpolation="none")
    for path in (path for edge in edges if edge.open for path in edge.paths):
        y, x = np.divmod(path, configuration.outer.x1)
        ax.plot(x, y, color=BLACK_PATH, lw=0.9)
    ax.set_axis_off()
    return ax


def _block_graph(ax: Axes, edges: Sequence[Edge]) -> Axes:
    for edge in edges:
        far_i, far_j = (edge.i + 1, edge.j) if edge.horizontal else (edge.i, edge.j + 1)
        colour, line, width = (RED, "o-", 3) if edge.open else (GREY, "o:", 0.8)
        ends = (edge.i, far_i), (edge.j, far_j)
        label = "the box succeeds" if edge.open else "the box fails"
        ax.plot(*ends, line, color=colour, lw=width, mfc="black", mec="black", ms=6, label=label)
    left, bottom, right, top = ax.dataLim.extents
    ax.set(xlim=(left - 0.5, right + 0.5), ylim=(bottom - 0.5, top + 0.5), aspect="equal")
    ax.set_axis_off()
    return ax
