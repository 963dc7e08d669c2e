"""The colours of a box that serves every p of a strip. They are chosen against the claim.

At any p of the strip, the bond cluster of a site lies between its clusters at the two ends. So the
site that gives it its mark is in the larger cluster, and no later than the first site of the
smaller. Those sites are its *candidates*.
"""

import numpy as np

from dacnb.arrays import Integers
from dacnb.errors import InputError
from dacnb.model.configuration import Configuration


def candidate_marks(
    configuration: Configuration, p_from: float, p_to: float
) -> tuple[Integers, Integers]:
    """Find the least and the largest mark that each site may have while p runs through a strip.

    Parameters
    ----------
    configuration : Configuration
        Only its random numbers are used, and not its p.
    p_from, p_to : float
        The ends of the strip.

    Returns
    -------
    least, largest : ndarray, shape (height, width)
        Over the candidates of each site. It is *possibly black* at the levels above the least, and
        *surely black* at those above the largest.

    Examples
    --------
    >>> box = dacnb.configuration("square", 0.3, L=8)
    >>> least, largest = dacnb.model.candidate_marks(box, 0.25, 0.35)
    >>> bool((least <= box.marks).all() and (box.marks <= largest).all())
    True
    """
    at_start, at_end = configuration.at(p_from), configuration.at(p_to)
    if at_start.p > at_end.p:
        raise InputError(f"p_from = {at_start.p:g} is above p_to = {at_end.p:g}; swap them")
    first_of_smaller = at_start.clusters
    larger = at_end.clusters.ravel()
    own_marks = configuration.words[3].ravel().astype(np.int64)

    # For each site, the extremes over the sites of its larger cluster up to itself.
    least, largest = own_marks.copy(), own_marks.copy()
    for cluster in np.flatnonzero(np.bincount(larger) > 1):
        sites = np.flatnonzero(larger == cluster)
        least[sites] = np.minimum.accumulate(own_marks[sites])
        largest[sites] = np.maximum.accumulate(own_marks[sites])
    return least[first_of_smaller], largest[first_of_smaller]
