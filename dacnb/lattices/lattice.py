"""A lattice: a unit cell in true geometry, and the drawing that stands for it on the grid."""

import functools
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from dacnb.errors import InputError
from dacnb.lattices import search
from dacnb.lattices.cell import Cell, Edge
from dacnb.lattices.drawing import Drawing, Floats, Integers, drawing
from dacnb.lattices.picture import svg
from dacnb.lattices.placement import Placement


class Lattice(Drawing):
    """A periodic planar graph, with up to 24 sites in its cell.

    `basis` is two vectors, and `sites` are Cartesian positions in one cell. An edge (u, v, i, j)
    joins site u of the cell (0, 0) to site v of the cell (i, j), counting from 0. Without `edges`,
    nearest neighbours are joined. Without `p_c`, it is estimated.
    """

    site_threshold: float | None = None
    """r_c(0) from the literature, for comparison only."""

    def __init__(
        self,
        basis: Any,
        sites: Any,
        edges: Any = None,
        *,
        p_c: float | None = None,
        name: str | None = None,
    ) -> None:
        self.unit = Cell.checked(basis, sites, edges)
        self._name = " ".join(str(name or "custom").split())
        self.p_c_is_estimated = p_c is None
        if p_c is not None:
            if not (isinstance(p_c, Real) and 0 < float(p_c) < 1):
                raise InputError(
                    f"p_c = {p_c!r} is no number between 0 and 1; omit it for an estimate"
                )
            self.p_c = float(p_c)

    @property
    def name(self) -> str:
        return self._name

    @property
    def basis(self) -> Floats:
        return self.unit.basis.copy()

    @property
    def sites(self) -> Floats:
        return self.unit.sites.copy()

    @property
    def edges(self) -> tuple[Edge, ...]:
        return self.unit.edges

    @cached_property
    def placed(self) -> tuple[Cell, Placement]:
        """The cell that the drawing repeats, and its place on the grid."""
        basis, sites = (tuple(each.ravel().tolist()) for each in self.unit[:2])
        return self.unit, _placement(basis, sites, self.edges)

    @cached_property
    def key(self) -> str:  # type: ignore[override]
        cell, placement = self.placed
        found = placement.drawing(cell)
        if not placement.proves(cell, found):
            raise AssertionError("the search returned a drawing of another graph")
        return found.key

    @cached_property
    def p_c(self) -> float:
        return drawing(self.key).p_c

    def position(self, x: Integers, y: Integers) -> tuple[Floats, Floats]:
        """Where the vertices of these grid sites truly lie."""
        cell, placement = self.placed
        xy = cell.at(*placement.labels(x, y))
        return xy[..., 0], xy[..., 1]

    def dual(self) -> "Lattice":
        """A site in each face, and an edge across each edge."""
        p_c = None if self.p_c_is_estimated else 1 - self.p_c
        cell, refusal = self.unit.dual(), None
        for shape in (cell, cell.relaxed()):  # the middle of a face may lie outside it
            try:
                return Lattice(*shape, p_c=p_c, name=f"dual of {self.name}")
            except InputError as error:
                refusal = refusal or error
        raise InputError(f"the dual of {self.name} is no lattice of ours, since there {refusal}")

    def __repr__(self) -> str:
        return f"<{self.name} lattice: {len(self.sites)} sites and {len(self.edges)} edges a cell>"

    def _repr_svg_(self) -> str:
        return svg(self.unit)


@functools.cache
def _placement(
    basis: tuple[float, ...], sites: tuple[float, ...], edges: tuple[Edge, ...]
) -> Placement:
    return search.find(Cell(np.reshape(basis, (2, 2)), np.reshape(sites, (-1, 2)), edges))
