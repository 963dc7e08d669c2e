"""The definition of the model, in plain NumPy and SciPy, for small boxes.

The teaching notebooks draw it, and every kernel must equal it. Arrays are indexed [y, x], and
the site (x, y) has the number y * width + x.
"""

import bisect
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from dacnb import memory, params
from dacnb.arrays import Floats, Integers
from dacnb.box import SCALE, Box, Rectangle, Thresholds, scaled
from dacnb.errors import InputError
from dacnb.lattices import Lattice
from dacnb.lattices.grid import WELDED
from dacnb.model import graphs
from dacnb.model.graphs import Graph, Pairs, Sites
from dacnb.params import values
from dacnb.presentation.notation import TEXT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BYTES_PER_SITE = 600
"""The most that a configuration and its graph take at any moment, with some to spare."""


def check_memory(lattice: Lattice, sites: int) -> None:
    """Refuse a box whose graph would not fit into memory."""
    most_sites = memory.free() / _BYTES_PER_SITE
    if sites > most_sites:
        L = int(0.9 * (most_sites / 2) ** 0.5) // lattice.period * lattice.period
        raise InputError(f"memory cannot hold the arrays of {sites} sites; use L = {L} or less")


@dataclass(frozen=True, repr=False, eq=False)
class Configuration:
    """One box of the model at one p and, through the marks, at every r.

    Arrays are indexed [y, x], and the site (x, y) has the number ``y * width + x``. Everything in
    it is exact. These are the sites of a drawing on the grid; `graph` has the true ones.

    Attributes
    ----------
    lattice : Lattice
    p : float
    L : int
        The number of rows.
    edges, open_edges : ndarray, shape (edges, 2)
        Pairs of site numbers.
    clusters : ndarray, shape (height, width)
        For each site, the number of the first site of its bond cluster.
    marks : ndarray, shape (height, width)
        For each site, the mark of its bond cluster, as an integer below 2^32.
    positions : ndarray, shape (height, width, 2)
        Where each site lies in the plane. Welded sites share a place.
    words : ndarray, shape (4, height, width)
        Each site's random integers: for its edges to (x+1, y), (x, y+1) and (x+1, y+1), and for
        its own mark.
    outer : Rectangle
        The whole box.
    seed : int or None
        The seed that the words came from.
    index, boxes_of : int and float, or None
        For a box from `dacnb.configuration`, the index and the density that it was asked for.
    """

    lattice: Lattice
    words: NDArray[np.uint32]
    p: float
    seed: int | None = None
    index: int | None = None
    boxes_of: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "lattice", params.lattice(self.lattice))
        object.__setattr__(self, "p", values.share("p", self.p))

    def __repr__(self) -> str:
        setting = self.setting | {"lattice": None, "sites": f"{self.outer.x1} x {self.outer.y1}"}
        return f"<{self.lattice.noun}, {TEXT.setting(**setting)}>"

    @property
    def L(self) -> int:
        return self.outer.y1

    @property
    def setting(self) -> dict[str, object]:
        """The arguments that it was made from, which label its figures and files."""
        _, height, width = self.words.shape
        setting: dict[str, object] = {"lattice": self.lattice, "p": self.p}
        if self.index is None:
            setting["sites"] = f"{width} × {height}"
        else:
            setting |= {"L": height, "index": self.index}
        if self.boxes_of not in (None, self.p):
            setting["boxes_of"] = self.boxes_of
        return setting if self.seed is None else setting | {"seed": self.seed}

    def at(self, p: float) -> "Configuration":
        """Return the box with the same random numbers at another density."""
        return replace(self, p=p)

    @classmethod
    def random(
        cls, lattice: Lattice | str, p: float, width: int, height: int, seed: int
    ) -> "Configuration":
        """A box of any shape, from NumPy's generator. The words do not depend on p."""
        width = values.integer("width", width, 1, 4096)
        height = values.integer("height", height, 1, 4096)
        seed = params.check("seed", seed)
        check_memory(params.lattice(lattice), width * height)
        rng = np.random.default_rng(seed)
        words = rng.integers(SCALE, size=(4, height, width), dtype=np.uint32)
        return cls(params.lattice(lattice), words, p, seed)

    @property
    def outer(self) -> Rectangle:
        _, height, width = self.words.shape
        return Rectangle(0, width, 0, height)

    @cached_property
    def edges(self) -> Pairs:
        return graphs.pairs(self.lattice.box_edges(self.outer.x1, self.outer.y1))

    @cached_property
    def open_edges(self) -> Pairs:
        """An edge is open when its word is below p, or when it is welded."""
        welded = self.lattice.box_edges(self.outer.x1, self.outer.y1, WELDED)
        is_open = welded | (self.words[:3] < scaled(self.p))
        return graphs.pairs(self.lattice.box_edges(self.outer.x1, self.outer.y1) & is_open)

    @cached_property
    def clusters(self) -> Integers:
        """For each site, the first site of its bond cluster in row order."""
        labels = graphs.components(self.open_edges, self.words[3].size)
        _, first = np.unique(labels, return_index=True)
        return first[labels].reshape(self.words[3].shape)

    @cached_property
    def marks(self) -> Integers:
        """Every site has the mark of its cluster's first site."""
        return self.words[3].ravel()[self.clusters].astype(np.int64)

    @cached_property
    def positions(self) -> Floats:
        """Where each site lies in the plane, with shape (height, width, 2)."""
        return self.lattice.positions(self.outer.x1, self.outer.y1)

    def black(self, r: float) -> Sites:
        """Whether each site is black at the level r, which it is when its mark is below r."""
        return self.marks < values.share("r", r) * SCALE

    def graph(self, r: float) -> Graph:
        """Give the box as a graph of true sites, coloured at one level.

        The arrays of a configuration are on a grid, where some lattices have several copies of a
        site. Use the graph to count sites, or to follow paths.

        Parameters
        ----------
        r : float
            The level.

        Returns
        -------
        Graph

        Examples
        --------
        >>> graph = dacnb.configuration("union jack", 0.2, L=8).graph(0.5)
        >>> int(graph.to_scipy().sum(axis=1).max())
        8
        """
        first_copies, site_of = self.lattice.true_sites(self.outer.x1, self.outer.y1)

        def between_sites(pairs: Pairs) -> Pairs:
            ends = site_of[pairs]
            return ends[ends[:, 0] != ends[:, 1]]

        edges, open_edges = between_sites(self.edges), between_sites(self.open_edges)
        clusters = graphs.components(open_edges, len(first_copies)).astype(np.int64)
        _, first_sites = np.unique(clusters, return_index=True)
        marks = self.words[3].ravel()[first_copies[first_sites]][clusters]
        black = marks < values.share("r", r) * SCALE
        positions = self.positions.reshape(-1, 2)[first_copies]
        black_clusters = graphs.components_among(black, edges)
        return Graph(positions, edges, open_edges, clusters, black, black_clusters)

    def within(self, area: Rectangle) -> Sites:
        sites = np.zeros(self.words[3].shape, bool)
        sites[area.sites] = True
        return sites

    def crossing(self, r: float, area: Rectangle, horizontal: bool) -> Integers:
        """A shortest black path inside the area between two opposite sides, or no sites."""
        start, end = map(self.within, area.sides(horizontal))
        return graphs.path(self.edges, self.black(r) & self.within(area), start, end)

    def threshold(self, area: Rectangle, horizontal: bool) -> int:
        """The least mark such that the sites up to that mark cross the area."""
        marks = np.unique(self.marks[area.sites]).tolist()

        def crosses(mark: int) -> bool:
            return len(self.crossing((mark + 1) / SCALE, area, horizontal)) > 0

        if not crosses(marks[-1]):
            raise InputError("no path crosses so small a box on this lattice; take a larger one")
        return marks[bisect.bisect_left(marks, True, key=crosses)]

    def escaping(self, area: Rectangle, outer: Rectangle | None = None) -> Sites:
        """The bond clusters that meet both the area and the outermost ring of a box."""
        ring = ~self.within((outer or self.outer).grown(-1))
        escaping = np.intersect1d(self.clusters[ring], self.clusters[area.sites])
        return np.isin(self.clusters, escaping)

    def thresholds(self, box: Box) -> Thresholds:
        """The four thresholds, and whether the sample escapes, by their plain definition."""
        return Thresholds(
            a=self.threshold(box.R, horizontal=True),
            b=self.threshold(box.R, horizontal=False),
            c=self.threshold(box.S, horizontal=True),
            d=self.threshold(box.S, horizontal=False),
            escaped=bool(self.escaping(box.R).any()),
        )

    def plot(self, ax: "Axes | None" = None, r: float = 0.5) -> "Axes":
        """Draw the open edges, and the colours at one level.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, the current axes.
        r : float, default 0.5
            The level.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> ax = dacnb.configuration("kagome", 0.3, L=12).plot(r=0.6)
        """
        import matplotlib.pyplot as plt

        from dacnb import plots

        return plots.overview(ax or plt.gca(), self, r)

    def _repr_png_(self) -> bytes:
        from matplotlib.figure import Figure

        from dacnb import plots

        figure = Figure((7, 3.6), layout="constrained")
        self.plot(figure.subplots())
        return plots.png(figure)
