"""A confidence interval for r_c(p), from a fixed number of samples or from two bets."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from dacnb.inference import Samples
from dacnb.inference.betting import Game
from dacnb.presentation import escape
from dacnb.presentation.wording import down, up
from dacnb.results.estimate import with_error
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
    guarantee : Guarantee
        What the interval is worth.
    lattice : str
        The name of the lattice.
    graph : Lattice
        The lattice itself.
    p, L, ell, n, eps, bound, seed
        The setting, as in `interval`.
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
        """With the interval of the vertical boxes: a claim needs both orientations."""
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

    def __contains__(self, r: float) -> bool:
        return self.lower <= r <= self.upper

    @property
    def digits(self) -> int:
        """Enough decimals that rounding adds little to the width."""
        return max(5, 2 - math.floor(math.log10(max(abs(self.width), 1e-8))))

    def _rounded_ends(self) -> tuple[str, str]:
        return down(self.lower, self.digits), up(self.upper, self.digits)

    @property
    def ends(self) -> str:
        lower, upper = self._rounded_ends()
        return f"[{lower}, {upper}]"

    def cells(self) -> dict[str, Any]:
        lower, upper = self._rounded_ends()
        return super().cells() | {
            "source": f"seed {self.seed}",
            "r_c(p)": self.ends,
            "lower": lower,
            "upper": upper,
            "width": f"{self.width:.{self.digits}f}",
            "estimate": with_error(self.estimate, self.stderr, self.digits),
            "stderr": None if math.isnan(self.stderr) else f"{self.stderr:.{self.digits}f}",
        }

    def _claim(self, statement: str, math: bool) -> str:
        if self.lower > self.upper:
            return f"no interval: the ends {self.ends} cross, so one of them is wrong"
        return f"{statement} {self.guarantee.words(math)}"

    def __repr__(self) -> str:
        claim = self._claim(f"r_c({self.p}) is in {self.ends}", math=False)
        estimate = with_error(self.estimate, self.stderr, self.digits, sign="+-")
        return f"{claim}\nnon-rigorous estimate: {estimate}\n{self._method()}"

    def _repr_markdown_(self) -> str:
        claim = self._claim(rf"$r_c({self.p}) \in {self.ends}$", math=True)
        estimate = with_error(self.estimate, self.stderr, self.digits)
        method = self._method(escape.markdown, ell="ℓ")
        return f"{claim}  \nnon-rigorous estimate: {estimate}  \n{method}"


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
    estimate, stderr, samples
        **Not rigorous:** those of the pilot, whose boxes are smaller.
    """

    games: tuple[Game, Game] = field(compare=False)

    def _counts(self) -> str:
        lower, upper = self.games
        return f"bets on {len(lower.outcomes)} and {len(upper.outcomes)} samples"
