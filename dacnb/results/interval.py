"""A confidence interval for r_c(p), from a fixed number of samples or from two bets."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dacnb.box import Box
from dacnb.inference import Samples
from dacnb.inference.betting import Game
from dacnb.inference.scatter import is_swamped
from dacnb.presentation import escape
from dacnb.presentation.tables import Sizes
from dacnb.presentation.wording import asked_for, counted, decimals_for, outward
from dacnb.results.estimate import why_no_bar, with_error
from dacnb.results.result import Statement


@dataclass(frozen=True, repr=False, kw_only=True)
class Interval(Statement):
    """A confidence interval for r_c(p). ``r in interval`` says whether it contains r.

    Attributes
    ----------
    lower, upper : float
        **Rigorous:** r_c(p) lies between them, except with probability `eps`.
    width : float
        ``upper - lower``.
    ends : str
        The interval as text, rounded outward.
    matching : tuple of float
        The interval for 1 - r_c(p), the critical value of the matching lattice. **Rigorous** on
        the square, hexagonal and triangular lattices, for which that identity is a theorem.
    estimate, stderr : float
        **Not rigorous:** an estimate of r_c(p), and its standard error.
    error_bar : float
        That error, or NaN if the bias of the box may be larger. Text and tables show this one.
    guarantee : Guarantee
        The confidence of the interval.
    lattice : str
        The name of the lattice.
    graph : Lattice
        The lattice itself.
    p, L, ell, n, eps, bound, seed
        The setting, as in `interval`.
    setting : dict
        The same, by name.
    m : int
        The rank: so many samples succeed at each end.
    escaped : int
        How many samples escaped, in the worse orientation.
    samples : Samples
        The thresholds of the horizontal boxes.
    vertical : Samples or None
        Those of the vertical boxes, on a lattice with two orientations.
    """

    lower: float
    upper: float
    estimate: float
    stderr: float
    samples: Samples = field(compare=False)
    vertical: Samples | None = field(compare=False, default=None)

    COLUMNS = "lattice", "p", "ell", "r_c(p)", "estimate"

    def worse(self, vertical: "Interval") -> "Interval":
        """Combine this with the interval of the vertical boxes, since a claim needs both."""
        return replace(
            self,
            escaped=max(self.escaped, vertical.escaped),
            lower=min(self.lower, vertical.lower),
            upper=max(self.upper, vertical.upper),
            estimate=(self.estimate + vertical.estimate) / 2,
            stderr=math.hypot(self.stderr, vertical.stderr) / 2,
            vertical=vertical.samples,
        )

    @property
    def matching(self) -> tuple[float, float]:
        return 1 - self.upper, 1 - self.lower

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def bar(self) -> tuple[float, float, float]:
        """The bottom, the middle and the top of what a plot draws."""
        return self.lower, self.estimate, self.upper

    def __contains__(self, r: float) -> bool:
        return self.lower <= r <= self.upper

    @property
    def error_bar(self) -> float:
        boxes = self.n * len(self.graph.orientations)
        return math.nan if is_swamped(self.graph, self.L - 2 * self.ell, boxes) else self.stderr

    def _estimate(self, sign: str) -> str:
        text = with_error(self.estimate, self.error_bar, self.digits, sign)
        if math.isnan(self.error_bar) and self.samples is not None:
            text += f" ({why_no_bar(self.stderr)})"
        return text

    @property
    def digits(self) -> int:
        return decimals_for(self.width)

    def _rounded_ends(self) -> tuple[str, str]:
        return outward(self.lower, self.upper)

    @property
    def ends(self) -> str:
        lower, upper = self._rounded_ends()
        return f"[{lower}, {upper}]"

    def cells(self) -> dict[str, object]:
        lower, upper = self._rounded_ends()
        return super().cells() | {
            "source": self._seeds(),
            "r_c(p)": self.ends,
            "lower": lower,
            "upper": upper,
            "width": f"{self.width:.{self.digits}f}",
            "estimate": with_error(self.estimate, self.error_bar, self.digits),
            "stderr": None if math.isnan(self.stderr) else f"{self.stderr:.{self.digits + 1}f}",
        }

    def _claim(self, statement: str, math: bool) -> str:
        if self.lower > self.upper:
            return f"no interval: the ends {self.ends} cross, so one of them is wrong"
        return f"{statement} {self.guarantee.words(math)}"

    def __repr__(self) -> str:
        claim = self._claim(f"r_c({self.p}) is in {self.ends}", math=False)
        estimate = self._estimate(sign="+-")
        return "\n".join([claim, f"non-rigorous estimate: {estimate}", *self._method()])

    def _repr_markdown_(self) -> str:
        claim = self._claim(rf"$r_c({self.p}) \in {self.ends}$", math=True)
        estimate = self._estimate(sign="±")
        method = self._method(escape.markdown, ell="ℓ")
        return "  \n".join([claim, f"non-rigorous estimate: {estimate}", *method])


@dataclass(frozen=True, repr=False, kw_only=True)
class Sequential(Interval):
    """An `Interval` of a given width, whose two ends were each shown by a bet.

    It has the attributes of an `Interval`, and the same ones are rigorous. These are new or differ.

    Attributes
    ----------
    games : tuple of Game
        The bets on the lower and on the upper end.
    n, m : int
        The number of rounds in both bets together, and how many of them were successes.
    L, ell : int
        The largest box that was bet on.
    estimate, stderr, error_bar, samples
        **Not rigorous:** those of the pilot, whose boxes are smaller.
    pilot_box : Box
        The size and the margin of those boxes.
    asked : dict
        The width that was asked for, and any other argument that chose the boxes or the levels.
    seeds : list of int
        The seeds of the samples that were bet on. Each later stage of a bet takes the next seed.
    """

    games: tuple[Game, Game] = field(compare=False)
    pilot_box: Box = field(compare=False)
    asked: Mapping[str, float] = field(compare=False, default_factory=dict)

    @property
    def setting(self) -> dict[str, Any]:
        return super().setting | dict(self.asked)

    @property
    def error_bar(self) -> float:
        if is_swamped(self.graph, self.pilot_box.s, len(self.samples.a)):
            return math.nan
        return self.stderr

    def _estimate(self, sign: str) -> str:
        text = with_error(self.estimate, self.error_bar, self.digits, sign)
        text += f", from a pilot with L = {self.pilot_box.L}"
        if math.isnan(self.error_bar):
            text += ", which is too small for an error bar"
        return text

    @property
    def seeds(self) -> list[int]:
        return sorted({run.seed for game in self.games for run in game.runs} | {self.seed})

    def _seeds(self) -> str:
        return f"seeds {', '.join(map(str, self.seeds))}" if self.seeds[1:] else super()._seeds()

    def cells(self) -> dict[str, object]:
        boxes = sorted({run.box for game in self.games for run in game.runs}) or [self.pilot_box]
        sizes, margins = map(Sizes, zip(*boxes, strict=True))
        return super().cells() | {"L": sizes, "ell": margins}

    def _method(self, escaped: Callable[[str], str] = str, ell: str = "ell") -> list[str]:
        orientations = " in each orientation" if len(self.graph.orientations) > 1 else ""
        bets = f"two bets{asked_for(self.asked)}"
        lines = [f"{escaped(self.graph.description)}, {bets}, {self.escaped} escaped"]
        for game in self.games:
            for run, count in Counter(game.runs).items():
                stage = f"L = {run.L}, {ell} = {run.ell}, seed {run.seed}"
                lines.append(f"{game.side} end: {counted(count, 'sample')}{orientations}, {stage}")
        return lines
