"""A lattice: a unit cell in true geometry, and the drawing that stands for it on the grid."""

import functools
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dacnb.arrays import Floats, Integers
from dacnb.errors import InputError
from dacnb.lattices import picture, search
from dacnb.lattices.cell import Cell, Edge, reverse
from dacnb.lattices.drawing import Drawing, drawing
from dacnb.lattices.placement import Placement
from dacnb.lattices.validity import checked_cell
from dacnb.presentation.wording import counted

_P_C_TOLERANCE = 0.01


class Lattice(Drawing):
    """A periodic planar graph, with up to 24 sites in its unit cell.

    In a notebook it draws itself, with the sites of one cell numbered.

    Parameters
    ----------
    basis : array_like, shape (2, 2)
        The two vectors by which the cell repeats.
    sites : array_like, shape (sites, 2)
        The Cartesian positions of the sites of one cell.
    edges : array_like, shape (edges, 4), optional
        A row (u, v, i, j) joins site u of the cell (0, 0) to site v of the cell (i, j). Sites
        count from 0. By default, nearest neighbours are joined.
    p_c : float, optional
        The density at which open edges percolate. By default it is estimated. A value that is
        more than 0.01 from the estimate gives way to it.
    name : str, optional
        The name that results show.

    Attributes
    ----------
    name, basis, sites, edges
        As given, or as found.
    p_c : float
        It guides grids and margins. No confidence statement depends on it.
    p_c_is_estimated : bool
        Whether `p_c` comes from a small simulation.
    period : int
        The period of the lattice's drawing on the grid. L is rounded up to a multiple of it.
    orientations : tuple
        One drawing if horizontal boxes suffice, and two if vertical boxes are sampled too.
    notation, credit : str
        For a lattice of the catalogue: its faces round a site, and the source of `site_threshold`.
    site_threshold : float or None
        The value of r_c(0) in the literature. It is for comparison only.

    Examples
    --------
    >>> dacnb.Lattice([(1, 0), (0, 1)], [(0, 0), (0.5, 0), (0, 0.5)], name="Lieb")
    <Lieb lattice: 3 sites and 4 edges a cell>
    """

    site_threshold: float | None = None
    _typed_p_c: float | None = None

    def __init__(
        self,
        basis: ArrayLike,
        sites: ArrayLike,
        edges: ArrayLike | None = None,
        *,
        p_c: float | None = None,
        name: str | None = None,
    ) -> None:
        self.unit = checked_cell(basis, sites, edges)
        self._name = " ".join(str(name or "custom").split())
        if edges is None:
            self.remark = f"{counted(len(self.edges), 'edge')} a cell, between nearest neighbours"
        if p_c is not None:
            if not (isinstance(p_c, Real) and 0 < float(p_c) < 1):
                raise InputError(
                    f"p_c = {p_c!r} is not a number between 0 and 1; omit it for an estimate"
                )
            self._typed_p_c = float(p_c)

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

    @property
    def _numbers(self) -> tuple[tuple[float, ...], tuple[float, ...], tuple[Edge, ...]]:
        """The cell in a form that can be compared and hashed."""
        return tuple(self.unit.basis.flat), tuple(self.unit.sites.flat), self.edges

    @cached_property
    def placed(self) -> tuple[Cell, Placement]:
        """The cell that the drawing repeats, and its place on the grid."""
        return self.unit, _placement(*self._numbers)

    @cached_property
    def key(self) -> str:  # type: ignore[override]
        cell, placement = self.placed
        proposed = placement.drawing(cell)
        if not placement.proves(cell, proposed):
            raise AssertionError("the search returned a drawing of another graph")
        return proposed.key

    @cached_property
    def p_c(self) -> float:
        """A typed value may be wrong, and clusters above the true one would never end."""
        estimate, typed = drawing(self.key).p_c, self._typed_p_c
        return typed if typed and abs(typed - estimate) <= _P_C_TOLERANCE else estimate

    @cached_property
    def p_c_is_estimated(self) -> bool:  # type: ignore[override]
        return self.p_c != self._typed_p_c

    def labels(self, x: Integers, y: Integers) -> tuple[Integers, Integers, Integers]:
        """The vertex that each of these grid sites belongs to, and that vertex's cell (i, j)."""
        _, placement = self.placed
        vertices, i, j = placement.labels(*np.indices((self.period, self.period)))
        (periods_x, x), (periods_y, y) = np.divmod(x, self.period), np.divmod(y, self.period)
        cells_in_period = np.rint(self.period * np.linalg.inv(placement.grid)).astype(int)
        di, dj = np.tensordot(cells_in_period, [periods_x, periods_y], axes=(0, 0))
        return vertices[x, y], i[x, y] + di, j[x, y] + dj

    def position(self, x: Integers, y: Integers) -> tuple[Floats, Floats]:
        """Where the vertices of these grid sites truly lie."""
        cell, _ = self.placed
        xy = cell.at(*self.labels(x, y))
        return xy[..., 0], xy[..., 1]

    def true_sites(self, width: int, height: int) -> tuple[Integers, Integers]:
        """In a box: the first grid site of each vertex, in order; and each grid site's vertex."""
        y, x = np.divmod(np.arange(width * height), width)
        labels = [label - label.min() for label in self.labels(x, y)]
        codes = np.ravel_multi_index(labels, [label.max() + 1 for label in labels])
        _, firsts, vertices = np.unique(codes, return_index=True, return_inverse=True)
        return np.unique(firsts[vertices], return_inverse=True)

    def dual(self) -> "Lattice":
        """The dual lattice, which has a site in each face and an edge across each edge.

        Returns
        -------
        Lattice

        Examples
        --------
        >>> dacnb.lattice("kagome").dual().name
        'dice'
        """
        p_c = None if self._typed_p_c is None or self.p_c_is_estimated else 1 - self.p_c
        cell = self.unit.dual()
        if len({frozenset([edge, reverse(edge)]) for edge in cell.edges}) < len(cell.edges):
            raise InputError(
                f"the dual of {self.name} would have a double edge, as two faces share more than "
                "one edge; dacnb takes no such graph"
            )
        if any(edge == reverse(edge) for edge in cell.edges):
            raise InputError(
                f"the dual of {self.name} would have a loop, as an edge has one face on both "
                "sides; dacnb takes no such graph"
            )
        refusals = []
        for shape in (cell, cell.relaxed()):  # the middle of a face may lie outside it
            try:
                return Lattice(*shape, p_c=p_c, name=f"dual of {self.name}")
            except InputError as refusal:
                refusals.append(refusal)
        raise InputError(f"dacnb cannot use the dual of {self.name}, in which {refusals[0]}")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        # A typed copy of a lattice of the catalogue has another drawing, and so other samples.
        same_kind = type(self) is type(other)
        return same_kind and self.name == other.name and self._numbers == other._numbers

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        sites, edges = counted(len(self.sites), "site"), counted(len(self.edges), "edge")
        return f"<{self.noun}: {sites} and {edges} a cell>"

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        return picture.png(self.unit), {"alt": "A patch of the lattice, with one cell in blue"}


@functools.cache
def _placement(
    basis: tuple[float, ...], sites: tuple[float, ...], edges: tuple[Edge, ...]
) -> Placement:
    return search.find(Cell(np.reshape(basis, (2, 2)), np.reshape(sites, (-1, 2)), edges))
