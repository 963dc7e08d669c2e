"""The descriptions of the parameters that many public functions share."""

import inspect
from collections.abc import Callable
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

_SHARED = {
    "lattice": """
        lattice : Lattice or str
            A lattice, its name in the catalogue, or the path of a lattice file.""",
    "p": """
        p : float
            The density of open edges. It must be below p_c.""",
    "width": """
        width : float, optional
            The width to reach, in place of `L` and `n`. A small first simulation then chooses the
            box, and each end is shown by a sequential test.""",
    "L": """
        L : int, default 1000
            A box has 2L x L sites. L is rounded up to a multiple of the lattice's period.""",
    "n": """
        n : int, default 400
            The number of boxes.""",
    "ell": """
        ell : int, optional
            The margin, which is the width of the frame round a box that crossings leave out. By
            default it is chosen for the `risk`.""",
    "risk": """
        risk : float, default 1e-3
            The probability of an escape that the default margin aims at. A box escapes, and counts
            as a failure, when a bond cluster reaches right across its margin.""",
    "bound": """
        bound : float, default 0.8639
            The constant of the criterion, which is a density at which every 1-dependent bond model
            on Z^2 is known to percolate.""",
    "seed": """
        seed : int, default 0
            The seed of the random numbers.""",
    "means": """
        workers : int, optional
            The number of threads. By default, as many as cores and memory allow.
        store : path, optional
            A folder that keeps the samples, so that a rerun computes only the missing ones.
        scheduler : str or distributed.Client, optional
            A dask scheduler, which computes the samples in place of threads.""",
}


def shared_parameters(function: Function) -> Function:
    """Replace each %(name)s in the function's docstring by that description."""
    descriptions = {name: inspect.cleandoc(text) for name, text in _SHARED.items()}
    function.__doc__ = inspect.cleandoc(function.__doc__ or "") % descriptions
    return function
