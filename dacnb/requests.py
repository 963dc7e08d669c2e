"""A validated request for one interval or one test, from the arguments to the result."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from dacnb import calibration, inference, params, values
from dacnb.errors import EscapeWarning
from dacnb.results import Interval, Verdict
from dacnb.runner import Runner
from dacnb.samples import Run

VOID_CHANCE = 0.01
"""A run whose escapes are likelier than this to void it gets a warning first."""


class Request(NamedTuple):
    run: Run
    n: int
    eps: float
    bound: float

    @property
    def m(self) -> int:
        sides = 2 if self.run.kind == "thresholds" else 1
        return inference.rank(self.n, self.eps / sides, self.bound)


def request(
    runner: Runner,
    kind: str,
    lattice: Any,
    p: Any,
    *,
    L: Any,
    n: Any,
    eps: Any,
    ell: Any,
    risk: Any,
    bound: Any,
    seed: Any,
    r: Any = None,
) -> Request:
    """Everything is checked before the margin is calibrated."""
    on = params.lattice(lattice)
    P, L, seed = params.density(on, p), params.size(on, L), params.seed(seed)
    eps, bound = values.probability("eps", eps), values.probability("bound", bound)
    risk = values.probability("risk", risk)
    n = params.count(n, eps, bound, sides=2 if kind == "thresholds" else 1)
    level = 0 if kind == "thresholds" else params.level(kind, r)
    if values.is_none(ell):
        ell = calibration.margin(on, P, calibration.tail_at(on, P, runner), L, risk)
    run = Run(kind, on.name, P, L, params.margin(on, L, ell), seed, level)
    return Request(run, n, eps, bound)


def answer(requests: Sequence[Request], runner: Runner) -> list[Any]:
    """An Interval or a Verdict for each request."""
    for each in requests:
        warn_of_escapes(each, runner)
    records = runner.samples({each.run: each.n for each in requests})
    results = []
    for run, _, eps, bound in requests:
        result = (Interval if run.kind == "thresholds" else Verdict).of(
            run, records[run], eps, bound
        )
        if result.escaped > result.n - result.m:
            _warn(run, f"{result.escaped} of {result.n} samples escaped", result.n - result.m, "")
        results.append(result)
    return results


def warn_of_escapes(asked: Request, runner: Runner) -> None:
    if runner.missing({asked.run: asked.n}):
        risk = calibration.escape_probability(asked.run, runner)
        chance = inference.chance_of_void(asked.n, asked.m, risk)
        if chance > VOID_CHANCE:
            cause = f"{100 * risk:.3g}% of {asked.n} samples will escape on average"
            _warn(asked.run, cause, asked.n - asked.m, f" with probability {chance:.0%}")


def _warn(run: Run, cause: str, tolerated: int, chance: str) -> None:
    outcome = "the interval is [0, 1]" if run.kind == "thresholds" else "the test fails"
    message = (
        f"{run.lattice}, p = {run.p}, ell = {run.ell}: {cause} and only {tolerated} may, so "
        f"{outcome}{chance}; use a larger ell or a smaller risk"
    )
    warnings.warn(message, EscapeWarning, stacklevel=2)
