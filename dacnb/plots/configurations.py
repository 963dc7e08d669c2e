"""Lattices and configurations, site by site."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from dacnb.lattices import SCALE, Box, Integers, Rectangle
from dacnb.model import Configuration, matching
from dacnb.model.graphs import Pairs, Sites
from dacnb.plots.style import (
    BLACK_PATH,
    GREEN,
    GREY,
    ORANGE,
    PALE,
    PINK,
    WHITE_PATH,
    legend_above,
    panels,
    stamp,
)

_INK = "#222222"
_CLUSTERS = GREEN, ORANGE, PINK, "#F0E442", "#7F5A2B", "#8064C8", "#99D8B0"
"""Not the blue and red of white and black paths."""


class Picture:
    """One configuration on one pair of axes. Each method adds a layer."""

    def __init__(self, ax: Axes, configuration: Configuration, dot: float | None = None) -> None:
        """`dot` is the diameter of a site, in points. By default sites nearly touch."""
        self.ax, self.of, self.setting = ax, configuration, f"$p$ = {configuration.p}"
        self.xy = configuration.positions.reshape(-1, 2)
        lengths = np.linalg.norm(np.diff(self.xy[configuration.edges], axis=1), axis=2)
        self.unit = unit = min(lengths[lengths > 1e-9], default=1)
        low, high = self.xy.min(axis=0) - 0.7 * unit, self.xy.max(axis=0) + 0.7 * unit
        self.dot = dot or 0.7 * unit * (72 / ax.figure.dpi) * (ax.bbox.size / (high - low)).min()
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()

    def edges(self) -> "Picture":
        self._lines(self.of.edges, "#999999", self.dot / 13)
        return self._lines(self.of.open_edges, _INK, self.dot / 4)

    def plain_sites(self) -> "Picture":
        return self._dots(PALE)

    def clusters(self) -> "Picture":
        """Single sites are pale. Larger clusters differ in colour from their neighbours."""
        cluster, colours = self.of.clusters.ravel(), dict[Any, str]()
        touching, (firsts, sizes) = cluster[self.of.edges], np.unique(cluster, return_counts=True)
        for turn, first in enumerate(firsts[sizes > 1]):
            taken = {colours.get(each) for each in touching[(touching == first).any(axis=1)].flat}
            palette = np.roll(_CLUSTERS, turn).tolist()
            colours[first] = next((each for each in palette if each not in taken), GREY)
        return self._dots([colours.get(each, PALE) for each in cluster])

    def marks(self) -> "Picture":
        """Each cluster's mark, in hundredths, on its first site."""
        for site in np.unique(self.of.clusters):
            mark = 100 * self.of.marks.flat[site] // SCALE
            x, y = self.xy[site]
            self.ax.text(x, y, f"{mark:02d}", size=self.dot / 1.9, ha="center",
                         va="center_baseline", family="sans-serif")  # fmt: skip
        return self._dots("white")

    def colours(self, r: float) -> "Picture":
        self.setting += f", $r$ = {float(r):.3f}"
        return self._dots(np.where(self.of.black(r).ravel(), 0.13, 1.0)[:, None].repeat(3, 1))

    def pixels(self, r: float) -> "Picture":
        """The colours without outlines, where there are too many sites for those."""
        self.setting += f", $r$ = {float(r):.3f}"
        corners = self.unit / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        squares = list(self.xy[self.of.black(r).ravel(), None] + corners)
        self.ax.add_collection(PolyCollection(squares, color=_INK, lw=0.2, rasterized=True))
        return self

    def halo(self, sites: Sites, colour: str, label: str | None = None) -> "Picture":
        x, y = self.xy[sites.ravel()].T
        self.ax.scatter(x, y, (2.1 * self.dot) ** 2, colour, lw=0, zorder=0, label=label)
        return self

    def rings(self, faces: Integers, label: str) -> "Picture":
        """Round faces, each a row of site numbers."""
        x, y = self.xy[faces].mean(axis=1).T
        self.ax.plot(x, y, "o", ms=12, mfc="none", mec=ORANGE, mew=1.8, zorder=5, label=label)
        return self

    def path(self, sites: Integers, colour: str, **style: Any) -> "Picture":
        self.ax.plot(
            *self.xy[sites].T, color=colour, lw=max(2.2, self.dot / 2.5), zorder=4, **style
        )
        return self

    def crossing_or_block(self, r: float, area: Rectangle) -> bool:
        """Draw a black path from left to right, or the white one that rules it out."""
        black = self.of.crossing(r, area, horizontal=True)
        if len(black):
            self.path(black, BLACK_PATH, label="black path")
        else:
            lattice, white = self.of.lattice, ~self.of.black(r)
            path = matching.crossing(
                lattice, white, area, horizontal=False, fenced=not lattice.welds
            )
            self.path(path, WHITE_PATH, label="white path, on the matching lattice")
        return len(black) > 0

    def frame(self, area: Rectangle, colour: str, label: str = "", **style: Any) -> "Picture":
        x0, x1, y0, y1 = area
        corners = self.of.positions[[y0, y0, y1 - 1, y1 - 1, y0], [x0, x1 - 1, x1 - 1, x0, x0]]
        x, y = (corners + 0.5 * np.sign(corners - corners[:4].mean(axis=0))).T
        self.ax.plot(x, y, color=colour, **style)
        paper = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        self.ax.text(x[2] - 0.6, y[2] + 0.6, label, color=colour, size=12, ha="right", va="bottom",
                     bbox=paper, zorder=5)  # fmt: skip
        return self

    def with_key(self) -> Any:
        """The figure, with a key above and the setting below."""
        figure: Any = self.ax.figure
        legend_above(figure)
        stamp(figure, self.setting)
        return figure

    def _lines(self, pairs: Pairs, colour: str, width: float) -> "Picture":
        # One broken line is drawn several times faster than a collection of segments.
        broken = np.pad(self.xy[pairs], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        self.ax.plot(*broken.reshape(-1, 2).T, color=colour, lw=width, zorder=1)
        return self

    def _dots(self, colours: Any) -> "Picture":
        x, y = self.xy.T
        self.ax.scatter(x, y, self.dot**2, colours, edgecolors=GREY, lw=self.dot / 16, zorder=2)
        return self


def overview(ax: Axes, configuration: Configuration, r: float) -> Axes:
    """Sites and edges while they can be told apart, and beyond that a pixel for each site."""
    if configuration.marks.size > 20_000:
        ax.imshow(configuration.black(r), cmap="Greys", vmin=0, vmax=1.1, origin="lower")
        ax.set_axis_off()
    else:
        Picture(ax, configuration).edges().colours(r)
    return ax


def step_by_step(configuration: Configuration, r: float) -> Figure:
    """Four pictures: the open edges, the clusters, their marks, and the colours."""
    width, height = np.ptp(configuration.positions, axis=(0, 1)) + 1.4
    figure, axes = panels(2, min(9, 0.7 + 7 * height / width), rows=2)
    edges, clusters, marks, colours = (Picture(ax, configuration).edges() for ax in axes)
    edges.plain_sites().ax.set_title(f"1. open edges, $p$ = {configuration.p}")
    clusters.clusters().ax.set_title("2. bond clusters")
    marks.marks().ax.set_title("3. a mark for each, in hundredths")
    colours.colours(r).ax.set_title(f"4. colours, $r$ = {r}")
    return figure


def framed(configuration: Configuration, box: Box, r: float) -> Picture:
    """A figure of one sample, with its rectangle R and its square S."""
    _, (ax,) = panels(1, height=4.1, width=7.2)
    picture = Picture(ax, configuration).edges().colours(r)
    picture.setting += rf", $L$ = {box.L}, $\ell$ = {box.ell}"
    return picture.frame(box.R, GREEN, "$R$").frame(box.S, GREEN, "$S$", ls="--")
