"""Intervals and one-sided tests from a number of samples that is fixed in advance."""

import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from dacnb import inference, params
from dacnb.errors import EscapeWarning, InputError
from dacnb.inference.ranks import BOUND, SUCCESS, Samples
from dacnb.lattices import SCALE, Drawing, Record, Run, correlation_length
from dacnb.lattices.run import CHACHA20, PHILOX
from dacnb.methods import calibration
from dacnb.methods.steps import Phase, Steps, obtain
from dacnb.params import values
from dacnb.params.checks import USUAL_EPS, USUAL_N, USUAL_RISK
from dacnb.results import Guarantee, Interval, StripVerdict, Verdict
from dacnb.samples.runner import Runner

VOID_CHANCE = 0.01
"""A run whose escapes are likelier than this to void it gets a warning first."""


@dataclass(frozen=True, kw_only=True)
class _FixedSize:
    """n boxes of one size. Without `ell`, the margin is calibrated for the `risk`."""

    lattice: Drawing
    P: int
    L: int
    n: int
    eps: float
    ell: int | None
    risk: float
    bound: float
    seed: int

    SIDES: ClassVar[int]
    """How many ends share the error eps."""
    WHEN_VOID: ClassVar[str]

    @classmethod
    def _checked_fields(
        cls,
        lattice: Any,
        p: Any,
        L: Any = None,
        n: Any = None,
        eps: Any = USUAL_EPS,
        ell: Any = None,
        risk: Any = USUAL_RISK,
        bound: Any = BOUND,
        seed: Any = 0,
    ) -> dict[str, Any]:
        lattice = params.lattice(lattice)
        P = params.density(lattice, p)
        eps = values.probability("eps", eps)
        bound = values.probability("bound", bound)
        L = params.size(lattice, L)
        return {
            "lattice": lattice,
            "P": P,
            "L": L,
            "n": params.count(USUAL_N if values.is_none(n) else n, eps, bound, cls.SIDES),
            "eps": eps,
            "ell": None if values.is_none(ell) else params.ell(lattice, L, ell),
            "risk": values.probability("risk", risk),
            "bound": bound,
            "seed": params.seed(seed),
        }

    @property
    def m(self) -> int:
        return inference.rank(self.n, self.eps / self.SIDES, self.bound)

    def run_with(self, ell: int) -> Run:
        raise NotImplementedError

    def result(self, run: Run, records: Sequence[Record]) -> Any:
        """From the records of one orientation."""
        raise NotImplementedError

    def settled_run(self, runner: Runner) -> Steps[Run]:
        """The margin is chosen here, before any sample is seen."""
        if self.ell is not None:
            return self.run_with(self.ell)
        later = self.run_with(1)._replace(provisional=True).in_each_orientation(self.n)
        # If the margin may not fit, that is found out before any other point is begun.
        length = self.lattice.spacing**2 * correlation_length(self.lattice.closeness(self.P))
        phase = Phase.SURVEYING if 12 * length > self.L else Phase.CALIBRATING
        tail = yield from calibration.measure(self.lattice, self.P, runner, later, phase)
        return self.run_with(calibration.fitted_ell(self.lattice, self.P, tail, self.L, self.risk))

    def _steps(self, runner: Runner) -> Steps[Any]:
        run = yield from self.settled_run(runner)
        work = run.in_each_orientation(self.n)
        Guarantee(self.eps, self.bound).warn()
        if runner.missing(work):
            tail = yield from calibration.measure(self.lattice, self.P, runner, later=work)
            self._warn_if_escapes_are_likely(run, tail.risk(run.L, run.ell))

        records = yield from obtain(runner, Phase.SAMPLING, work)
        results = [self.result(run, orientation) for orientation in records.values()]
        result = functools.reduce(lambda one, other: one.worse(other), results)
        if result.escaped > self.n - self.m:
            self._warn(run, f"{result.escaped} of {self.n} samples escaped", self.WHEN_VOID)
        return result

    def _statement(self, run: Run, records: Sequence[Record]) -> dict[str, Any]:
        """The fields that an interval and a verdict share."""
        return {
            "graph": self.lattice,
            "p": run.p,
            "L": self.L,
            "ell": run.ell,
            "n": self.n,
            "m": self.m,
            "eps": self.eps,
            "bound": self.bound,
            "seed": self.seed,
            "escaped": sum(has_escaped for *_, has_escaped in records),
            "risk": self.risk if self.ell is None else None,
        }

    def _warn_if_escapes_are_likely(self, run: Run, risk: float) -> None:
        chance = inference.chance_of_void(self.n, self.m, risk)
        if chance > VOID_CHANCE:
            cause = f"{100 * risk:.3g}% of {self.n} samples will escape on average"
            self._warn(run, cause, f"{self.WHEN_VOID} with probability {chance:.0%}")

    def _warn(self, run: Run, cause: str, outcome: str) -> None:
        message = (
            f"{self.lattice.name}, p = {run.p}, ell = {run.ell}: {cause} and only "
            f"{self.n - self.m} may, so {outcome}; use a larger ell or a smaller risk"
        )
        warnings.warn(message, EscapeWarning, stacklevel=2)


@dataclass(frozen=True, kw_only=True)
class IntervalQuestion(_FixedSize):
    """Between which levels does r_c(p) lie? The sweep finds the thresholds of each box."""

    SIDES = 2
    WHEN_VOID = "the interval is [0, 1]"

    @classmethod
    def checked(cls, lattice: Any, p: Any, **typed: Any) -> "IntervalQuestion":
        """From values as people type them, under the names of the fields."""
        return cls(**cls._checked_fields(lattice, p, **typed))

    def run_with(self, ell: int) -> Run:
        return Run("thresholds", self.lattice.key, self.P, self.L, ell, self.seed)

    def steps(self, runner: Runner) -> Steps[Interval]:
        return self._steps(runner)

    def result(self, run: Run, records: Sequence[Record]) -> Interval:
        samples = Samples.of(records)
        lower, upper = inference.ends(samples, self.m)
        estimate, stderr = inference.estimate(samples)
        return Interval(
            **self._statement(run, records),
            lower=lower,
            upper=upper,
            estimate=estimate,
            stderr=stderr,
            samples=samples,
        )


@dataclass(frozen=True, kw_only=True)
class BoundQuestion(_FixedSize):
    """Is a level that is fixed in advance an upper (or lower) bound? The walk decides each box."""

    side: str
    level: int
    field: str = PHILOX
    strip: tuple[float, float] | None = None
    """If there is one, the claim is about every p in it, and P is its upper end."""

    SIDES = 1
    WHEN_VOID = "the test fails"

    @classmethod
    def checked(
        cls, lattice: Any, p: Any, *, side: str, r: Any, field: str = PHILOX, **typed: Any
    ) -> "BoundQuestion":
        """From values as people type them, under the names of the fields."""
        if field not in (PHILOX, CHACHA20):
            raise InputError(f"field = {values.shown(field)} is unknown; write {CHACHA20}")
        lattice = params.lattice(lattice)
        strip = None
        if isinstance(p, list | tuple):
            if len(p) != 2:
                raise InputError(f"p = {values.shown(p)} is no strip; give (p_from, p_to)")
            strip = params.strip(lattice, *p)
        fields = cls._checked_fields(lattice, strip[1] if strip else p, **typed)
        return cls(**fields, side=side, level=params.level(side, r), field=field, strip=strip)

    def run_with(self, ell: int) -> Run:
        key = self.lattice.key
        run = Run(self.side, key, self.P, self.L, ell, self.seed, self.level, field=self.field)
        return run.on_strip(*self.strip) if self.strip else run

    def steps(self, runner: Runner) -> Steps[Verdict]:
        return self._steps(runner)

    def result(self, run: Run, records: Sequence[Record]) -> Verdict:
        successes = records.count(SUCCESS[self.side])
        fields: dict[str, Any] = self._statement(run, records)
        fields |= {
            "side": self.side,
            "r": self.level / SCALE,
            "successes": successes,
            "passed": successes >= self.m,
            "field": self.field,
        }
        if self.strip:
            p_from, p_to = self.strip
            fields["p"] = p_to
            return StripVerdict(**fields, p_from=p_from, p_to=p_to)
        return Verdict(**fields)


@dataclass(frozen=True)
class Attempts:
    """Tests of one bound, on different seeds. Each is made only if those before it failed."""

    tests: tuple[BoundQuestion, ...]

    @property
    def lattice(self) -> Drawing:
        return self.tests[0].lattice

    def steps(self, runner: Runner) -> Steps[list[Verdict]]:
        verdicts = []
        for test in self.tests:
            verdict = yield from test.steps(runner)
            verdicts.append(verdict)
            if verdict.passed:
                break
        return verdicts
