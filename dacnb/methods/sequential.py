"""An interval of a given width: a survey, a pilot, a design, and then a bet on each end."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dacnb import inference, params
from dacnb.errors import InputError, WidthWarning
from dacnb.inference import betting
from dacnb.inference.betting import Bet, Game
from dacnb.inference.escapes import Tail
from dacnb.inference.ranks import BOUND, Samples
from dacnb.inference.scatter import Scatter
from dacnb.lattices import SCALE, Box, Drawing, Run, Work, combined, shortest
from dacnb.methods import calibration, sizes
from dacnb.methods.steps import Phase, Step, Steps
from dacnb.params import MAX_L, MAX_N, values
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.results import Sequential
from dacnb.samples.runner import Runner

SHARDS_SPARE = 1.25
"""Shards compute so many times the usual number of rounds."""


class Design(NamedTuple):
    """For each end, the runs that are bet on in turn. It is fixed before the first bet."""

    lower: list[Run]
    upper: list[Run]


@dataclass(frozen=True, kw_only=True)
class WidthQuestion:
    """Between which two levels, this far apart, does r_c(p) lie?"""

    lattice: Drawing
    P: int
    width: float
    eps: float
    ell: int | None
    risk: float
    bound: float
    seed: int
    lower: float | None = None
    """The lower end to bet on, in place of the pilot's choice."""

    @classmethod
    def checked(
        cls,
        lattice: Any,
        p: Any,
        *,
        width: Any,
        eps: Any = USUAL_EPS,
        ell: Any = None,
        risk: Any = USUAL_RISK,
        bound: Any = BOUND,
        seed: Any = 0,
        lower: Any = None,
    ) -> "WidthQuestion":
        """From values as people type them."""
        lattice = params.lattice(lattice)
        question = cls(
            lattice=lattice,
            P=params.density(lattice, p),
            width=values.probability("width", width),
            eps=values.probability("eps", eps),
            ell=None if values.is_none(ell) else params.ell(lattice, MAX_L, ell),
            risk=values.probability("risk", risk),
            bound=values.probability("bound", bound),
            seed=params.seed(seed),
            lower=None if lower is None else values.probability("lower", lower),
        )
        params.count(MAX_N, question.eps, question.bound)  # refuses a bet that cannot be won
        return question

    @property
    def bet(self) -> Bet:
        return Bet(error=self.eps / 2, bound=self.bound)

    def steps(self, runner: Runner) -> Steps[Sequential]:
        survey = yield from sizes.survey(self.lattice, self.P, runner)
        pilot_run = self.pilot_run(survey)
        bets = self._provisional_bets(survey)
        pilot_and_bets = pilot_run.in_each_orientation(sizes.PILOT_N) | bets

        tail = yield from calibration.measure(self.lattice, self.P, runner, later=pilot_and_bets)
        pilot = yield from sizes.pilot(pilot_run, runner, later=bets)
        design = self.design(pilot.scatter, tail)
        lower, upper = yield from play_out(design, self.bet, runner)

        interval = self.result(lower, upper, pilot.samples, pilot_run.box)
        interval.guarantee.warn()
        if interval.width > self.width:
            self._warn_of_width(interval)
        return interval

    def pilot_run(self, survey: Scatter) -> Run:
        return sizes.pilot_run(self.lattice, self.P, self.seed, survey, self.bet, self.width)

    def first_box(self, scatter: Scatter, tail: Tail) -> Box:
        s = math.ceil(sizes.square_size(self.lattice, scatter, self.bet, self.width))
        box = sizes.box_around(self.lattice, s, tail, self.risk, self.ell)
        if self.ell and box.L > MAX_L:
            raise InputError(
                f"ell = {self.ell} and width = {self.width:g} need L = {box.L}, and the limit is "
                f"{MAX_L}; use a smaller ell"
            )
        return box

    def design(self, scatter: Scatter, tail: Tail) -> Design:
        """The two levels lie half a width to either side of the pilot's centre."""
        lower = self.lower
        if lower is None:
            decimals = 2 - math.floor(math.log10(self.width))
            lower = round(scatter.centre - self.width / 2, decimals)
        span = math.floor(self.width * SCALE) - 1
        lower_level = math.ceil(lower * SCALE)

        box = self.first_box(scatter, tail)
        first = Run("lower", self.lattice.key, self.P, box.L, box.ell, self.seed, lower_level)
        first_upper = first._replace(kind="upper", level=lower_level + span)
        return Design(
            lower=list(stages(first, span, tail, self.risk)),
            upper=list(stages(first_upper, span, tail, self.risk)),
        )

    def result(self, lower: Game, upper: Game, pilot: Samples, pilot_box: Box) -> Sequential:
        outcomes = lower.outcomes + upper.outcomes
        largest = max((run.box for run in {*lower.runs, *upper.runs}), default=pilot_box)
        estimate, stderr = inference.estimate(pilot)
        return Sequential(
            graph=self.lattice,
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
            lower=lower.end,
            upper=upper.end,
            estimate=estimate,
            stderr=stderr,
            samples=pilot,
            pilot_box=pilot_box,
            games=(lower, upper),
        )

    def _provisional_bets(self, survey: Scatter) -> Work:
        L = math.ceil(sizes.square_size(self.lattice, survey, self.bet, self.width))
        run = Run("lower", self.lattice.key, self.P, L, 1, self.seed, provisional=True)
        rounds = sizes.usual_rounds(self.bet)
        upper = run._replace(kind="upper")
        return run.in_each_orientation(rounds) | upper.in_each_orientation(rounds)

    def _warn_of_width(self, interval: Sequential) -> None:
        message = (
            f"{interval.lattice}, p = {interval.p}: the pilot was off, and larger boxes did not "
            f"help, so the width is {interval.width:.3g} rather than {self.width:g}; the interval "
            "holds"
        )
        warnings.warn(message, WidthWarning, stacklevel=2)


def stages(first: Run, span: int, tail: Tail, risk: float) -> Iterator[Run]:
    """The runs that one end is bet on in turn: the first, two larger boxes, then further levels.

    Each has a seed of its own, so that no box is bet on twice. Levels only move outward, by half
    the `span` at first, and each time twice as far.
    """
    careful = min(risk, 1e-4)  # the trouble may be escapes

    def box_of(s: int) -> Box:
        return sizes.box_around(first.drawing, s, tail, careful)

    s = first.box.s
    plan = [(first.box, 0)]
    plan += [(box_of(factor * s), 0) for factor in (2, 4) if factor * first.L <= MAX_L]
    further_box = box_of(s)
    plan += [(further_box, (2**k - 1) * span // 2) for k in range(1, 34)]
    for stage, (box, distance) in enumerate(plan):
        level = first.level + distance if first.kind == "upper" else first.level - distance
        if not 0 < level < SCALE:
            return
        yield first._replace(L=box.L, ell=box.ell, seed=(first.seed + stage) % 2**64, level=level)


def play_out(design: Design, bet: Bet, runner: Runner) -> Steps[tuple[Game, Game]]:
    """Ask for the samples that the two bets need next, until both are over."""

    def positions() -> tuple[betting.Position, betting.Position]:
        lower = betting.play("lower", bet, design.lower, runner.known)
        return lower, betting.play("upper", bet, design.upper, runner.known)

    def evidence() -> str:
        lower, upper = positions()
        shares = (
            f"{math.floor(100 * game.evidence)}%" if due else "won" for game, due in (lower, upper)
        )
        return "evidence " + " and ".join(shares)

    usual = sizes.usual_rounds(bet)
    while True:
        lower, upper = positions()
        due = combined(lower.due, upper.due)
        if not due:
            return lower.game, upper.game
        yield Step(
            Phase.BETTING,
            work=due,
            later=dict.fromkeys(due, usual),
            spare=dict.fromkeys(due, round(SHARDS_SPARE * usual)),
            note=evidence,
        )
