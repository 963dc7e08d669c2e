"""Results that are not rigorous: an estimate of r_c(p), and the thresholds behind one."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from dacnb.box import scaled
from dacnb.inference import Samples
from dacnb.inference.scatter import is_swamped
from dacnb.results.result import Result, Worded

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, kw_only=True)
class Estimate(Result, Worded):
    """An estimate of r_c(p). **Nothing in it is rigorous.**

    Attributes
    ----------
    estimate : float
        The estimate.
    stderr : float
        Its standard error, which does not cover the bias of a finite box. It is NaN if too few
        samples differ from each other to tell.
    error_bar : float
        The same, or NaN if that bias may be the larger. Text, tables and plots show this one.
    paired : bool
        Whether each box was compared with a triangulation, to cancel noise near p_c.
    lattice, graph, p, L, n, seed
        The setting, as for an `Interval`.
    """

    L: int
    n: int
    seed: int
    paired: bool
    estimate: float
    stderr: float

    digits: ClassVar[int] = 5

    @property
    def error_bar(self) -> float:
        if is_swamped(self.graph, self.L - 2, self.n):
            return math.nan
        # In the usual boxes near p_c, doubling L changes r_c - 1/2 by up to a twentieth or so.
        length = self.graph.cluster_size(scaled(self.p))
        bias = 0.05 * abs(self.estimate - 0.5) * 6 * length / self.L
        return math.nan if self.paired and bias > self.stderr else self.stderr

    @property
    def bar(self) -> tuple[float, float, float]:
        error = 0 if math.isnan(self.error_bar) else self.error_bar
        return self.estimate - error, self.estimate, self.estimate + error


@dataclass(frozen=True, repr=False, kw_only=True)
class Crossings(Estimate):
    """The thresholds of n boxes. They are exact, and **no conclusion from them is rigorous**.

    It has the attributes of an `Estimate`, which estimate r_c(p) only if p is below p_c.

    Attributes
    ----------
    samples : Samples
        The thresholds as integers. `to_pandas` gives them as levels.
    s : int
        The side of the square that the thresholds c and d cross.
    ell : int
        The number of rows round the edge of a box that crossings leave out.
    boxes_of : float or None
        If these are the boxes of another density, the first of a list, then that density.
    """

    ell: int
    samples: Samples = field(compare=False)
    boxes_of: float | None = None

    @property
    def s(self) -> int:
        return self.L - 2 * self.ell

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each box, with the columns a, b, c and d as levels between 0 and 1."""
        return self.samples.to_pandas().drop(columns="escaped")


class CoupledCrossings(tuple[Crossings, ...]):
    """The thresholds of the same boxes at several densities."""

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each density and box, with the columns p, index, a, b, c and d."""
        import pandas as pd

        return pd.concat({each.p: each.to_pandas() for each in self}, names=["p"]).reset_index()
