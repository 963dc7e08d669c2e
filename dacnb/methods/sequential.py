"""An interval of a given width: a pilot chooses the levels and the box, and each side bets."""

import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dacnb.errors import WidthWarning
from dacnb.inference.betting import Bet
from dacnb.inference.ranks import SUCCESS, Samples
from dacnb.inference.results import Game, Sequential
from dacnb.lattices import SCALE, Run, Work
from dacnb.methods import calibration, sizes
from dacnb.params import MAX_L, Question
from dacnb.samples.runner import Runner

SETBACK, PATIENCE = 8, 4
"""A stage is given up once it has lost so much log wealth, or taken so many times the least."""


def stages(asked: Question, side: str, runner: Runner) -> Iterator[Run]:
    """The runs that one side bets on in turn: larger boxes first, and then further levels.

    Each has a seed of its own, so no configuration is bet on twice. Levels only move outward.
    """
    scatter, outward = sizes.piloted(asked, runner), 1 if side == "upper" else -1
    decimals = 2 - math.floor(math.log10(asked.width))
    lower = asked.lower or round(scatter.centre - asked.width / 2, decimals)
    span = math.floor(asked.width * SCALE) - 1
    level = math.ceil(lower * SCALE) + span * (side == "upper")

    first = sizes.box(asked, scatter, runner)
    larger = [(first.s * factor, 0) for factor in (2, 4) if first.L * factor <= MAX_L]
    further = [(first.s, 2**k - 1) for k in range(1, 34)]
    careful = asked._replace(ell=None, risk=min(asked.risk, 1e-4))  # the trouble may be escapes
    for stage, (s, steps) in enumerate([(first.s, 0), *larger, *further]):
        box = sizes.with_margin(careful, s, runner) if stage else first
        moved = level + outward * (steps * span // 2)
        if not 0 < moved < SCALE:
            return
        yield Run(side, asked.on.key, asked.P, *box, (asked.seed + stage) % 2**64, moved)


class _Position(NamedTuple):
    game: Game
    due: Work
    """Samples that are certain to be needed, unless the stage is given up."""


def _replay(asked: Question, side: str, runner: Runner) -> _Position:
    """Bet on the samples that are at hand, in the order of their index, up to the first gap.

    In each stage one of the orientations is sure to succeed too rarely if the claim is false, but
    it may be another in the next. So a stage counts the failures of whichever has more.
    """
    bet, runs, outcomes = Bet(asked.eps / 2, asked.bound), list[Run](), list[bool]()
    successes = failures = escaped = 0

    def position(due: Work) -> _Position:
        return _Position(Game(side, bet, tuple(runs), tuple(outcomes), escaped), due)

    for run in stages(asked, side, runner):
        known, floor = (
            [*map(runner.known, run.orientations)],
            bet.log_wealth(successes, failures) - SETBACK,
        )
        lost = [0] * len(known)
        for index in range(PATIENCE * bet.to_win(successes, failures)):
            if not all(index in each for each in known):
                return position(sizes.both(run, index + bet.to_win(successes, failures)))
            records, worst = [each[index] for each in known], max(lost)
            lost = [k + (record != SUCCESS[side]) for k, record in zip(lost, records, strict=True)]
            runs.append(run)
            outcomes.append(max(lost) == worst)
            successes, failures = successes + outcomes[-1], failures + (not outcomes[-1])
            escaped += any(record[-1] for record in records)
            if not bet.to_win(successes, failures):
                return position({})
            if bet.log_wealth(successes, failures) <= floor:
                break
    return position({})


def _positions(asked: Question, runner: Runner) -> list[_Position]:
    return [_replay(asked, side, runner) for side in ("lower", "upper")]


def work(questions: Sequence[Question], runner: Runner) -> Work:
    return {run: n for each in questions for run, n in _work(each, runner).items()}


def shares(questions: Sequence[Question], runner: Runner) -> Work:
    return {run: n for each in questions for run, n in _expected_bets(each, runner, 1.25).items()}


def results(questions: Sequence[Question], runner: Runner) -> list[Sequential]:
    expected, found = [_work(each, runner) for each in questions], []
    with runner.session() as session:
        for k, asked in enumerate(questions):
            later = {run: n for each in expected[k + 1 :] for run, n in each.items()}
            session.expected = lambda: _work(asked, runner) | later  # noqa: B023
            found.append(_answer(asked, runner))
    return found


def _expected_bets(asked: Question, runner: Runner, spare: float = 1) -> Work:
    usual = round(spare * sizes.usual(asked))
    return {run: max(n, usual) for each in _positions(asked, runner) for run, n in each.due.items()}


def _work(asked: Question, runner: Runner) -> Work:
    """What the question is expected to need, as far as is known from the survey."""
    pilot = sizes.both(sizes.pilot(asked, runner), sizes.PILOT_N)
    before = pilot | calibration.work([(asked.on, asked.P)])
    if not runner.missing(before):
        return before | _expected_bets(asked, runner)
    # No stored run has the margin 0, which stands for a box that is not known yet.
    L = math.ceil(sizes.side(asked, sizes.surveyed(asked, runner)))
    runs = (Run(side, asked.on.key, asked.P, L, 0, asked.seed) for side in SUCCESS)
    return before | {each: sizes.usual(asked) for run in runs for each in run.orientations}


def _answer(asked: Question, runner: Runner) -> Sequential:
    def evidence() -> str:
        return "evidence " + " and ".join(
            f"{x.game.evidence:.0%}" for x in _positions(asked, runner)
        )

    while due := {run: n for each in _positions(asked, runner) for run, n in each.due.items()}:
        runner.samples(due, "betting", evidence)
    pilot = sizes.pilot(asked, runner)
    samples = Samples.of(
        [*itertools.chain(*runner.samples(sizes.both(pilot, sizes.PILOT_N)).values())]
    )
    lower, upper = (position.game for position in _positions(asked, runner))
    result = Sequential.of(pilot, samples, lower, upper).named(asked.on)
    result.guarantee.warn()
    if result.width > asked.width:
        warnings.warn(
            f"{result.lattice}, p = {result.p}: the pilot was off, and larger boxes did not help, "
            f"so the width is {result.width:.3g} rather than {asked.width:g}; the interval holds",
            WidthWarning,
            stacklevel=2,
        )
    return result
