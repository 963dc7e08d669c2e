"""An interval of a given width: a survey, a pilot, a design, and then a bet on each end."""

import itertools
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypedDict

from dacnb import inference
from dacnb.box import SCALE, Box, shortest
from dacnb.errors import InputError, WidthWarning
from dacnb.inference import betting
from dacnb.inference.betting import Bet, Game
from dacnb.inference.escapes import Tail
from dacnb.inference.ranks import BOUND, Samples
from dacnb.inference.scatter import Scatter
from dacnb.lattices import Drawing
from dacnb.methods import calibration, older_stores, sizes
from dacnb.methods.steps import LOOK, Need, Phase, PointQuestion, Steps, recorded
from dacnb.params import MAX_L, MAX_N, checks
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.presentation.wording import decimals_for
from dacnb.results import Guarantee, Sequential
from dacnb.run import Run, Work, combined

SHARDS_SPARE = 1.25
"""Shards compute so many times the usual number of rounds."""
_DOUBLINGS = range(1, 34)
"""So many doublings take even the least step, 2^-32, past 0 or 1."""

Stages = list[tuple[int, int, int]]
"""The L, ell and level of the runs that one end is bet on in turn."""


class WidthDesign(TypedDict):
    """All that is decided before the first bet."""

    pilot: tuple[int, int, int]
    """The L, ell and n of the pilot."""
    rules: tuple[float, float, int]
    lower: Stages
    upper: Stages


@dataclass(frozen=True, kw_only=True)
class WidthQuestion(PointQuestion[Sequential]):
    """Between which two levels, this far apart, does r_c(p) lie?"""

    width: float
    eps: float = USUAL_EPS
    ell: int | None = None
    risk: float = USUAL_RISK
    bound: float = BOUND
    seed: int = 0
    lower: float | None = None
    """The lower end to bet on, in place of the pilot's choice."""

    def __post_init__(self) -> None:
        checks.check_count(MAX_N, self.eps, self.bound)  # refuses a bet that cannot be won

    @property
    def bet(self) -> Bet:
        return Bet(error=self.eps / 2, bound=self.bound)

    def steps(self) -> Steps[Sequential]:
        """Settle the design, and bet on both ends. The pilot also gives the estimate."""
        Guarantee.of(self.eps, self.bound, self.graph).warn()
        derivation = older_stores.calibrated(self.graph, self._design, self._first_run)
        design: WidthDesign = yield from recorded(self.setting("width"), derivation)

        L, ell, n = design["pilot"]
        pilot_run = Run("pilot", self.graph.key, self.P, L, ell, self.seed)
        pilot = yield from sizes.run_pilot(pilot_run, n, Phase.PILOT, later={})
        bet = Bet(self.bet.error, self.bound, *design["rules"])
        lower, upper = yield from play_out(pilot_run, design["lower"], design["upper"], bet)

        interval = self.result(lower, upper, pilot.samples, pilot_run.box)
        if interval.width > self.width:
            self._warn_of_width(interval)
        return interval

    def _first_run(self, design: WidthDesign) -> Run:
        point = Run("", self.graph.key, self.P, L=0, ell=0, seed=self.seed)
        return next(runs_of(point, "lower", design["lower"]), point)

    def _design(self, measure: calibration.Measure) -> Steps[WidthDesign]:
        survey = yield from sizes.survey(self.graph, self.P)
        pilot_run = self.pilot_run(survey)
        side = math.ceil(sizes.square_size(self.graph, survey, self.bet, self.width))
        bets = expected_rounds(pilot_run, side, side, self.bet)
        pilot_and_bets = pilot_run.in_each_orientation(sizes.PILOT_N) | bets

        tail = yield from measure(self.graph, self.P, later=pilot_and_bets)
        pilot = yield from sizes.run_pilot(pilot_run, sizes.PILOT_N, Phase.PILOT, later=bets)
        lower, upper = self.stages(pilot.scatter, tail)
        pilot_sizes = pilot_run.L, pilot_run.ell, sizes.PILOT_N
        return WidthDesign(pilot=pilot_sizes, rules=self.bet.rules, lower=lower, upper=upper)

    def pilot_run(self, survey: Scatter) -> Run:
        return sizes.pilot_run(self.graph, self.P, self.seed, survey, self.bet, self.width)

    def first_box(self, scatter: Scatter, tail: Tail) -> Box:
        s = math.ceil(sizes.square_size(self.graph, scatter, self.bet, self.width))
        box = sizes.box_around(self.graph, s, tail, self.risk, self.ell)
        if self.ell and box.L > MAX_L:
            raise InputError(
                f"ell = {self.ell} and width = {self.width:g} need L = {box.L}, and the limit is "
                f"{MAX_L}; use a smaller ell"
            )
        return box

    def stages(self, scatter: Scatter, tail: Tail) -> tuple[Stages, Stages]:
        """The two levels lie half a width to either side of the pilot's centre."""
        lower = self.lower or round(scatter.centre - self.width / 2, decimals_for(self.width))
        box = self.first_box(scatter, tail)
        return stages_of_both(self.graph, (box, box), lower, self.width, tail, self.risk)

    def result(self, lower: Game, upper: Game, pilot: Samples, pilot_box: Box) -> Sequential:
        outcomes = lower.outcomes + upper.outcomes
        largest = max((run.box for run in {*lower.runs, *upper.runs}), default=pilot_box)
        estimate, stderr = inference.mean_and_error(pilot)
        return Sequential(
            graph=self.graph,
            p=shortest(self.P),
            L=largest.L,
            ell=largest.ell,
            n=len(outcomes),
            m=outcomes.count(True),
            eps=self.eps,
            bound=self.bound,
            seed=self.seed,
            escaped=lower.escaped + upper.escaped,
            risk=self.risk if self.ell is None else None,
            asked=self.asked("width", "ell", "risk", "lower"),
            lower=lower.end,
            upper=upper.end,
            estimate=estimate,
            stderr=stderr,
            samples=pilot,
            pilot_box=pilot_box,
            games=(lower, upper),
        )

    def _warn_of_width(self, interval: Sequential) -> None:
        message = (
            f"{interval.lattice}, p = {interval.p}: the pilot misjudged r_c, and larger boxes did "
            f"not help, so the width is {interval.width:.3g} rather than {self.width:g}; the "
            "interval holds"
        )
        warnings.warn(message, WidthWarning, stacklevel=2)


def stages_of_both(
    lattice: Drawing, boxes: tuple[Box, Box], lower: float, width: float, tail: Tail, risk: float
) -> tuple[Stages, Stages]:
    """List the stages of both ends: the first box, two larger boxes, then further levels.

    Levels only move outward, by half the width at first, and each time twice as far.
    """
    span = math.floor(width * SCALE) - 1
    careful = min(risk, 1e-4)  # the trouble may be escapes

    def stages(first: Box, level: int, outward: int) -> Stages:
        sides = [factor * first.s for factor in (2, 4) if factor * first.L <= MAX_L]
        larger = [sizes.box_around(lattice, s, tail, careful) for s in sides]
        further = sizes.box_around(lattice, first.s, tail, careful)
        planned = [(box.L, box.ell, level) for box in (first, *larger)]
        planned += [(*further, level + outward * ((2**k - 1) * span // 2)) for k in _DOUBLINGS]
        return list(itertools.takewhile(lambda stage: 0 < stage[2] < SCALE, planned))

    level = math.ceil(lower * SCALE)
    return stages(boxes[0], level, outward=-1), stages(boxes[1], level + span, outward=1)


def expected_rounds(point: Run, lower_side: int, upper_side: int, bet: Bet) -> Work:
    """Forecast the samples of two bets in boxes of about these sides, without their margins."""
    rounds = sizes.usual_rounds(bet)
    lower = point._replace(kind="lower", L=lower_side, ell=0)
    upper = point._replace(kind="upper", L=upper_side, ell=0)
    return lower.in_each_orientation(rounds) | upper.in_each_orientation(rounds)


def runs_of(point: Run, side: str, stages: Stages) -> Iterator[Run]:
    """Give each stage a seed of its own, so that no box is bet on twice."""
    for k, (L, ell, level) in enumerate(stages):
        seed = (point.seed + k) % 2**64
        yield point._replace(kind=side, L=L, ell=ell, level=level, seed=seed)


def play_out(point: Run, lower: Stages, upper: Stages, bet: Bet) -> Steps[tuple[Game, Game]]:
    """Bet on both ends, with the lattice, the densities and the first seed of `point`."""
    store = yield LOOK
    usual = sizes.usual_rounds(bet)
    while True:
        below = betting.play("lower", bet, runs_of(point, "lower", lower), store.read)
        above = betting.play("upper", bet, runs_of(point, "upper", upper), store.read)
        due = combined(below.due, above.due)
        if not due:
            return below.game, above.game
        later = dict.fromkeys(due, range(usual))
        spare = dict.fromkeys(due, range(round(SHARDS_SPARE * usual)))
        yield Need(due, Phase.BETTING, later, spare)
