"""Which box gives which width? A survey of small boxes tells roughly, and a pilot tells closely.

Both have random numbers of their own. They decide the time, and never the validity.
"""

import bisect
import itertools
import math
from collections.abc import Callable
from decimal import ROUND_CEILING, Context
from typing import NamedTuple

from dacnb.box import Box
from dacnb.errors import InputError
from dacnb.inference.betting import Bet
from dacnb.inference.escapes import Tail
from dacnb.inference.ranks import Samples
from dacnb.inference.scatter import SHRINK, Scatter
from dacnb.lattices import Drawing
from dacnb.methods.steps import Need, Phase, Steps
from dacnb.params import MAX_L, valid_size
from dacnb.run import Run, Work
from dacnb.samples import costs

SURVEY_N, SURVEY_L, SURVEY_ELL = 100, 256, 8
SURVEY_CLOSEST = 0.85
"""Nearer to p_c than this share of it, the survey is the one at this share, stretched."""
PILOT_N, PILOT_SHRINK = 400, 16
"""A pilot's number of boxes, and how much smaller they are than the final ones.

They give a standard error of about a twenty-fourth of the width, in a twentieth of the time.
"""
_EXCESS_OF_FAILURES = 1.7
"""The pilot's error makes failures more frequent than was aimed at. The bets of the study narrow
have the factor 1.5, and this leaves a little to spare."""


def aimed_chance(bet: Bet) -> float:
    """The probability of a success that makes a given width cheapest: 0.99 at the usual bound."""
    return 1 - 0.075 * (1 - bet.bound)


def usual_rounds(bet: Bet) -> int:
    """How long a bet takes."""
    chance_of_failure = _EXCESS_OF_FAILURES * (1 - aimed_chance(bet))
    return round(bet.expected(1 - chance_of_failure))


def square_size(lattice: Drawing, scatter: Scatter, bet: Bet, width: float) -> float:
    """The s at which samples succeed with the aimed chance, half a width from r_c."""
    return max(16 * lattice.spacing**2, scatter.size(aimed_chance(bet), width / 2))


class Pilot(NamedTuple):
    scatter: Scatter
    samples: Samples
    """The samples of both orientations."""


def run_pilot(run: Run, n: int, phase: Phase, later: Work) -> Steps[Pilot]:
    """Sample both orientations, and return the wider scatter round their mean centre."""
    records = yield Need(run.in_each_orientation(n), phase, later)
    scatters = [Scatter.of(Samples.of(orientation), run.box.s) for orientation in records.values()]
    centre = sum(scatter.centre for scatter in scatters) / len(scatters)
    scale = max(scatter.scale for scatter in scatters)
    return Pilot(Scatter(centre, scale), Samples.of(list(itertools.chain(*records.values()))))


def survey(lattice: Drawing, P: int) -> Steps[Scatter]:
    surveyed_P = min(P, lattice.at_closeness(SURVEY_CLOSEST))
    run = Run("pilot", lattice.key, surveyed_P, valid_size(lattice, SURVEY_L), SURVEY_ELL, seed=0)
    scatter, _ = yield from run_pilot(run, SURVEY_N, Phase.SURVEYING, later={})
    return scatter._replace(scale=scatter.scale * lattice.growth(surveyed_P, P) ** SHRINK)


def pilot_within_limits(
    lattice: Drawing, P: int, seed: int, s: float, shrink: float = PILOT_SHRINK
) -> Run | None:
    """The pilot for boxes whose square has the side s, unless they or it would be too large."""
    length = lattice.cluster_size(P)
    if s + 30 * length > MAX_L:  # a margin is about 15 correlation lengths at most
        return None
    ell = math.ceil(length)
    L = _rounded_up(lattice, max(32 * lattice.spacing**2, s / shrink) + 2 * ell)
    run = Run("pilot", lattice.key, P, L, ell, seed)
    return run if costs.fits(run) else None


def pilot_run(lattice: Drawing, P: int, seed: int, scatter: Scatter, bet: Bet, width: float) -> Run:
    """The pilot for a width, after the survey. Too narrow a width is refused here."""

    def pilot_for(width: float) -> Run | None:
        s = square_size(lattice, scatter, bet, max(width, 1e-12))
        return pilot_within_limits(lattice, P, seed, s)

    if run := pilot_for(width):
        return run
    least = narrowest(lambda width: pilot_for(width) is not None)
    way_out = f"the narrowest possible is {least:g}" if least else "choose a smaller p"
    raise InputError(f"width = {width:g} needs boxes beyond the limits at this p; {way_out}")


def narrowest(is_possible: Callable[[float], bool]) -> float | None:
    """The least width of two digits that is possible, if any is."""
    widths = [float(f"{digits}e{power}") for power in range(-9, -1) for digits in range(10, 100)]
    first = bisect.bisect_left(widths, True, key=is_possible)
    return widths[first] if first < len(widths) else None


def box_around(lattice: Drawing, s: int, tail: Tail, risk: float, ell: int | None = None) -> Box:
    """A box whose square has at least the size s, with the given or else a calibrated margin."""
    if ell is None:
        ell = tail.margin(s + 4 * tail.margin(s, risk), risk)
    return Box(_rounded_up(lattice, s + 2 * ell), ell)


def _rounded_up(lattice: Drawing, L: float) -> int:
    """Round up to three digits, so that the last bits of a float never name another run."""
    return valid_size(lattice, int(Context(3, ROUND_CEILING).create_decimal(math.ceil(L))))
