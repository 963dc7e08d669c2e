"""Lattices in their true geometry, and as drawn on the grid."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from dacnb import params
from dacnb.lattices import STEPS, picture
from dacnb.lattices.drawing import ABSENT, RANDOM, WELDED
from dacnb.plots.style import ORANGE, PALE, WHITE_PATH

_INK = "#222222"


def lattice_patch(ax: Axes, lattice: Any, with_diagonals: bool = False, reach: float = 2.6) -> Axes:
    """A square window on a lattice; with all diagonals of its faces, on the matching lattice."""
    cell = params.lattice(lattice).unit
    middle, edges = picture.patch(cell, reach := reach * cell.scale)
    shifts = np.array(list(itertools.product(range(-8, 9), repeat=2))) @ cell.basis
    for corners in map(cell.corners, cell.faces() if with_diagonals else ()):
        chords = shifts[:, None, None] + list(itertools.combinations(corners, 2))
        ax.add_collection(LineCollection(list(chords.reshape(-1, 2, 2)), color=WHITE_PATH, lw=0.5))
    ax.add_collection(LineCollection(list(edges), color=_INK, lw=1))
    ax.plot(*edges.reshape(-1, 2).T, "o", color=_INK, ms=2.5)
    low, high = middle - reach, middle + reach
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax


def on_the_grid(ax: Axes, lattice: Any, width: int = 12, height: int = 8) -> Axes:
    on = params.lattice(lattice)
    k, y, x = np.indices((3, height, width))
    states = on.states[k, y % on.period, x % on.period]
    segments = (
        np.stack([x, y], axis=-1)[..., None, :] + np.array([[(0, 0), step] for step in STEPS])[k]
    )
    for state, label, colour, thickness in (
        (ABSENT, "absent", PALE, 0.4),
        (RANDOM, "open with probability $p$", _INK, 1.2),
        (WELDED, "welded: one vertex", ORANGE, 6),
    ):
        style: dict[str, Any] = {
            "color": colour,
            "lw": thickness,
            "capstyle": "round",
            "label": label,
        }
        ax.add_collection(LineCollection(list(segments[states == state]), **style))
    ax.plot(x[0].flat, y[0].flat, "o", color=_INK, ms=3)
    ax.set(xlim=(-0.3, width - 0.7), ylim=(-0.3, height - 0.7), aspect="equal")
    ax.set_axis_off()
    return ax
