"""The matching lattice, built explicitly: any two sites of one face are neighbours."""

import functools
import itertools

import numpy as np

from dacnb import params
from dacnb.lattices import STEPS, Integers, Lattice, Rectangle
from dacnb.model import graphs
from dacnb.model.graphs import Sites

Site = tuple[int, int]
_AROUND = ((1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (0, -1))


def _joined(lattice: Lattice, site: Site, step: Site) -> bool:
    if step in STEPS:
        return lattice.cell[STEPS.index(step), site[1] % lattice.period, site[0] % lattice.period]
    return _joined(lattice, (site[0] + step[0], site[1] + step[1]), (-step[0], -step[1]))


def _face(lattice: Lattice, site: Site, direction: int) -> list[Site]:
    """Leave a site along an edge, and take the sharpest turn until back."""
    sites, start = list[Site](), (site, direction)
    while not sites or (site, direction) != start:
        sites.append(site)
        site = (site[0] + _AROUND[direction][0], site[1] + _AROUND[direction][1])
        turns = ((direction + 3 + i) % 6 for i in range(1, 7))
        direction = next(k for k in turns if _joined(lattice, site, _AROUND[k]))
    return sites


@functools.cache
def _cell_faces(lattice: Lattice) -> Integers:
    cell = itertools.product(range(lattice.period), range(lattice.period))
    starts = itertools.product(cell, range(6))
    around = (_face(lattice, site, k) for site, k in starts if _joined(lattice, site, _AROUND[k]))
    found = [face for face in around if face[0] == min(face)]
    most = max(map(len, found))
    return np.array([face + face[-1:] * (most - len(face)) for face in found])


def faces(lattice: Lattice, area: Rectangle) -> Integers:
    """All faces near an area, as (x, y) of each corner in turn: shape (faces, corners, 2).

    A smaller face repeats its last corner.
    """
    cell = _cell_faces(lattice)
    near, period = area.grown(cell.shape[1]), lattice.period
    xs = range(near.x0 - near.x0 % period, near.x1, period)
    ys = range(near.y0 - near.y0 % period, near.y1, period)
    shifts = np.array(list(itertools.product(xs, ys)))
    return (shifts[:, None, None] + cell).reshape(-1, *cell.shape[1:])


def whole_faces(lattice: Lattice, box: Rectangle) -> Integers:
    """The faces within a box at the origin, as rows of site numbers."""
    corners = faces(lattice, box)
    return corners[box.contains(*corners.transpose(2, 0, 1)).all(axis=1)] @ (1, box.x1)


@functools.lru_cache(maxsize=8)
def links(lattice: Lattice, area: Rectangle, horizontal: bool, fenced: bool = True) -> Integers:
    """Pairs of sites that share a face, with shape (pairs, 2, 2); some lie outside the area.

    A black crossing may start at any site of a side, so no link may slip behind such a site
    through a face that the side cuts open. `fenced=False` keeps those links too. The two
    differ where a side cuts a face that has more than four corners.
    """
    corners = faces(lattice, area)
    along, across = corners.transpose(2, 0, 1)[:: 1 if horizontal else -1]
    u0, u1, v0, v1 = area if horizontal else (*area[2:], *area[:2])
    cut = ((across < v0) | (across >= v1)).any(axis=1, keepdims=True)
    fence = fenced & cut & ((across <= v0) | (across >= v1 - 1)) & (u0 <= along) & (along < u1)
    found = []
    for i, j in itertools.combinations(range(corners.shape[1]), 2):
        one_way, other_way = fence[:, i + 1 : j], np.delete(fence, range(i, j + 1), axis=1)
        found.append(corners[~(one_way.any(axis=1) & other_way.any(axis=1))][:, [i, j]])
    return np.concatenate(found)


def crossing(
    lattice: Lattice, allowed: Sites, area: Rectangle, horizontal: bool, fenced: bool = True
) -> Integers:
    """A shortest path of allowed sites across an area of the matching lattice, or no sites.

    It may start and end at any site of a face that the side cuts open.
    """
    ends = links(params.lattice(lattice), area, horizontal, fenced)
    x, y = ends.transpose(2, 0, 1)
    inside = area.contains(x, y)
    beyond = (x < area.x0, x >= area.x1) if horizontal else (y < area.y0, y >= area.y1)
    start, end = np.zeros((2, *allowed.shape), bool)
    for side, outside in zip((start, end), beyond, strict=True):
        exposed = inside & outside[:, ::-1]
        side[y[exposed], x[exposed]] = True
    return graphs.path(ends[inside.all(axis=1)] @ (1, allowed.shape[1]), allowed, start, end)
