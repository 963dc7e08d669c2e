"""What the sweep needs to know of a lattice in a box, worked out once for all samples."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dacnb.box import Box, Rectangle
from dacnb.kernels.bits import Bits, Int64s, pack
from dacnb.kernels.lanes import WIDTH
from dacnb.lattices import STEPS, Drawing


class Sides(NamedTuple):
    """The four sides of a rectangle, as positions in a list of probed sites."""

    left: Int64s
    right: Int64s
    top: Int64s
    bottom: Int64s


class Edges(NamedTuple):
    """The edges of the outer box, in groups of 32 columns. Few groups differ."""

    patterns: NDArray[np.int8]
    """patterns[kinds[g], y % period, k]: the state of edge k at the sites of group g of row y."""
    kinds: Int64s
    east: tuple[tuple[int, ...], ...]
    """The states of the horizontal edges, over one period."""


class Graph(NamedTuple):
    """The edges that a black path may use."""

    edges: Bits
    """The sites where an edge of R ends, but for the seam: the edges from S to the rest of R."""
    seam: Int64s
    """Both ends of each edge of the seam, among the probes."""


class Layout(NamedTuple):
    stride: int
    bond_edges: Edges
    graphs: list[Graph]
    probed_columns: Bits
    probes: Int64s
    """The sites whose fate the sweep records, as sorted y * stride + x."""
    outer: Sides
    R: Sides
    S: Sides


def _side_sites(rectangle: Rectangle, stride: int) -> list[Int64s]:
    x0, x1, y0, y1 = rectangle
    rows, columns = np.arange(y0, y1, dtype=np.int64) * stride, np.arange(x0, x1, dtype=np.int64)
    return [rows + x0, rows + x1 - 1, y0 * stride + columns, (y1 - 1) * stride + columns]


def _by_group(edges: NDArray[np.int8], lattice: Drawing) -> Edges:
    padded = np.pad(edges, [(0, 0), (0, 0), (0, -edges.shape[2] % 64)])
    groups = padded.reshape(*edges.shape[:2], -1, WIDTH).transpose(2, 0, 1, 3)
    patterns, kinds = np.unique(groups, axis=0, return_inverse=True)
    east = tuple(map(tuple, lattice.states[0].tolist()))
    return Edges(np.ascontiguousarray(patterns), kinds.ravel(), east)


def _graph(cell: NDArray[np.bool_], box: Box, stride: int) -> Graph:
    """Lay out one graph. Its seam is given in sites, and is not yet among the probes."""
    period, R, S = cell.shape[1], box.R, box.S
    y, x = np.ogrid[:period, : 2 * box.L]
    edges, seam = [], []
    for owned, (dx, dy) in zip(cell, STEPS, strict=True):
        inside = (R.x0 <= x - dx) & (x < R.x1) & ~((x == S.x1) & (dx == 1))
        edges.append(owned[(y - dy) % period, (x - dx) % period] & inside)
        rows = np.arange(R.y0, R.y1 - dy, dtype=np.int64)
        if dx:
            starts = rows[owned[rows % period, (S.x1 - 1) % period]] * stride + S.x1 - 1
            seam.append(np.column_stack([starts, starts + dy * stride + 1]))
    return Graph(pack(np.stack(edges, axis=1)), np.concatenate(seam))


@functools.lru_cache(maxsize=16)
def lay_out(lattice: Drawing, box: Box, paired: bool = False) -> Layout:
    """Lay out a box for the sweep. If `paired`, a second graph has every edge of the grid."""
    x, R, S = np.arange(2 * box.L), box.R, box.S
    stride = len(x) + -len(x) % 64
    inside = np.array([x + dx < len(x) for dx, _ in STEPS])
    bond_edges = lattice.states[:, :, x % lattice.period].transpose(1, 0, 2) * inside
    graphs = [
        _graph(lattice.present | filled, box, stride) for filled in (False, True)[: 1 + paired]
    ]
    sides = [_side_sites(rectangle, stride) for rectangle in (box.outer, R, S)]
    probes = np.unique(np.concatenate([*sides[0], *sides[1], *sides[2], graphs[-1].seam], None))
    return Layout(
        stride,
        _by_group(bond_edges.astype(np.int8), lattice),
        [Graph(edges, np.searchsorted(probes, seam)) for edges, seam in graphs],
        pack(np.isin(x, (R.x0, S.x1 - 1, S.x1, R.x1 - 1))),
        probes,
        *(Sides(*(np.searchsorted(probes, side) for side in four)) for four in sides),
    )
