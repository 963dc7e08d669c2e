"""What a computation returns: an interval, or the verdict of a one-sided test."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any, NamedTuple

from dacnb.inference import ranks
from dacnb.inference.ranks import SUCCESS, Samples
from dacnb.lattices import SCALE, Record, Run


def down(value: float, digits: int = 5) -> str:
    return str(Decimal(value).quantize(Decimal(10) ** -digits, ROUND_FLOOR))


def up(value: float, digits: int = 5) -> str:
    return str(Decimal(value).quantize(Decimal(10) ** -digits, ROUND_CEILING))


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

    def _method(self) -> str:
        return (
            f"{self.lattice} lattice, L = {self.L}, ell = {self.ell}, n = {self.n}, m = {self.m}, "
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
