"""Which box gives which width? A survey of small boxes tells roughly, and a pilot tells closely.

Both have random numbers of their own. They decide the time, and never the validity.
"""

import bisect
import math
from decimal import ROUND_CEILING, Context

from dacnb.errors import InputError
from dacnb.inference.betting import Bet
from dacnb.inference.ranks import Samples
from dacnb.inference.scatter import SHRINK, Scatter
from dacnb.lattices import SCALE, Box, Run, Work, correlation_length
from dacnb.methods import calibration
from dacnb.params import MAX_L, Question, valid_size
from dacnb.samples import kinds
from dacnb.samples.runner import Runner

SURVEY_N, SURVEY_L, SURVEY_ELL, SURVEY_UP_TO = 100, 256, 8, 0.85
"""Nearer to p_c than this share of it, the survey is the one at this share, stretched."""
PILOT_N, PILOT_SHRINK = 400, 16
"""They give a standard error of about a twenty-fourth of the width, in a twentieth of the time."""


def chance(asked: Question) -> float:
    """The probability of a success that makes a given width cheapest: 0.99 at the usual bound."""
    return 1 - 0.075 * (1 - asked.bound)


def usual(asked: Question) -> int:
    """The samples that one side's bet takes. The pilot's error makes failures more frequent."""
    return round(Bet(asked.eps / 2, asked.bound).expected(1 - 1.7 * (1 - chance(asked))))


def side(asked: Question, scatter: Scatter) -> float:
    return max(16 * asked.on.spacing**2, scatter.side(chance(asked), asked.width / 2))


def both(run: Run, n: int) -> Work:
    return dict.fromkeys(run.orientations, n)


def _scatter(run: Run, n: int, runner: Runner, label: str) -> Scatter:
    """The wider scatter of the two orientations, round their mean centre."""
    found = runner.samples(both(run, n), label).values()
    centres, scales = zip(*(Scatter.of(Samples.of(each), run.box.s) for each in found), strict=True)
    return Scatter(sum(centres) / len(centres), max(scales))


def survey(asked: Question) -> Run:
    P = min(asked.P, round(SURVEY_UP_TO * asked.on.orientations[0].p_c * SCALE))
    return Run("pilot", asked.on.key, P, valid_size(asked.on, SURVEY_L), SURVEY_ELL, 0)


def surveyed(asked: Question, runner: Runner) -> Scatter:
    run = survey(asked)
    found = _scatter(run, SURVEY_N, runner, "surveying")
    return found._replace(scale=found.scale * run.stretch_to(asked.P) ** SHRINK)


def pilot(asked: Question, runner: Runner) -> Run:
    """A width that needs too large a box is refused here, before any long work."""
    scatter = surveyed(asked, runner)
    if run := _pilot_within_limits(asked, scatter):
        return run
    widths = [float(f"{digits}e{power}") for power in range(-9, -1) for digits in range(10, 100)]
    k = bisect.bisect_left(
        widths, True, key=lambda w: bool(_pilot_within_limits(asked._replace(width=w), scatter))
    )
    way_out = (
        f"the narrowest possible is {widths[k]:g}" if k < len(widths) else "choose a smaller p"
    )
    raise InputError(f"width = {asked.width:g} needs boxes beyond the limits at this p; {way_out}")


def _pilot_within_limits(asked: Question, scatter: Scatter) -> Run | None:
    length, s = (
        correlation_length(survey(asked)._replace(P=asked.P).closeness),
        side(asked, scatter),
    )
    if s + 30 * length > MAX_L:  # a margin is about 15 correlation lengths at most
        return None
    ell = math.ceil(length)
    L = _round(asked, max(32 * asked.on.spacing**2, s / PILOT_SHRINK) + 2 * ell)
    run = Run("pilot", asked.on.key, asked.P, L, ell, asked.seed)
    return run if kinds.fits(run) else None


def piloted(asked: Question, runner: Runner) -> Scatter:
    return _scatter(pilot(asked, runner), PILOT_N, runner, "pilot")


def box(asked: Question, scatter: Scatter, runner: Runner) -> Box:
    return with_margin(asked, math.ceil(side(asked, scatter)), runner)


def with_margin(asked: Question, s: int, runner: Runner) -> Box:
    tail = calibration.tail_at(asked.on, asked.P, runner)
    ell = asked.ell or tail.margin(s + 4 * tail.margin(s, asked.risk), asked.risk)
    return Box(_round(asked, s + 2 * ell), ell)


def _round(asked: Question, L: float) -> int:
    """Up to three digits, so that the last bits of a float never name another run."""
    return valid_size(asked.on, int(Context(3, ROUND_CEILING).create_decimal(math.ceil(L))))
