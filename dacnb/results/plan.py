"""The forecast for an interval."""

from dataclasses import dataclass

from dacnb.results.result import Result, Worded


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan(Result, Worded):
    """A forecast of the time and the width of an `interval`. **Nothing in it is rigorous.**

    Attributes
    ----------
    L, ell, n : int
        The expected box, and the expected number of samples.
    width : float
        The expected width of the interval.
    seconds : float
        The expected time on this machine, for the samples that are not stored yet.
    lattice, graph, p
        The point, as for an `Interval`.
    """

    L: int
    ell: int
    n: int
    width: float
    seconds: float
