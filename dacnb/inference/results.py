"""What a computation returns: an interval, or the verdict of a one-sided test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from dacnb.inference import ranks
from dacnb.inference.betting import Bet
from dacnb.inference.ranks import SUCCESS, Samples
from dacnb.inference.wording import down, duration, up
from dacnb.lattices import SCALE, Floats, Record, Run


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

    def result(self, records: Sequence[Record]) -> Any:
        run, n, eps, bound = self
        escaped = sum(record[-1] for record in records)
        setting = run.lattice, run.p, run.L, run.ell, n, self.m, eps, bound, run.seed, escaped
        if run.kind in SUCCESS:
            successes = records.count(SUCCESS[run.kind])
            return Verdict(*setting, run.kind, run.level / SCALE, successes, successes >= self.m)
        samples = Samples.of(records)
        return Interval(*setting, *ranks.ends(samples, self.m), *ranks.estimate(samples), samples)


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
    """How many samples escaped."""

    def as_dict(self) -> dict[str, Any]:
        """The scalar fields."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.compare}

    def _counts(self) -> str:
        return f"n = {self.n}, m = {self.m}"

    def _method(self) -> str:
        return (
            f"{self.lattice} lattice, L = {self.L}, ell = {self.ell}, {self._counts()}, "
            f"seed {self.seed}, {self.escaped} escaped"
        )


@dataclass(frozen=True, repr=False)
class Interval(_Result):
    """[lower, upper] contains r_c(p), except with probability eps."""

    lower: float
    upper: float
    estimate: float
    """Not rigorous."""
    stderr: float
    samples: Samples = field(compare=False)

    @property
    def matching(self) -> tuple[float, float]:
        """The interval for r_c*(p) = 1 - r_c(p), on the matching lattice."""
        return 1 - self.upper, 1 - self.lower

    @property
    def width(self) -> float:
        return self.upper - self.lower

    def __contains__(self, r: float) -> bool:
        return self.lower <= r <= self.upper

    def __repr__(self) -> str:
        return (
            f"r_c({self.p}) is in [{down(self.lower)}, {up(self.upper)}] "
            f"with confidence 1 - {self.eps:g}\n"
            f"non-rigorous estimate: {self.estimate:.5f} +- {self.stderr:.5f}\n{self._method()}"
        )

    def _repr_markdown_(self) -> str:
        return (
            rf"$r_c({self.p}) \in [{down(self.lower)}, {up(self.upper)}]$ "
            f"with confidence 1 − {self.eps:g}  \n"
            f"Non-rigorous estimate: {self.estimate:.5f} ± {self.stderr:.5f}  \n"
            f"({self._method().replace('ell', 'ℓ')})"
        )


class Game(NamedTuple):
    """One side's bet, as far as it has been played."""

    side: str
    bet: Bet
    played: tuple[tuple[Run, Record], ...]

    @property
    def outcomes(self) -> list[bool]:
        return [record == SUCCESS[self.side] for _, record in self.played]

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
        return self.played[-1][0].level / SCALE


@dataclass(frozen=True, repr=False)
class Sequential(Interval):
    """An interval from two bets, which took n samples between them, m of them successes.

    L and ell are those of the largest box. The estimate and `samples` are the pilot's.
    """

    games: tuple[Game, Game] = field(compare=False)
    """The lower and the upper side."""

    @classmethod
    def of(cls, pilot: Run, samples: Samples, lower: Game, upper: Game) -> "Sequential":
        played, (error, bound) = lower.played + upper.played, lower.bet
        box = max((run.box for run, _ in played), default=pilot.box)
        counts = len(played), lower.score[0] + upper.score[0]
        setting = pilot.lattice, pilot.p, *box, *counts, 2 * error, bound, pilot.seed
        found = lower.end, upper.end, *ranks.estimate(samples), samples, (lower, upper)
        return cls(*setting, sum(record[-1] for _, record in played), *found)

    def _counts(self) -> str:
        return f"bets on {' and '.join(str(len(x.played)) for x in self.games)} samples"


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
class Verdict(_Result):
    """A test of r_c(p) <= r (side upper) or r_c(p) >= r (side lower).

    A false claim passes with probability eps at most. A test that fails shows nothing.
    """

    side: str
    r: float
    """The level as simulated, a multiple of 2^-32."""
    successes: int
    passed: bool

    @property
    def claim(self) -> str:
        # Seven digits hide the rounding of a typed level; outward, so that the text is true.
        relation = f"<= {up(self.r, 7)}" if self.side == "upper" else f">= {down(self.r, 7)}"
        return f"r_c({self.p}) {relation}"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        outcome = f"with confidence 1 - {self.eps:g}" if self.passed else "is not shown"
        counts = f"{self.successes} of {self.n} samples succeed, and {self.m} are needed"
        return f"{self.claim} {outcome}\n{counts}\n{self._method()}"
