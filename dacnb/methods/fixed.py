"""Intervals and one-sided tests from a number of samples that is fixed in advance."""

import warnings
from collections.abc import Sequence
from typing import Any

from dacnb import inference
from dacnb.errors import EscapeWarning
from dacnb.inference.results import Request
from dacnb.lattices import Run, Work
from dacnb.methods import calibration
from dacnb.params import Question
from dacnb.samples.runner import Runner

VOID_CHANCE = 0.01
"""A run whose escapes are likelier than this to void it gets a warning first."""


def results(questions: Sequence[Question], runner: Runner) -> list[Any]:
    with runner.session(lambda: work(questions, runner)):
        return answer(settle(questions, runner), runner)


def shares(questions: Sequence[Question], runner: Runner) -> Work:
    requests = settle(questions, runner)
    for each in requests:
        warn_of_escapes(each, runner)
    return {each.run: each.n for each in requests}


def settle(questions: Sequence[Question], runner: Runner) -> list[Request]:
    """Margins are chosen here, before any sample is seen."""
    points = [(each.on, each.P) for each in questions if not each.ell]
    if len(points) > 1:
        calibration.tails(points, runner)  # under one progress bar
    return [_request(each, each.ell or _calibrated(each, runner)) for each in questions]


def work(questions: Sequence[Question], runner: Runner) -> Work:
    """What the questions will need, as far as is known without computing."""
    needed: Work = {}
    for each in questions:
        depths = {} if each.ell else calibration.work([(each.on, each.P)])
        # No stored run has the margin 0, which stands for one that is not known yet.
        ell = each.ell or (0 if runner.missing(depths) else _calibrated(each, runner))
        needed |= depths | {_request(each, ell).run: each.n}
    return needed


def _calibrated(asked: Question, runner: Runner) -> int:
    tail = calibration.tail_at(asked.on, asked.P, runner)
    return calibration.fitted_ell(asked.on, asked.P, tail, asked.L, asked.risk)


def _request(asked: Question, ell: int) -> Request:
    run = Run(asked.kind, asked.on.name, asked.P, asked.L, ell, asked.seed, asked.level)
    return Request(run, asked.n, asked.eps, asked.bound)


def answer(requests: Sequence[Request], runner: Runner) -> list[Any]:
    """An Interval or a Verdict for each request."""
    for each in requests:
        warn_of_escapes(each, runner)
    records = runner.samples({each.run: each.n for each in requests})
    results = [each.result(records[each.run]) for each in requests]
    for (run, n, _, _), result in zip(requests, results, strict=True):
        if result.escaped > n - result.m:
            _warn(run, f"{result.escaped} of {n} samples escaped", n - result.m, "")
    return results


def warn_of_escapes(asked: Request, runner: Runner) -> None:
    run = asked.run
    if runner.missing({run: asked.n}):
        risk = calibration.tail_at(run.on, run.P, runner).escape_probability(run.L, run.ell)
        chance = inference.chance_of_void(asked.n, asked.m, risk)
        if chance > VOID_CHANCE:
            cause = f"{100 * risk:.3g}% of {asked.n} samples will escape on average"
            _warn(run, cause, asked.n - asked.m, f" with probability {chance:.0%}")


def _warn(run: Run, cause: str, tolerated: int, chance: str) -> None:
    outcome = "the interval is [0, 1]" if run.kind == "thresholds" else "the test fails"
    message = (
        f"{run.lattice}, p = {run.p}, ell = {run.ell}: {cause} and only {tolerated} may, so "
        f"{outcome}{chance}; use a larger ell or a smaller risk"
    )
    warnings.warn(message, EscapeWarning, stacklevel=2)
