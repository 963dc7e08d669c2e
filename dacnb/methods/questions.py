"""Answer questions by the method that each calls for, or say what that would take."""

from collections.abc import Sequence
from typing import Any

from dacnb.inference.results import Plan
from dacnb.lattices import Work, shortest
from dacnb.methods import calibration, fixed, sequential, sizes
from dacnb.params import Question
from dacnb.samples.runner import Runner


def _method(questions: Sequence[Question]) -> Any:
    return sequential if questions[0].width else fixed


def work(questions: Sequence[Question], runner: Runner) -> Work:
    """What they are expected to need, as far as is known within seconds."""
    return _method(questions).work(questions, runner)


def is_done(asked: Question, runner: Runner) -> bool:
    """Whether every sample is at hand. Finding out computes none."""
    survey = sizes.both(sizes.survey(asked), sizes.SURVEY_N) if asked.width else {}
    return not runner.missing(survey) and not runner.missing(work([asked], runner))


def shares(questions: Sequence[Question], runner: Runner) -> Work:
    """The same, once calibrations and pilots are done: the part that shards divide."""
    return _method(questions).shares(questions, runner)


def answer(questions: Sequence[Question], runner: Runner) -> list[Any]:
    return _method(questions).results(questions, runner)


def plan(asked: Question, runner: Runner) -> Plan:
    """From the calibration and a survey of small boxes."""
    scatter = sizes.surveyed(asked, runner)
    if asked.width:
        sizes.pilot(asked, runner)  # a width beyond the limits is refused here too
        box, width = sizes.box(asked, scatter, runner), asked.width
        n = 2 * sizes.usual(asked)
    else:
        (request,) = fixed.settle([asked], runner)
        box, n = request.run.box, asked.n
        staying = 1 - calibration.tail_at(asked.on, asked.P, runner).risk(*box)
        needed = request.m / (n + 1)
        width = min(1, 2 * scatter.reach(needed / staying, box.s)) if needed < staying else 1
    seconds = runner.seconds(runner.missing(work([asked], runner)))
    return Plan(asked.on.name, shortest(asked.P), box.L, box.ell, n, width, seconds)
