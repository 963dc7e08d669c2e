"""The definition of the model, in plain NumPy and SciPy, for small boxes.

The teaching notebooks draw it, and every kernel must equal it. Arrays are indexed [y, x], and
the site (x, y) has the number y * width + x.
"""

import bisect
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dacnb import params
from dacnb.errors import InputError
from dacnb.lattices import SCALE, Box, Floats, Integers, Lattice, Rectangle
from dacnb.lattices.box import Thresholds
from dacnb.lattices.drawing import WELDED
from dacnb.model import graphs
from dacnb.model.graphs import Pairs, Sites
from dacnb.params import values


@dataclass(frozen=True, repr=False, eq=False)
class Configuration:
    """The model at one p and, through the marks, at every r."""

    lattice: Lattice
    words: NDArray[np.uint32]
    """Shape (4, height, width): a word for each edge that a site may own, then its mark."""
    p: float

    def __post_init__(self) -> None:
        vars(self).update(lattice=params.lattice(self.lattice), p=values.share("p", self.p))

    def __repr__(self) -> str:
        return f"<{self.outer.x1} x {self.outer.y1} sites, {self.lattice.name}, p = {self.p}>"

    def at(self, p: float) -> "Configuration":
        """The same random numbers at another density."""
        return replace(self, p=p)

    @classmethod
    def random(cls, lattice: Any, p: float, width: int, height: int, seed: int) -> "Configuration":
        """A box of any shape, from NumPy's generator. The words do not depend on p."""
        shape = (
            4,
            values.integer("height", height, 1, 4096),
            values.integer("width", width, 1, 4096),
        )
        return cls(
            lattice,
            np.random.default_rng(params.seed(seed)).integers(SCALE, size=shape, dtype=np.uint32),
            p,
        )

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
        is_open = welded | (self.words[:3] < round(self.p * SCALE))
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
        """A site is black when its mark is below r."""
        return self.marks < values.share("r", r) * SCALE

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
        both = np.intersect1d(self.clusters[ring], self.clusters[area.sites])
        return np.isin(self.clusters, both)

    def thresholds(self, box: Box) -> Thresholds:
        return Thresholds(
            a=self.threshold(box.R, horizontal=True),
            b=self.threshold(box.R, horizontal=False),
            c=self.threshold(box.S, horizontal=True),
            d=self.threshold(box.S, horizontal=False),
            escaped=bool(self.escaping(box.R).any()),
        )
