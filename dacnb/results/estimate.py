"""Results that are not rigorous: an estimate of r_c(p), and the thresholds behind one."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from dacnb.box import SCALE
from dacnb.inference import Samples
from dacnb.inference.scatter import is_swamped
from dacnb.lattices import correlation_length
from dacnb.results.result import Result

if TYPE_CHECKING:
    import pandas as pd


def with_error(estimate: float, stderr: float, digits: int = 5, sign: str = "±") -> str:
    if math.isnan(stderr):
        return f"{estimate:.{digits}f}"
    if stderr:  # an error is never rounded to nothing
        digits = max(digits, -math.floor(math.log10(stderr)))
    return f"{estimate:.{digits}f} {sign} {stderr:.{digits}f}"


def why_no_bar(stderr: float) -> str:
    cause = "too few samples" if math.isnan(stderr) else "boxes too small"
    return f"{cause} for an error bar"


@dataclass(frozen=True, repr=False, kw_only=True)
class Estimate(Result):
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

    COLUMNS = "lattice", "p", "n", "estimate"

    @property
    def error_bar(self) -> float:
        if is_swamped(self.graph, self.L - 2, self.n):
            return math.nan
        # In the usual boxes near p_c, doubling L changes r_c - 1/2 by up to a twentieth or so.
        length = correlation_length(self.graph.closeness(round(self.p * SCALE)))
        bias = 0.05 * abs(self.estimate - 0.5) * 6 * length / self.L
        return math.nan if self.paired and bias > self.stderr else self.stderr

    @property
    def bar(self) -> tuple[float, float, float]:
        error = 0 if math.isnan(self.error_bar) else self.error_bar
        return self.estimate - error, self.estimate, self.estimate + error

    def cells(self) -> dict[str, object]:
        stderr = None if math.isnan(self.stderr) else f"{self.stderr:.5f}"
        estimate = with_error(self.estimate, self.error_bar)
        return super().cells() | {"estimate": estimate, "stderr": stderr, "source": self._source}

    @property
    def _source(self) -> str:
        return f"seed {self.seed}"

    def __repr__(self) -> str:
        estimate = with_error(self.estimate, self.error_bar, sign="+-")
        if math.isnan(self.error_bar):
            estimate += f" ({why_no_bar(self.stderr)})"
        pairing = ", paired" if self.paired else ""
        return (
            f"non-rigorous estimate: r_c({self.p}) = {estimate}\n"
            f"{self.graph.description}, L = {self.L}, n = {self.n}{pairing}, {self._source}"
        )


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
    def _source(self) -> str:
        coupling = (
            "" if self.boxes_of is None else f", with the random numbers of p = {self.boxes_of}"
        )
        return super()._source + coupling

    @property
    def s(self) -> int:
        return self.L - 2 * self.ell

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each box, with the columns a, b, c and d as levels between 0 and 1."""
        return self.samples.to_pandas().drop(columns="escaped")

    def __repr__(self) -> str:
        return (
            f"<the thresholds of {self.n} boxes: {self.graph.description}, p = {self.p}, "
            f"L = {self.L}, {self._source}>"
        )


class CoupledCrossings(tuple[Crossings, ...]):
    """The thresholds of the same boxes at several densities."""

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each density and box, with the columns p, index, a, b, c and d."""
        import pandas as pd

        return pd.concat({each.p: each.to_pandas() for each in self}, names=["p"]).reset_index()
