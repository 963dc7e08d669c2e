"""Forecast the time and the width of an interval, from the calibration and a few small boxes."""

import warnings

from dacnb.box import Box, shortest
from dacnb.docstrings import shared_parameters
from dacnb.errors import Caution
from dacnb.inference import BOUND
from dacnb.inference.escapes import Tail
from dacnb.inference.scatter import Scatter
from dacnb.lattices import Lattice
from dacnb.methods import calibration, sizes
from dacnb.methods.intervals import IntervalQuestion, interval_question
from dacnb.methods.sequential import WidthQuestion
from dacnb.methods.steps import Need, Steps, answer, unmet
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.results import Plan
from dacnb.samples.runner import Runner, StoreLike


@shared_parameters
def plan(
    lattice: Lattice | str,
    p: float,
    *,
    width: float | None = None,
    L: int | None = None,
    n: int | None = None,
    eps: float = USUAL_EPS,
    ell: int | None = None,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Plan:
    """Forecast the time and the width of `interval` with the same arguments, in a few seconds.

    Parameters
    ----------
    %(lattice)s
    %(p)s
    %(width)s
    %(L)s
    %(n)s
    eps : float, default 1e-6
        The probability that the interval misses r_c(p).
    %(ell)s
    %(risk)s
    %(bound)s
    %(seed)s
    %(means)s

    Returns
    -------
    Plan
        The expected box, number of samples, width and time. None of it is rigorous.

    Examples
    --------
    >>> round(dacnb.plan("square", 0.25, L=8000).width, 3)
    0.005
    """
    question = interval_question(
        lattice, p, width=width, L=L, n=n, eps=eps, ell=ell, risk=risk, bound=bound, seed=seed
    )
    runner = Runner.of(store, workers, scheduler)
    return answer(_steps(question, runner), runner)


def _steps(question: IntervalQuestion | WidthQuestion, runner: Runner) -> Steps[Plan]:
    survey = yield from sizes.survey(question.graph, question.P)
    if isinstance(question, WidthQuestion):
        question.pilot_run(survey)  # refuses a width beyond the limits
    tail = yield from calibration.measure(question.graph, question.P)

    if isinstance(question, WidthQuestion):
        box = question.first_box(survey, tail)
        n = 2 * sizes.usual_rounds(question.bet)
        width = question.width
    else:
        box = Box(question.L, (yield from question.margin()))
        n = question.n
        width = _expected_width(question, box, survey, tail)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Caution)  # they come with the interval itself
        need = next(unmet(question.steps(), runner.store), Need({}))
    seconds = runner.seconds(runner.store.missing(need.expected))
    p = shortest(question.P)
    return Plan(graph=question.graph, p=p, L=box.L, ell=box.ell, n=n, width=width, seconds=seconds)


def _expected_width(question: IntervalQuestion, box: Box, scatter: Scatter, tail: Tail) -> float:
    """The ends lie where m of n samples succeed, and only those that stay in their box can."""
    must_succeed = question.m / (question.n + 1)
    stay = 1 - tail.risk(box.L, box.ell)
    if must_succeed >= stay:
        return 1
    return min(1, 2 * scatter.reach(must_succeed / stay, box.s))
