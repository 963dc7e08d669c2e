"""Faces at which two long black paths nearly touch: the only places where a diagonal matters."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dacnb.arrays import Integers
from dacnb.model import graphs, matching
from dacnb.model.configuration import Configuration
from dacnb.model.graphs import Sites


def four_arm_faces(configuration: Configuration, r: float, length: int) -> Integers:
    """Find the faces that have corners in two different long black components.

    Parameters
    ----------
    configuration : Configuration
    r : float
        The level.
    length : int
        A black component is long if it spans so many rows or columns.

    Returns
    -------
    ndarray, shape (faces, corners)
        The site numbers of each face's corners.

    Examples
    --------
    A triangle has no diagonal, so its black corners are always joined.

    >>> len(dacnb.model.four_arm_faces(dacnb.configuration("triangular", 0, L=20), 0.5, 3))
    0
    """
    black = configuration.black(r).ravel()
    black_edges = configuration.edges[black[configuration.edges].all(axis=1)]
    component = graphs.components(black_edges, black.size)
    is_long = black & (graphs.spans(component, configuration.outer.x1)[component] >= length)
    faces = matching.whole_faces(configuration.lattice, configuration.outer)
    return faces[[len(set(component[face[is_long[face]]])) > 1 for face in faces]]


class Arms(NamedTuple):
    """The surroundings of a face, with its four arms.

    Attributes
    ----------
    window : Configuration
        The sites near the face, with their marks. Its edges are not those of the whole box.
    face : ndarray
        The face's corners, as site numbers of the window.
    black, white : list of ndarray
        The paths from those corners to the edge of the window.
    """

    window: Configuration
    face: Integers
    black: list[Integers]
    white: list[Integers]


def arms_of(configuration: Configuration, r: float, face: Integers, reach: int) -> Arms:
    """Follow the arms that leave a face, as far as the edge of a small window.

    Parameters
    ----------
    configuration : Configuration
    r : float
        The level.
    face : ndarray
        A row of `four_arm_faces`.
    reach : int
        The window goes about so many rows and columns beyond the face.

    Returns
    -------
    Arms

    Examples
    --------
    >>> box = dacnb.configuration("square", 0.3, L=40)
    >>> face = dacnb.model.four_arm_faces(box, 0.54, 12)[0]
    >>> len(dacnb.model.arms_of(box, 0.54, face, reach=3).black)
    2
    """
    period = configuration.lattice.period
    y, x = np.divmod(face, configuration.outer.x1)
    top, left = (max(0, int(each.min()) - reach) // period * period for each in (y, x))
    marks = configuration.marks[top : y.max() + reach + 1, left : x.max() + reach + 1]
    window = replace(configuration, words=np.array([marks] * 4, np.uint32), p=0)
    corners = (y - top) * window.outer.x1 + x - left
    ring = ~window.within(window.outer.grown(-1))

    def paths(edges: Integers, allowed: Sites) -> list[Integers]:
        """Find a path outward from each of the pieces into which the corners fall."""
        piece = graphs.components(edges[allowed.ravel()[edges].all(axis=1)], allowed.size)
        starts = {piece[corner]: corner for corner in corners if allowed.flat[corner]}
        number = np.arange(allowed.size).reshape(allowed.shape)
        found = (graphs.path(edges, allowed, number == start, ring) for start in starts.values())
        return [path for path in found if len(path)]

    # White paths may jump across any face but this one.
    faces = matching.whole_faces(window.lattice, window.outer)
    others = faces[~np.isin(faces, corners).all(axis=1)]
    pairs = itertools.combinations(range(faces.shape[1]), 2)
    jumps = np.concatenate([window.edges, *(others[:, pair] for pair in pairs)])
    black = window.black(r)
    return Arms(window, corners, black=paths(window.edges, black), white=paths(jumps, ~black))
