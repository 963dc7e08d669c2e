"""A confidence interval for r_c(p), from a fixed number of samples or from two bets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dacnb.box import Box
from dacnb.inference import Samples
from dacnb.inference.betting import Game
from dacnb.inference.scatter import is_swamped
from dacnb.presentation.wording import decimals_for, outward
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

    @property
    def digits(self) -> int:
        return decimals_for(self.width)

    @property
    def rounded_ends(self) -> tuple[str, str]:
        return outward(self.lower, self.upper)

    @property
    def ends(self) -> str:
        return "[{}, {}]".format(*self.rounded_ends)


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

    @property
    def seeds(self) -> list[int]:
        return sorted({run.seed for game in self.games for run in game.runs} | {self.seed})

    @property
    def boxes(self) -> list[Box]:
        """The boxes that were bet on, from the smallest."""
        return sorted({run.box for game in self.games for run in game.runs}) or [self.pilot_box]
