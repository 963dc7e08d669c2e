"""Intervals and one-sided tests from a number of samples that is fixed in advance."""

import warnings
from collections.abc import Sequence
from typing import Any

from dacnb import inference
from dacnb.errors import EscapeWarning
from dacnb.inference.ranks import SUCCESS
from dacnb.inference.results import Request
from dacnb.inference.wording import Guarantee
from dacnb.lattices import Drawing, Run, Work
from dacnb.methods import calibration
from dacnb.params import Question
from dacnb.samples.runner import Runner

VOID_CHANCE = 0.01
"""A run whose escapes are likelier than this to void it gets a warning first."""


def results(questions: Sequence[Question], runner: Runner) -> list[Any]:
    with runner.session(lambda: work(questions, runner)):
        return answer(settle(questions, runner), runner, [each.on for each in questions])


def shares(questions: Sequence[Question], runner: Runner) -> Work:
    requests = settle(questions, runner)
    for asked, each in zip(questions, requests, strict=True):
        _warn_of_escapes(each, asked.on, runner)
    return _work_of(requests)


def _work_of(requests: Sequence[Request]) -> Work:
    return {run: n for each in requests for run, n in each.work.items()}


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
        needed |= depths | _request(each, ell).work
    return needed


def _calibrated(asked: Question, runner: Runner) -> int:
    tail = calibration.tail_at(asked.on, asked.P, runner)
    return calibration.fitted_ell(asked.on, asked.P, tail, asked.L, asked.risk)


def _request(asked: Question, ell: int) -> Request:
    run = Run(asked.kind, asked.on.key, asked.P, asked.L, ell, asked.seed, asked.level)
    return Request(run, asked.n, asked.eps, asked.bound)


def answer(
    requests: Sequence[Request], runner: Runner, lattices: Sequence[Drawing] = ()
) -> list[Any]:
    """An Interval or a Verdict for each request, under the names of the lattices."""
    named = list(zip(requests, lattices or [each.run.on for each in requests], strict=True))
    for each, on in named:
        Guarantee(each.eps, each.bound).warn()
        _warn_of_escapes(each, on, runner)
    records, found = runner.samples(_work_of(requests)), []
    for each, on in named:
        found.append(each.result(*(records[run][: each.n] for run in each.work)).named(on))
        if found[-1].escaped > each.n - each.m:
            _warn(each, on, f"{found[-1].escaped} of {each.n} samples escaped", "")
    return found


def _warn_of_escapes(asked: Request, on: Drawing, runner: Runner) -> None:
    if runner.missing(asked.work):
        risk = calibration.tail_at(on, asked.run.P, runner).risk(*asked.run.box)
        if (chance := inference.chance_of_void(asked.n, asked.m, risk)) > VOID_CHANCE:
            cause = f"{100 * risk:.3g}% of {asked.n} samples will escape on average"
            _warn(asked, on, cause, f" with probability {chance:.0%}")


def _warn(asked: Request, on: Drawing, cause: str, chance: str) -> None:
    outcome = "the test fails" if asked.run.kind in SUCCESS else "the interval is [0, 1]"
    message = (
        f"{on.name}, p = {asked.run.p}, ell = {asked.run.ell}: {cause} and only "
        f"{asked.n - asked.m} may, so {outcome}{chance}; use a larger ell or a smaller risk"
    )
    warnings.warn(message, EscapeWarning, stacklevel=2)
