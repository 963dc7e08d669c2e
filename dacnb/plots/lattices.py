"""Lattices in their true geometry, and as drawn on the grid."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from dacnb import params
from dacnb.lattices import STEPS, picture
from dacnb.lattices.grid import ABSENT, RANDOM, WELDED
from dacnb.plots.style import INK, ORANGE, PALE, WHITE_PATH


def lattice_patch(ax: Axes, lattice: Any, with_diagonals: bool = False, reach: float = 2.6) -> Axes:
    """Draw a square window on a lattice.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    lattice : Lattice or str
    with_diagonals : bool, default False
        Whether to add all diagonals of its faces, which gives the matching lattice.
    reach : float, default 2.6
        Half the side of the window, in mean distances between sites.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> ax = dacnb.plots.lattice_patch(ax, "hexagonal", with_diagonals=True)
    """
    cell = params.lattice(lattice).unit
    half_side = reach * cell.scale
    middle, edges = picture.patch(cell, half_side)
    if with_diagonals:
        shifts = np.array(list(itertools.product(range(-8, 9), repeat=2))) @ cell.basis
        for face in cell.faces():
            diagonals = list(itertools.combinations(cell.corners(face), 2))
            copies = (shifts[:, None, None] + diagonals).reshape(-1, 2, 2)
            ax.add_collection(LineCollection(list(copies), color=WHITE_PATH, lw=0.5))
    ax.add_collection(LineCollection(list(edges), color=INK, lw=1))
    ax.plot(*edges.reshape(-1, 2).T, "o", color=INK, ms=2.5)
    x, y = middle
    ax.set(xlim=(x - half_side, x + half_side), ylim=(y - half_side, y + half_side), aspect="equal")
    ax.set_axis_off()
    return ax


def on_the_grid(ax: Axes, lattice: Any, width: int = 12, height: int = 8) -> Axes:
    """Draw a lattice as the kernels see it: a grid whose edges are absent, random or welded.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    lattice : Lattice or str
    width, height : int, default 12 and 8
        The number of columns and rows.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> ax = dacnb.plots.on_the_grid(ax, "union jack")
    """
    drawing = params.lattice(lattice)
    edge, y, x = np.indices((3, height, width))
    states = drawing.states[edge, y % drawing.period, x % drawing.period]
    starts = np.stack([x, y], axis=-1)
    segments = np.stack([starts, starts + np.array(STEPS)[edge]], axis=-2)
    for state, label, colour, thickness in (
        (ABSENT, "absent", PALE, 0.4),
        (RANDOM, "open with probability $p$", INK, 1.2),
        (WELDED, "welded: one vertex", ORANGE, 6),
    ):
        lines = LineCollection(list(segments[states == state]), color=colour, lw=thickness)
        lines.set(capstyle="round", label=label)
        ax.add_collection(lines)
    ax.plot(x[0].flat, y[0].flat, "o", color=INK, ms=3)
    ax.set(xlim=(-0.3, width - 0.7), ylim=(-0.3, height - 0.7), aspect="equal")
    ax.set_axis_off()
    return ax
