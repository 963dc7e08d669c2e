"""Lattices and configurations, site by site."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from dacnb.lattices import SCALE, Floats, Integers, Lattice, Rectangle
from dacnb.model import Configuration, matching
from dacnb.model.graphs import Pairs, Sites
from dacnb.plots import BLUE, GREEN, GREY, ORANGE, PALE, PINK, RED, SKY

_INK = "#222222"


def positions(lattice: Lattice, width: int, height: int) -> Floats:
    """Where each site is drawn, turned so that rows run roughly from left to right."""
    y, x = np.divmod(np.arange(width * height), width)
    ends = np.dot((1, 1j), lattice.position(np.array([0, lattice.period]), np.array([0, 0])))
    angle = np.radians(30 * round(np.angle(ends[1] - ends[0], deg=True) / 30))  # edges stay level
    turned = np.dot((1, 1j), lattice.position(x, y)) * np.exp(-1j * angle)
    return np.column_stack([turned.real, turned.imag])


class Picture:
    """One configuration on one pair of axes. Each method adds a layer."""

    def __init__(self, ax: Axes, configuration: Configuration, dot: float) -> None:
        """`dot` is the diameter of a site, in points."""
        self.ax, self.of, self.dot = ax, configuration, dot
        self.xy = positions(configuration.lattice, configuration.outer.x1, configuration.outer.y1)
        low, high = self.xy.min(axis=0) - 0.7, self.xy.max(axis=0) + 0.7
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()

    def edges(self) -> "Picture":
        self._lines(self.of.edges, "#999999", self.dot / 13)
        return self._lines(self.of.open_edges, _INK, self.dot / 4)

    def plain_sites(self) -> "Picture":
        return self._dots(PALE)

    def clusters(self) -> "Picture":
        """Single sites are pale, and larger clusters take turns at the colours."""
        _, number, sizes = np.unique(self.of.clusters.ravel(), False, True, True)
        turn = np.cumsum(sizes > 1)[number]
        palette = np.array([BLUE, ORANGE, GREEN, PINK, SKY, RED])
        return self._dots(np.where(sizes[number] > 1, palette[turn % len(palette)], PALE))

    def marks(self) -> "Picture":
        """Each cluster's mark, in hundredths, on its first site."""
        for site in np.unique(self.of.clusters):
            mark = 100 * self.of.marks.flat[site] // SCALE
            x, y = self.xy[site]
            self.ax.text(x, y, f"{mark:02d}", size=self.dot / 1.9, ha="center",
                         va="center_baseline", family="sans-serif")  # fmt: skip
        return self._dots("white")

    def colours(self, r: float) -> "Picture":
        return self._dots(np.where(self.of.black(r).ravel(), 0.13, 1.0)[:, None].repeat(3, 1))

    def halo(self, sites: Sites, colour: str) -> "Picture":
        x, y = self.xy[sites.ravel()].T
        self.ax.scatter(x, y, (2.1 * self.dot) ** 2, colour, lw=0, zorder=0)
        return self

    def path(self, sites: Integers, colour: str) -> "Picture":
        self.ax.plot(*self.xy[sites].T, color=colour, lw=max(1.8, self.dot / 2.5), zorder=4)
        return self

    def crossing_or_block(self, r: float, area: Rectangle) -> bool:
        """Draw a black path from left to right, or the white one that rules it out."""
        black = self.of.crossing(r, area, horizontal=True)
        if len(black):
            self.path(black, RED)
        else:
            self.path(matching.crossing(self.of.lattice, ~self.of.black(r), area, False), SKY)
        return len(black) > 0

    def frame(self, area: Rectangle, colour: str, label: str = "", **style: Any) -> "Picture":
        """For the square lattice, whose sites are drawn where they are."""
        x0, x1, y0, y1 = np.array(area) - 0.5
        self.ax.plot([x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0], color=colour, **style)
        paper = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        self.ax.text(x1 - 0.6, y1 + 0.6, label, color=colour, size=12, ha="right", va="bottom",
                     bbox=paper, zorder=5)  # fmt: skip
        return self

    def _lines(self, pairs: Pairs, colour: str, width: float) -> "Picture":
        # One broken line is drawn several times faster than a collection of segments.
        broken = np.pad(self.xy[pairs], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        self.ax.plot(*broken.reshape(-1, 2).T, color=colour, lw=width, zorder=1)
        return self

    def _dots(self, colours: Any) -> "Picture":
        x, y = self.xy.T
        self.ax.scatter(x, y, self.dot**2, colours, edgecolors=GREY, lw=self.dot / 16, zorder=2)
        return self


def lattice_patch(ax: Axes, lattice: Lattice, with_diagonals: bool, reach: float = 2.6) -> Axes:
    """The faces round a site; with all their diagonals, the matching lattice."""
    x, y = matching.faces(lattice, Rectangle(-4, 4, -4, 4)).transpose(2, 0, 1)
    corners = np.stack(lattice.position(x, y), axis=-1)
    centres = corners.mean(axis=1)
    offsets = centres - centres[np.hypot(*centres.T).argmin()]
    corners = corners[np.abs(offsets).max(axis=1) < reach]
    count = corners.shape[1]
    for i, j in itertools.combinations(range(count), 2):
        if j - i in (1, count - 1):
            ax.add_collection(LineCollection(list(corners[:, [i, j]]), color=_INK, lw=1.2))
        elif with_diagonals:
            ax.add_collection(LineCollection(list(corners[:, [i, j]]), color=BLUE, lw=0.6))
    ax.plot(*corners.reshape(-1, 2).T, "o", color=_INK)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax
