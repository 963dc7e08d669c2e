"""What the sweep needs to know of a lattice in a box, worked out once for all samples."""

import functools
from typing import NamedTuple

import numpy as np

from dacnb.box import Box, Rectangle
from dacnb.kernels.bits import Int64s, Words, pack
from dacnb.kernels.lanes import WIDTH
from dacnb.lattices import STEPS, Lattice


class Sides(NamedTuple):
    """The four sides of a rectangle, as positions in a list of probed sites."""

    left: Int64s
    right: Int64s
    top: Int64s
    bottom: Int64s


class Layout(NamedTuple):
    stride: int
    bond_edges: Words
    """By row and direction, the sites that own an edge of the outer box."""
    path_edges: Words
    """The sites where an edge of R ends, but for the seam: the edges from S to the rest of R."""
    seam: Int64s
    """Both ends of each edge of the seam, among the probes."""
    probes: Int64s
    """The sites whose fate the sweep records, as sorted y * stride + x."""
    outer: Sides
    R: Sides
    S: Sides


def _side_sites(rectangle: Rectangle, stride: int) -> list[Int64s]:
    x0, x1, y0, y1 = rectangle
    rows, columns = np.arange(y0, y1, dtype=np.int64) * stride, np.arange(x0, x1, dtype=np.int64)
    return [rows + x0, rows + x1 - 1, y0 * stride + columns, (y1 - 1) * stride + columns]


@functools.lru_cache(maxsize=16)
def lay_out(lattice: Lattice, box: Box) -> Layout:
    width, period, cell, R, S = 2 * box.L, lattice.period, lattice.cell, box.R, box.S
    stride = width + -width % WIDTH
    y, x = np.ogrid[:period, :width]
    bond_edges, path_edges, seam = [], [], []
    for owned, (dx, dy) in zip(cell, STEPS, strict=True):
        bond_edges.append(owned[y, x % period] & (x + dx < width))
        inside = (R.x0 <= x - dx) & (x < R.x1) & ~((x == S.x1) & (dx == 1))
        path_edges.append(owned[(y - dy) % period, (x - dx) % period] & inside)
        rows = np.arange(R.y0, R.y1 - dy, dtype=np.int64)
        if dx:
            starts = rows[owned[rows % period, (S.x1 - 1) % period]] * stride + S.x1 - 1
            seam.append(np.column_stack([starts, starts + dy * stride + 1]))

    sides = [_side_sites(rectangle, stride) for rectangle in (box.outer, R, S)]
    probes = np.unique(np.concatenate([*sides[0], *sides[1], *sides[2], *seam], axis=None))
    return Layout(
        stride,
        pack(np.stack(bond_edges, axis=1)),
        pack(np.stack(path_edges, axis=1)),
        np.searchsorted(probes, np.concatenate(seam)),
        probes,
        *(Sides(*(np.searchsorted(probes, side) for side in four)) for four in sides),
    )
