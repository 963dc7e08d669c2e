"""Each lattice as data: which edges of the grid it keeps, its p_c, and how to draw it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

STEPS = ((1, 0), (0, 1), (1, 1))
"""The three edges that a site (x, y) may own, as (dx, dy)."""

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Lattice:
    """A periodic planar graph on the sites of Z^2, unchanged by swapping x and y."""

    name: str
    symbol: str
    aliases: tuple[str, ...]
    p_c: float
    period: int
    owns: Callable[[int, int], tuple[bool, bool, bool]] = field(repr=False)
    """Which of STEPS start at the site (x, y)."""
    position: Callable[[Integers, Integers], tuple[Floats, Floats]] = field(repr=False)
    """Where to draw sites so that every edge has length 1."""
    site_threshold: float
    """r_c(0) from the literature, for comparison only."""

    @property
    def cell(self) -> NDArray[np.bool_]:
        """`cell[k, y % period, x % period]` says whether (x, y) owns the edge STEPS[k]."""
        sites = range(self.period)
        return np.array([[self.owns(x, y) for x in sites] for y in sites]).transpose(2, 0, 1)

    def edges(self, width: int, height: int) -> NDArray[np.bool_]:
        """The edges that stay inside a box at the origin, with shape (3, height, width)."""
        rows, columns = np.ogrid[:height, :width]
        inside = np.array([(columns + dx < width) & (rows + dy < height) for dx, dy in STEPS])
        return self.cell[:, rows % self.period, columns % self.period] & inside


def correlation_length(closeness: float) -> float:
    """Roughly, at p = closeness * p_c. It guides sizes and forecasts, and no claim rests on it."""
    return max(1 - closeness, 1e-9) ** (-4 / 3)


def _honeycomb_edges(x: int, y: int) -> tuple[bool, bool, bool]:
    t = (x + y) % 4
    return t % 2 == 0, t % 2 == 0, t in (0, 3)


def _honeycomb_position(x: Integers, y: Integers) -> tuple[Floats, Floats]:
    layer, t = np.divmod(x + y, 4)
    return (x - y) * math.sqrt(3) / 2, 3 * layer + np.array([0.5, 0, 1.5, 2])[t]


SQUARE = Lattice(
    name="square",
    symbol=r"\mathbb{Z}^2",
    aliases=("z2", "z^2"),
    p_c=0.5,
    period=1,
    owns=lambda x, y: (True, True, False),
    position=lambda x, y: (x.astype(float), y.astype(float)),
    site_threshold=0.59274605,
)
HEXAGONAL = Lattice(
    name="hexagonal",
    symbol=r"\mathbb{H}",
    aliases=("h", "hex", "honeycomb"),
    p_c=1 - 2 * math.sin(math.pi / 18),
    period=4,
    owns=_honeycomb_edges,
    position=_honeycomb_position,
    site_threshold=0.6970402,
)
TRIANGULAR = Lattice(
    name="triangular",
    symbol=r"\mathbb{T}",
    aliases=("t", "tri"),
    p_c=2 * math.sin(math.pi / 18),
    period=1,
    owns=lambda x, y: (True, True, True),
    position=lambda x, y: (x - y / 2, y * math.sqrt(3) / 2),
    site_threshold=0.5,
)
LATTICES = {lattice.name: lattice for lattice in (SQUARE, HEXAGONAL, TRIANGULAR)}
