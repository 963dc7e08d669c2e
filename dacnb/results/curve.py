"""Results at several points, as one sequence that draws and tabulates itself."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dacnb import params
from dacnb.box import SCALE, scaled
from dacnb.errors import InputError
from dacnb.lattices import Lattice
from dacnb.params import values
from dacnb.presentation.notation import Notation
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import listed
from dacnb.results.estimate import Crossings
from dacnb.results.guarantee import Guarantee
from dacnb.results.interval import Interval
from dacnb.results.result import Result, Statement, Worded

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Curve(Sequence[Any], Worded):
    """A sequence of results at several points: intervals, or else estimates or verdicts.

    It can be indexed and sliced, and ``+`` joins two curves, also of different lattices.

    Parameters
    ----------
    intervals : iterable of Interval, Estimate or Verdict

    Attributes
    ----------
    guarantee : Guarantee
        **Rigorous:** the confidence that all its intervals and passed tests hold at once. The
        errors of failed tests count too.

    Examples
    --------
    >>> curve = dacnb.load("paper")
    >>> len(curve), curve.at("hexagonal", 0.3).ell
    (46, 23)
    """

    def __init__(self, intervals: Iterable[Result]) -> None:
        self._intervals = tuple(intervals)
        for result in self._intervals:
            if isinstance(result, Crossings) and result.p >= result.graph.p_c:
                raise InputError(
                    f"a curve shows r_c, but crossings at p = {result.p} tell nothing of it, since "
                    "that is not below p_c; tabulate them with their own `to_pandas`"
                )

    def __len__(self) -> int:
        return len(self._intervals)

    def __getitem__(self, which: int | slice) -> Any:
        return Curve(self._intervals[which]) if isinstance(which, slice) else self._intervals[which]

    def __add__(self, other: Iterable[Result]) -> "Curve":
        return Curve((*self, *other))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self._intervals == other._intervals

    @property
    def guarantee(self) -> Guarantee:
        if not self:
            raise InputError("an empty curve states nothing, so it has no guarantee")
        if not all(isinstance(result, Statement) for result in self):
            raise InputError("estimates are not rigorous, so they have no guarantee")
        if not any(self):
            raise InputError("a test that failed states nothing, so it has no guarantee")
        return Guarantee.of_all(self)

    def at(self, lattice: Lattice | str, p: float) -> Result:
        """Pick the result at one point.

        Parameters
        ----------
        lattice : Lattice or str
        p : float

        Returns
        -------
        Interval, Estimate or Verdict
            The first, if there are several at that point.

        Examples
        --------
        >>> dacnb.load("published").at("Z2", 0).ends
        '[0.59146, 0.59400]'
        """
        curves = self.by_lattice()
        named = {each.name: each for each in curves}
        graph = named.get(str(lattice)) or params.lattice(lattice)
        if graph not in curves:
            raise InputError(f"this curve has no {graph.noun}; it has {listed(named or '-')}")
        P = scaled(values.share("p", p))
        for result in curves[graph]:
            if scaled(result.p) == P:
                return result
        nearest = min((result.p for result in curves[graph]), key=lambda q: abs(q * SCALE - P))
        raise InputError(f"this curve has no p = {p} on the {graph.noun}; the nearest is {nearest}")

    def by_lattice(self) -> dict[Lattice, "Curve"]:
        """Group the results by their lattice.

        Returns
        -------
        dict
            A Curve for each Lattice.

        Examples
        --------
        >>> [lattice.name for lattice in dacnb.load("published").by_lattice()]
        ['square', 'hexagonal']
        """
        lattices = dict.fromkeys(result.graph for result in self)
        return {each: Curve(ci for ci in self if ci.graph == each) for each in lattices}

    def to_pandas(self) -> "pd.DataFrame":
        """Tabulate the scalar attributes, unrounded.

        Returns
        -------
        pandas.DataFrame
            A row for each result.

        Examples
        --------
        >>> float(dacnb.load("published", "square").to_pandas().upper.max())
        0.594
        """
        import pandas as pd

        usual = ["lattice", "p", "lower", "upper", "estimate", "stderr"]
        frame = pd.DataFrame([result.as_dict() for result in self], columns=None if self else usual)
        first = [name for name in usual if name in frame]
        return frame[[*first, *frame.columns.drop(first)]]

    def to_latex(
        self,
        caption: str | None = None,
        label: str | None = None,
        columns: Sequence[str] | None = None,
    ) -> str:
        r"""Write a table for an article. Its ends are rounded outward. Save it as UTF-8.

        Parameters
        ----------
        caption : str, optional
            Your own caption. It is taken as text, except for formulas between dollar signs. By
            default the caption gives the setting and the confidence.
        label : str, optional
            The label that ``\ref`` refers to.
        columns : list of str, optional
            The columns in their order: "r_c(p)" for the interval, or "lower", "upper", "width",
            "estimate", or any other scalar attribute. By default, a column that has one value goes
            into the caption.

        Returns
        -------
        str

        Examples
        --------
        >>> curve = dacnb.load("published", "square")[:2]
        >>> table = curve.to_latex("Bounds on $r_c$.", "tab:rc", columns=["p", "upper"])
        >>> print(*(line for line in table.splitlines() if "&" in line or ":rc" in line), sep="\n")
        \label{tab:rc}
        $p$ & upper \\
        0.0 & 0.59400 \\
        0.025 & 0.58920 \\
        """
        from dacnb.reports import tables

        if label is not None and not re.fullmatch(r"[\w:. /+-]+", str(label), re.ASCII):
            raise InputError(
                f"label = {values.shown(label)} cannot be referred to; write it like tab:curve"
            )
        chosen = None if columns is None else values.items("columns", columns)
        table = tables.for_reading(self, chosen)
        if caption is None:
            return table.latex(label, condensed=columns is None)
        if weights := sorted({result.setting.get("q", 1) for result in self} - {1}):
            caption += "" if "q" in table.rows[0] else f" ($q$ = {listed(weights)})"
        own = Table(table.rows, caption)
        return f"% {table.caption}\n{own.latex(label, condensed=False)}"

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the intervals as bars, in your current style. Estimates get their errors.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, the current axes.
        **style
            Passed to `Axes.errorbar`. With ``linestyle="--"``, a line joins the estimates.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> dacnb.load("published", "square").plot(color="grey").get_ylabel()
        '$r_c(p)$'
        """
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        weights = dict.fromkeys(result.setting.get("q") for result in self)
        if len(weights) > 1:
            for q in weights:
                Curve(result for result in self if result.setting.get("q") == q).plot(ax, **style)
            return ax
        q = next(iter(weights), None)

        in_order = sorted(self, key=lambda result: result.p)
        lower, estimate, upper = np.reshape([result.bar for result in in_order], (-1, 3)).T
        ends = np.sort([lower, upper], axis=0)
        middle = estimate.clip(*ends)
        defaults: dict[str, Any] = {"capsize": 2}
        if not {"ls", "linestyle", "fmt"} & style.keys():
            defaults["ls"] = "none"
        if not all(isinstance(result, Interval) for result in self) and "fmt" not in style:
            defaults["marker"] = "."
        if q:
            defaults["label"] = f"$q$ = {q}"
        densities = [result.p for result in in_order]
        ax.errorbar(densities, middle, abs(ends - middle), **defaults | style)
        if q and q != 1:  # it is not the paper's model, which the axes alone would suggest
            ax.legend()
        ax.set_xlabel(ax.get_xlabel() or "$p$")
        ax.set_ylabel(ax.get_ylabel() or "$r_c(p)$")
        return ax

    def _lines(self, notation: Notation) -> list[str]:
        from dacnb.reports import tables

        return tables.on_a_screen(self, notation)
