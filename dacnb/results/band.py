"""A confidence band: a row of strips that holds for every p of a range at once."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dacnb.errors import InputError
from dacnb.inference.betting import Game
from dacnb.lattices import Drawing
from dacnb.presentation import escape
from dacnb.presentation.tables import Formulas, Table
from dacnb.presentation.wording import counted, down, up
from dacnb.results.guarantee import Guarantee


class Strip(NamedTuple):
    """One piece of a `Band`.

    Attributes
    ----------
    p_from, p_to : float
        Its ends, which it shares with its neighbours.
    lower, upper : float
        **Rigorous:** r_c(p) lies between them for every p of the strip.
    games : tuple of Game
        The bets that showed the lower and the upper level.
    """

    p_from: float
    p_to: float
    lower: float
    upper: float
    games: tuple[Game, Game]


@dataclass(frozen=True, repr=False, kw_only=True)
class Band:
    """A confidence band for the function r_c. ``+`` joins two bands that share an end.

    Attributes
    ----------
    strips : tuple of Strip
        **Rigorous:** all of them hold at once, except with probability `eps`.
    p_from, p_to : float
        The range. The band covers every real p in it.
    width : float
        The width of its widest strip.
    guarantee : Guarantee
        What the whole band is worth.
    lattice, graph, eps, bound, seed
        The setting, as for an `Interval`.
    """

    graph: Drawing
    strips: tuple[Strip, ...]
    eps: float
    bound: float
    seed: int
    risk: float = field(compare=False)

    @property
    def lattice(self) -> str:
        return self.graph.name

    @property
    def p_from(self) -> float:
        return self.strips[0].p_from

    @property
    def p_to(self) -> float:
        return self.strips[-1].p_to

    @property
    def width(self) -> float:
        return max(strip.upper - strip.lower for strip in self.strips)

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(self.eps, self.bound)

    @property
    def setting(self) -> dict[str, Any]:
        """How it was made. Figures and files are labelled from this."""
        names = "p_from", "p_to", "eps", "risk", "bound", "seed"
        return {"lattice": self.graph} | {name: getattr(self, name) for name in names}

    def __add__(self, other: "Band") -> "Band":
        if (other.graph, other.p_from) != (self.graph, self.p_to):
            raise InputError("a band can only be continued on its own lattice, from where it ends")
        eps, bound = Guarantee.of_all([self, other])
        return replace(self, strips=self.strips + other.strips, eps=eps, bound=bound)

    def at(self, p: float) -> tuple[float, float]:
        """Read off the band at one density.

        Parameters
        ----------
        p : float

        Returns
        -------
        lower, upper : float
            Where two strips meet, both hold, and these are the better of their levels.

        Examples
        --------
        >>> lower, upper = dacnb.band("triangular", 0, 0.02, width=0.2).at(0.0123)
        >>> lower < 0.5 < upper
        True
        """
        strips = [strip for strip in self.strips if strip.p_from <= float(p) <= strip.p_to]
        if not strips:
            raise InputError(f"p = {p} is outside this band; use {self.p_from} to {self.p_to}")
        return max(strip.lower for strip in strips), min(strip.upper for strip in strips)

    def _rows(self) -> list[dict[str, Any]]:
        rows = []
        for strip in self.strips:
            lower, upper = strip.games
            row = {"lattice": self.lattice} | strip._asdict()
            del row["games"]
            row["eps"] = self.eps
            row["L"] = max((run.L for run in lower.runs + upper.runs), default=None)
            row["n"] = len(lower.outcomes) + len(upper.outcomes)
            rows.append(row | {"bound": self.bound, "seed": self.seed})
        return rows

    def to_pandas(self) -> Any:
        """A row for each strip. `eps` is the whole band's, and `n` counts a strip's samples."""
        import pandas as pd

        return pd.DataFrame(self._rows())

    def table(self) -> Table:
        """A row for each strip, with its levels rounded outward."""
        rows = (
            row | {"lower": down(row["lower"], 7), "upper": up(row["upper"], 7)}
            for row in self._rows()
        )
        return Table(rows, Formulas(f"All rows hold together {self.guarantee.words(math=True)}."))

    def as_dict(self) -> dict[str, Any]:
        """Its setting, and its strips as a list."""
        strips = [dict(list(strip._asdict().items())[:4]) for strip in self.strips]
        own = {"lattice": self.lattice, "rigorous": self.guarantee.rigorous, "strips": strips}
        return self.setting | own

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Shade the band, in your current style.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, the current axes.
        **style
            Passed to `Axes.stairs`.

        Returns
        -------
        matplotlib.axes.Axes
        """
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        ends = [self.p_from, *(strip.p_to for strip in self.strips)]
        lowers = [strip.lower for strip in self.strips]
        uppers = [strip.upper for strip in self.strips]
        shading = ax.stairs(uppers, ends, baseline=lowers, **{"fill": True, "alpha": 0.4} | style)
        shading.sticky_edges.y.clear()  # or the lower edge would lie on the axis
        ax.autoscale_view()
        ax.set_xlabel(ax.get_xlabel() or "$p$")
        ax.set_ylabel(ax.get_ylabel() or "$r_c(p)$")
        return ax

    def _lines(self, name: str, math_mode: bool) -> list[str]:
        digits = max(4, 2 - math.floor(math.log10(max(self.width, 1e-6))))
        lines = [
            f"r_c lies in this band for every p from {self.p_from} to {self.p_to}, "
            f"{self.guarantee.words(math_mode)}"
        ]
        for p in dict.fromkeys((self.p_from, self.p_to)):
            lower, upper = self.at(p)
            lines.append(f"at p = {p} it is [{down(lower, digits)}, {up(upper, digits)}]")
        strips = f"{counted(len(self.strips), 'strip')} of width {up(self.width, digits)} at most"
        return [*lines, f"{name}, {strips}, seed {self.seed}"]

    def __repr__(self) -> str:
        return "\n".join(self._lines(self.graph.description, math_mode=False))

    def _repr_markdown_(self) -> str:
        lines = self._lines(escape.markdown(self.graph.description), math_mode=True)
        return "  \n".join(lines).replace("r_c", "$r_c$", 1)
