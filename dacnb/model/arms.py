"""Faces at which two long black paths nearly touch: the only places where a diagonal matters."""

from dacnb.lattices import Integers
from dacnb.model import graphs, matching
from dacnb.model.configuration import Configuration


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
