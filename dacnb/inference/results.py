"""What a computation returns: an interval, or the verdict of a one-sided test."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from dacnb.inference import ranks
from dacnb.inference.betting import Bet
from dacnb.inference.ranks import SUCCESS, Samples
from dacnb.inference.wording import Guarantee, down, duration, up
from dacnb.lattices import SCALE, Drawing, Floats, Record, Run, Work


class Request(NamedTuple):
    """Samples 0 to n - 1 of a run, for an interval or a one-sided test."""

    run: Run
    n: int
    eps: float
    bound: float

    @property
    def m(self) -> int:
        sides = 1 if self.run.kind in SUCCESS else 2
        return ranks.rank(self.n, self.eps / sides, self.bound)

    @property
    def work(self) -> Work:
        return dict.fromkeys(self.run.orientations, self.n)

    def result(self, *records: Sequence[Record]) -> Any:
        """From the records of each orientation. A claim needs both, so the worse one counts."""
        return functools.reduce(lambda one, other: one.worse(other), map(self._result, records))

    def _result(self, records: Sequence[Record]) -> Any:
        run, n, eps, bound = self
        escaped = sum(record[-1] for record in records)
        setting = run.on.name, run.p, run.L, run.ell, n, self.m, eps, bound, run.seed, escaped
        if run.kind in SUCCESS:
            successes = records.count(SUCCESS[run.kind])
            return Verdict(
                *setting, run.kind, run.level / SCALE, successes, successes >= self.m, on=run.on
            )
        samples = Samples.of(records)
        return Interval(
            *setting, *ranks.ends(samples, self.m), *ranks.estimate(samples), samples, on=run.on
        )


@dataclass(frozen=True, repr=False)
class _Result:
    lattice: str
    p: float
    L: int
    ell: int
    n: int
    m: int
    eps: float
    bound: float
    seed: int
    escaped: int
    """How many samples escaped, in the worse orientation."""
    on: Drawing = field(compare=False, kw_only=True)
    """The lattice itself."""

    def named(self, on: Drawing) -> Any:
        """Samples know only their drawing; this gives a result the lattice that was asked for."""
        return replace(self, lattice=on.name, on=on)

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(self.eps, self.bound)

    def as_dict(self) -> dict[str, Any]:
        """The scalar fields, and whether a theorem supports the constant."""
        scalars = {f.name: getattr(self, f.name) for f in fields(self) if f.compare}
        return scalars | {"rigorous": self.guarantee.rigorous}

    def _counts(self) -> str:
        return f"n = {self.n}, m = {self.m}"

    def _method(self) -> str:
        drawn = " in each orientation" * (len(self.on.orientations) > 1)
        drawn += f", seed {self.seed}, {self.escaped} escaped" * (self.seed is not None)
        return f"{self.lattice} lattice, L = {self.L}, ell = {self.ell}, {self._counts()}{drawn}"


@dataclass(frozen=True, repr=False)
class Interval(_Result):
    """[lower, upper] contains r_c(p), except with probability eps."""

    lower: float
    upper: float
    estimate: float
    """Not rigorous."""
    stderr: float
    samples: Samples = field(compare=False)
    vertical: Samples | None = field(compare=False, kw_only=True, default=None)
    """The samples of the vertical boxes, if the drawing is not symmetric."""

    def worse(self, other: "Interval") -> "Interval":
        return replace(
            self,
            escaped=max(self.escaped, other.escaped),
            lower=min(self.lower, other.lower),
            upper=max(self.upper, other.upper),
            estimate=(self.estimate + other.estimate) / 2,
            stderr=math.hypot(self.stderr, other.stderr) / 2,
            vertical=other.samples,
        )

    @property
    def matching(self) -> tuple[float, float]:
        """The interval for r_c*(p) = 1 - r_c(p), on the matching lattice.

        That identity is cited for the square, hexagonal and triangular lattices only.
        """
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

    @property
    def ends(self) -> str:
        """The interval as text, rounded outward."""
        return f"[{down(self.lower, self.digits)}, {up(self.upper, self.digits)}]"

    def _lines(self, claim: str, formulas: bool) -> list[str]:
        claim = f"{claim} {self.guarantee.words(formulas)}"
        if self.lower > self.upper:
            claim = f"no interval: the ends {self.ends} cross, so one of them is wrong"
        error = "" if math.isnan(self.stderr) else f" +- {self.stderr:.{self.digits}f}"
        return [
            claim,
            f"non-rigorous estimate: {self.estimate:.{self.digits}f}{error}",
            self._method(),
        ]

    def __repr__(self) -> str:
        return "\n".join(self._lines(f"r_c({self.p}) is in {self.ends}", formulas=False))

    def _repr_markdown_(self) -> str:
        lines = self._lines(rf"$r_c({self.p}) \in {self.ends}$", formulas=True)
        return "  \n".join(lines).replace("ell =", "ℓ =").replace("+-", "±")


class Game(NamedTuple):
    """One side's bet, as far as it has been played."""

    side: str
    bet: Bet
    runs: tuple[Run, ...] = ()
    """The run of each round."""
    outcomes: tuple[bool, ...] = ()
    escaped: int = 0

    @property
    def score(self) -> tuple[int, int]:
        """Successes and failures."""
        return self.outcomes.count(True), self.outcomes.count(False)

    @property
    def wealth(self) -> Floats:
        return self.bet.wealth(self.outcomes)

    @property
    def evidence(self) -> float:
        """The share of the way from the first stake to a win, on a logarithmic scale."""
        return min(1, max(0, self.bet.log_wealth(*self.score) / -math.log(self.bet.error)))

    @property
    def end(self) -> float:
        """The last level if the bet is won, and otherwise the bound that needs no proof."""
        if self.bet.to_win(*self.score):
            return float(self.side == "upper")
        return self.runs[-1].level / SCALE


@dataclass(frozen=True, repr=False)
class Sequential(Interval):
    """An interval from two bets, which took n samples between them, m of them successes.

    L and ell are those of the largest box. The estimate and `samples` are the pilot's.
    """

    games: tuple[Game, Game] = field(compare=False)
    """The lower and the upper side."""

    @classmethod
    def of(cls, pilot: Run, samples: Samples, lower: Game, upper: Game) -> "Sequential":
        runs, (error, bound) = lower.runs + upper.runs, lower.bet
        box = max((run.box for run in runs), default=pilot.box)
        counts = len(runs), lower.score[0] + upper.score[0]
        setting = pilot.lattice, pilot.p, *box, *counts, 2 * error, bound, pilot.seed
        found = lower.end, upper.end, *ranks.estimate(samples), samples, (lower, upper)
        return cls(*setting, lower.escaped + upper.escaped, *found, on=pilot.on)

    def _counts(self) -> str:
        return f"bets on {' and '.join(str(len(x.runs)) for x in self.games)} samples"


@dataclass(frozen=True, repr=False)
class Plan:
    """What a request is expected to take and to give. None of it is rigorous."""

    lattice: str
    p: float
    L: int
    ell: int
    n: int
    width: float
    seconds: float
    """On this machine, for the samples that are not stored yet."""

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __repr__(self) -> str:
        return (
            f"r_c({self.p}) on the {self.lattice} lattice: expect a width of {self.width:.2g} in "
            f"about {duration(self.seconds)}\nL = {self.L}, ell = {self.ell}, n = {self.n}"
        )


@dataclass(frozen=True, repr=False)
class Estimate:
    """r_c(p), not rigorously: the standard error does not cover the bias of a finite box."""

    lattice: str
    p: float
    L: int
    n: int
    seed: int
    paired: bool
    estimate: float
    stderr: float

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __repr__(self) -> str:
        error = "" if math.isnan(self.stderr) else f" +- {self.stderr:.5f}"
        return (
            f"non-rigorous estimate: r_c({self.p}) = {self.estimate:.5f}{error}\n"
            f"{self.lattice} lattice, L = {self.L}, n = {self.n}{', paired' * self.paired}, "
            f"seed {self.seed}"
        )


@dataclass(frozen=True, repr=False)
class Verdict(_Result):
    """A test of r_c(p) <= r (side upper) or r_c(p) >= r (side lower).

    A false claim passes with probability eps at most. A test that fails shows nothing.
    """

    side: str
    r: float
    """The level as simulated, a multiple of 2^-32."""
    successes: int
    passed: bool

    def worse(self, other: "Verdict") -> "Verdict":
        weaker = min(self, other, key=lambda each: each.successes)
        return replace(weaker, escaped=max(self.escaped, other.escaped))

    @property
    def claim(self) -> str:
        # Seven digits hide the rounding of a typed level; outward, so that the text is true.
        relation = f"<= {up(self.r, 7)}" if self.side == "upper" else f">= {down(self.r, 7)}"
        return f"r_c({self.p}) {relation}"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        outcome = self.guarantee.words() if self.passed else "is not shown"
        counts = f"{self.successes} of {self.n} samples succeed, and {self.m} are needed"
        return f"{self.claim} {outcome}\n{counts}\n{self._method()}"
