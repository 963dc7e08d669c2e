"""From what a user typed to a valid unit cell, or to a message that names what is wrong."""

import itertools
from functools import partial

import numpy as np

from dacnb.arrays import Floats, Integers
from dacnb.errors import CellError, InputError
from dacnb.lattices import picture
from dacnb.lattices.cell import Cell, Edge, reverse, shortest_basis
from dacnb.presentation.wording import counted, listed

MAX_SITES = 24
MAX_REACH = 20
"""An edge spans so many cells at most."""
# Typed coordinates are rounded: lengths within 2% are equal, and a thousandth is no distance.
_EQUAL_LENGTHS = 1.02
_NO_DISTANCE = 1e-3
_ROWS = {
    "basis": "a vector as (x, y)",
    "sites": "a position as (x, y)",
    "edges": "(u, v, i, j), which joins site u to site v of the cell that lies (i, j) cells away",
}


def checked_cell(basis: object, sites: object, edges: object = None) -> Cell:
    """A planar, connected cell. Without edges, nearest neighbours are joined."""
    cell = Cell(_basis(basis), _sites(sites), edges=())
    pairs, distances = _near_pairs(cell)
    if distances.min() < _NO_DISTANCE * cell.scale:
        u, v, i, j = pairs[distances.argmin()]
        raise InputError(f"site {v} repeats site {u}, from the cell ({i}, {j}); remove one of them")

    if edges is None:
        nearest = pairs[distances < _EQUAL_LENGTHS * distances.min()]
        cell = cell._replace(edges=tuple(sorted(map(tuple, nearest.tolist()))))
        way_out = "list the edges, as nearest neighbours are too few"
    else:
        cell = cell._replace(edges=_edges(edges, len(cell.sites)))
        leaving = listed([edge for edge in cell.edges if edge[2:] != (0, 0)] or ["none"])
        way_out = f"add an edge or fix an offset (edges that leave the cell: {leaving})"
    try:
        # A wrong offset makes an edge long, so the longest is the likeliest culprit.
        lengths = np.linalg.norm(np.diff(cell.segments(), axis=1), axis=(1, 2))
        for number in np.argsort(-lengths.round(6), kind="stable"):
            _check_nothing_meets(cell, cell.edges[number])
        _check_connected(cell, way_out)
    except InputError as refusal:
        raise CellError(str(refusal), draw=partial(picture.png, cell)) from None
    return cell


def _table(name: str, typed: object, width: int) -> Floats:
    """Rows of so many finite numbers."""
    rows = list(typed) if np.iterable(typed) and not isinstance(typed, str) else []
    if not rows:
        raise InputError(f"{name} is not a list of rows; write each as {width} numbers in brackets")
    for k, row in enumerate(rows):
        try:
            is_valid = np.shape(row) == (width,) and np.all(np.abs(np.array(row, float)) < 1e100)
        except (TypeError, ValueError):
            is_valid = False
        if not is_valid:
            shown = " ".join(str(row).split())[:60]
            raise InputError(f"{name}[{k}] = {shown} is not {width} numbers; write {_ROWS[name]}")
    return np.array(rows, float)


def _basis(typed: object) -> Floats:
    basis = _table("basis", typed, 2)
    if len(basis) != 2:
        raise InputError(f"the basis has {counted(len(basis), 'vector')}; give two")
    if abs(np.linalg.det(basis)) <= _NO_DISTANCE * np.linalg.norm(basis, axis=1).prod():
        raise InputError(
            f"the basis {basis.tolist()} is flat; give two vectors that span the plane"
        )
    return basis


def _sites(typed: object) -> Floats:
    sites = _table("sites", typed, 2)
    if len(sites) > MAX_SITES:
        raise InputError(
            f"the cell has {len(sites)} sites, and the limit is {MAX_SITES}; use a smaller cell"
        )
    return sites


def _edges(typed: object, sites: int) -> tuple[Edge, ...]:
    edges: dict[Edge, Edge] = {}
    for row in _table("edges", typed, 4):
        if (row != np.rint(row)).any():
            raise InputError(f"the edge {tuple(row.tolist())} has a fraction; write whole numbers")
        u, v, i, j = map(int, row)
        edge = u, v, i, j
        if not (0 <= u < sites and 0 <= v < sites):
            raise InputError(
                f"the edge {edge} has a site index out of range; sites count from 0 to {sites - 1}"
            )
        if edge == reverse(edge):
            raise InputError(f"the edge {edge} joins a site to itself; remove it")
        if max(abs(i), abs(j)) > MAX_REACH:
            raise InputError(
                f"the edge {edge} spans over {MAX_REACH} cells; keep the sites in one cell"
            )
        if earlier := edges.get(edge) or edges.get(reverse(edge)):
            raise InputError(
                f"the edge {edge} repeats the edge {earlier}; give it another offset, or remove it"
            )
        edges[edge] = edge
    return tuple(edges)


def _cells_near(cell: Cell, vectors: Floats, distance: float) -> Integers:
    """For each vector, offsets that include all that bring it within the distance of 0."""
    change = shortest_basis(cell.basis)  # in a skewed basis, near cells have large offsets
    inverse = np.linalg.inv(change @ cell.basis)
    spans = np.ceil(distance * np.linalg.norm(inverse, axis=0)).clip(1, 2 * MAX_REACH).astype(int)
    block = np.array(list(itertools.product(*(range(-span, span + 1) for span in spans))))
    return (block - np.rint(vectors @ inverse).astype(int)[:, None]) @ change


def _near_pairs(cell: Cell) -> tuple[Integers, Floats]:
    """Pairs of sites, written like edges, among which are the nearest; and their distances."""
    starts, ends = np.triu_indices(len(cell.sites))
    offsets = _cells_near(cell, cell.sites[ends] - cell.sites[starts], 1.2 * cell.scale)
    pairs = np.array(
        [
            (u, v, i, j)
            for u, v, cells in zip(starts, ends, offsets.tolist(), strict=True)
            for i, j in cells
            if u < v or (i, j) > (0, 0)
        ]
    )
    u, v, i, j = pairs.T
    return pairs, np.linalg.norm(cell.at(v, i, j) - cell.sites[u], axis=1)


def _check_nothing_meets(cell: Cell, edge: Edge) -> None:
    """No site may lie on the edge, and no edge may cross it. Points are complex numbers here."""
    starts, ends = (cell.segments() @ (1, 1j)).T
    number = cell.edges.index(edge)
    origin, along = starts[number], ends[number] - starts[number]
    reach = abs(along) + np.abs(ends - starts).max()
    offsets = _cells_near(cell, cell.sites - cell.sites[edge[0]], reach)
    copies = (cell.sites @ (1, 1j))[:, None] + offsets @ (cell.basis @ (1, 1j))

    # In these coordinates the edge runs from 0 to 1.
    sites = (copies - origin) / along
    tolerance = _NO_DISTANCE * cell.scale / abs(along)
    on_the_edge = (abs(sites.imag) < tolerance) & (abs(sites.real - 0.5) < 0.5 - tolerance)
    if on_the_edge.any():
        site = on_the_edge.any(axis=1).argmax()
        raise InputError(
            f"the edge {edge} runs through site {site}; check its offset, or split it there"
        )

    a = sites[[u for u, *_ in cell.edges]]
    b = a + ((ends - starts) / along)[:, None]
    clear_of_the_line = np.minimum(abs(a.imag), abs(b.imag)) > tolerance
    changes_side = (a.imag * b.imag < 0) & clear_of_the_line
    meets_line_at = (a.real * b.imag - b.real * a.imag) / np.where(changes_side, b.imag - a.imag, 1)
    crosses = (changes_side & (abs(meets_line_at - 0.5) < 0.5)).any(axis=1)
    if crosses.any():
        other = cell.edges[crosses.argmax()]
        raise InputError(
            f"the edges {edge} and {other} cross; a lattice must be planar, so check the first"
        )


def _check_connected(cell: Cell, way_out: str) -> None:
    """Search from site 0, and note in which cell each site is first met, and met again."""
    around = cell.around()
    first_met_in = {0: np.zeros(2, int)}
    loops = []
    queue = [0]
    for site in queue:
        for _, other, *offset in around[site]:
            met_in = first_met_in[site] + offset
            if other in first_met_in:
                loops.append(met_in - first_met_in[other])
            else:
                first_met_in[other] = met_in
                queue.append(other)
    if len(queue) < len(cell.sites):
        lost = min(set(range(len(cell.sites))) - set(queue))
        raise InputError(
            f"the graph is disconnected: no path joins site 0 to site {lost}; {way_out}"
        )
    # In a planar graph, loops in two directions meet all their copies, which connects it.
    dimension = np.linalg.matrix_rank(np.array(loops)) if loops else 0
    if dimension < 2:
        shape = "one-dimensional" if dimension else "disconnected, in finite pieces"
        raise InputError(f"the graph is {shape}: site 0 does not reach every cell; {way_out}")
