"""What would an interval take? The calibration and a survey of small boxes tell, in seconds."""

from dataclasses import dataclass

from dacnb.inference.escapes import Tail
from dacnb.inference.scatter import Scatter
from dacnb.lattices import Box, Drawing, shortest
from dacnb.methods import calibration, sizes
from dacnb.methods.fixed import IntervalQuestion
from dacnb.methods.sequential import WidthQuestion
from dacnb.methods.steps import Steps, expected_work
from dacnb.results import Plan
from dacnb.samples.runner import Runner


@dataclass(frozen=True)
class PlanQuestion:
    interval: IntervalQuestion | WidthQuestion

    @property
    def lattice(self) -> Drawing:
        return self.interval.lattice

    def steps(self, runner: Runner) -> Steps[Plan]:
        question = self.interval
        survey = yield from sizes.survey(question.lattice, question.P, runner)
        if isinstance(question, WidthQuestion):
            question.pilot_run(survey)  # refuses a width beyond the limits
        tail = yield from calibration.measure(question.lattice, question.P, runner)

        if isinstance(question, WidthQuestion):
            box = question.first_box(survey, tail)
            n = 2 * sizes.usual_rounds(question.bet)
            width = question.width
        else:
            run = yield from question.settled_run(runner)
            box, n = run.box, question.n
            width = _expected_width(question, box, survey, tail)
        return Plan(
            graph=question.lattice,
            p=shortest(question.P),
            L=box.L,
            ell=box.ell,
            n=n,
            width=width,
            seconds=runner.seconds(runner.missing(expected_work([question], runner))),
        )


def _expected_width(question: IntervalQuestion, box: Box, scatter: Scatter, tail: Tail) -> float:
    """The ends lie where m of n samples succeed, and only those that stay in their box can."""
    must_succeed = question.m / (question.n + 1)
    stay = 1 - tail.risk(box.L, box.ell)
    if must_succeed >= stay:
        return 1
    return min(1, 2 * scatter.reach(must_succeed / stay, box.s))
