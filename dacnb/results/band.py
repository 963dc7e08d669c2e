"""A confidence band: a row of strips that holds for every p of a range at once."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from dacnb.errors import InputError
from dacnb.inference.betting import Game
from dacnb.lattices import Lattice
from dacnb.params import values
from dacnb.presentation.colours import tint
from dacnb.presentation.notation import MARKDOWN
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import outward
from dacnb.results.guarantee import Guarantee
from dacnb.results.result import Worded

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ROUNDING = 1e-12
"""A p that misses the range by less is taken for its end, as 0.1 + 0.2 is for 0.3."""


class Levels(tuple[float, float]):
    """The two levels of a band at one p. They print rounded outward."""

    p: float
    guarantee: Guarantee

    def __repr__(self) -> str:
        return "[{}, {}]".format(*outward(*self))

    def _repr_markdown_(self) -> str:
        from dacnb.reports import sentences

        return sentences.within(self.p, repr(self), self.guarantee, MARKDOWN)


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
class Band(Worded):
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
        The confidence of the whole band.
    asked : dict
        The width that was asked for, and any other argument that chose the strips. In a joined
        band, each of the `parts` has its own.
    parts : tuple of Band
        The bands that were joined into this one, or else itself.
    lattice, graph, eps, bound, seed, risk
        The setting, as for an `Interval`. If the parts differ in their seed or their risk, that is
        a tuple with the value of each.
    """

    graph: Lattice
    strips: tuple[Strip, ...]
    eps: float
    bound: float
    seed: int | tuple[int, ...]
    risk: float | tuple[float, ...] = field(compare=False)
    asked: Mapping[str, float] = field(compare=False, default_factory=dict)
    joined: tuple["Band", ...] = field(compare=False, default=())

    @property
    def parts(self) -> tuple["Band", ...]:
        return self.joined or (self,)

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
    def planned(self) -> Mapping[Hashable, Guarantee]:
        return {object(): Guarantee.of(self.eps, self.bound, self.graph)}

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee.of_all([self])

    @property
    def setting(self) -> dict[str, Any]:
        """The arguments that it was made from, which label its figures and files."""
        names = "p_from", "p_to", "eps", "risk", "bound", "seed"
        setting = {"lattice": self.graph} | {name: getattr(self, name) for name in names}
        for name in {name: None for part in self.joined for name in part.asked if name != "risk"}:
            setting[name] = tuple(part.asked[name] for part in self.joined if name in part.asked)
        return setting | dict(self.asked)

    def __add__(self, other: "Band") -> "Band":
        if (other.graph, other.p_from) != (self.graph, self.p_to):
            raise InputError("a band can only be continued on its own lattice, from where it ends")
        parts = self.parts + other.parts
        guarantee = Guarantee.of_all(parts)

        def of_parts(name: str) -> Any:
            found = tuple(getattr(part, name) for part in parts)
            return found if len(set(found)) > 1 else found[0]

        return Band(
            graph=self.graph,
            strips=self.strips + other.strips,
            eps=guarantee.eps,
            bound=guarantee.bound,
            seed=of_parts("seed"),
            risk=of_parts("risk"),
            joined=parts,
        )

    def at(self, p: float) -> tuple[float, float]:
        """Read off the band at one density.

        Parameters
        ----------
        p : float

        Returns
        -------
        lower, upper : float
            Where two strips meet, both hold, and these are the better of their levels. The pair
            prints rounded outward, and a notebook shows it with the band's confidence.

        Examples
        --------
        >>> lower, upper = dacnb.band("triangular", 0, 0.02, width=0.2).at(0.0123)
        >>> lower < 0.5 < upper
        True
        """
        typed = values.number("p", p)
        p = min(max(typed, self.p_from), self.p_to)
        if abs(p - typed) > _ROUNDING:
            raise InputError(f"p = {typed} is outside this band; use {self.p_from} to {self.p_to}")
        strips = [strip for strip in self.strips if strip.p_from <= p <= strip.p_to]
        levels = Levels((max(each.lower for each in strips), min(each.upper for each in strips)))
        levels.p, levels.guarantee = p, self.guarantee
        return levels

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {
                "lattice": self.lattice,
                **{name: getattr(strip, name) for name in ("p_from", "p_to", "lower", "upper")},
                "eps": self.eps,
                "L": max((run.L for game in strip.games for run in game.runs), default=None),
                "n": sum(len(game.outcomes) for game in strip.games),
                "bound": part.bound,
                "seed": part.seed,
            }
            for part in self.parts
            for strip in part.strips
        ]

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each strip. `eps` is the whole band's, and `n` counts a strip's samples."""
        import pandas as pd

        return pd.DataFrame(self._rows())

    def table(self, decimals: int | None = None) -> Table:
        """A row for each strip. Its levels are rounded outward, by default as its width suits."""
        rows = self._rows()
        for row in rows:
            row["lower"], row["upper"] = outward(row["lower"], row["upper"], decimals)
        return Table(rows, f"All rows hold together {self.guarantee.words(math=True)}.")

    def as_dict(self) -> dict[str, object]:
        """Return the band's setting, and its strips as a list."""
        strips = [dict(list(strip._asdict().items())[:4]) for strip in self.strips]
        own = {"lattice": self.lattice, "rigorous": self.guarantee.rigorous, "strips": strips}
        scalars = self.setting | own
        if "width" in scalars:  # the attribute of that name is what came out
            scalars["asked_width"] = scalars.pop("width")
        return scalars

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Shade the band in a pale tint, behind what else the axes show.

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
        style = {"fill": True, "zorder": 0.9} | style
        shading = ax.stairs(uppers, ends, baseline=lowers, **style)
        if "alpha" not in style:
            shading.set_facecolor(tint(shading.get_facecolor(), 0.4))
        shading.sticky_edges.y.clear()  # or the lower edge would lie on the axis
        ax.autoscale_view()
        ax.set_xlabel(ax.get_xlabel() or "$p$")
        ax.set_ylabel(ax.get_ylabel() or "$r_c(p)$")
        return ax
