"""A sequential test: bet against the claim that samples succeed too rarely.

If each sample succeeds with probability `bound` at most, the wealth is a non-negative
supermartingale. By Ville's inequality it ever reaches 1 / error with probability `error` at most.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dacnb.arrays import Floats
from dacnb.box import SCALE
from dacnb.inference.ranks import SUCCESS
from dacnb.run import Record, Run, Work


class Bet(NamedTuple):
    error: float
    bound: float
    kept: float = 0.15
    """The share of the wealth that is kept after a failure."""
    setback: float = 8
    """A stage is given up once the logarithm of the wealth has fallen by so much in it."""
    patience: int = 4
    """A stage is also given up after this many times the rounds that could have won it."""

    @property
    def rules(self) -> tuple[float, float, int]:
        """The three numbers that dacnb chooses for a bet, as a design records them."""
        return self.kept, self.setback, self.patience

    @property
    def gain(self) -> float:
        """The factor by which a success multiplies the wealth. At `bound` the game is fair."""
        return (1 - self.kept * (1 - self.bound)) / self.bound

    def log_wealth(self, successes: int, failures: int) -> float:
        return successes * math.log(self.gain) + failures * math.log(self.kept)

    def to_win(self, successes: int = 0, failures: int = 0) -> int:
        """How many more successes in a row would win. 0 means that the bet is won."""
        needed = -(math.log(self.error) + failures * math.log(self.kept)) / math.log(self.gain)
        return max(0, math.ceil(needed) - successes)

    def expected(self, chance: float) -> float:
        """Roughly how many rounds it takes, if each succeeds with this chance."""
        drift = chance * math.log(self.gain) + (1 - chance) * math.log(self.kept)
        return -math.log(self.error) / drift

    def wealth(self, outcomes: Sequence[bool]) -> Floats:
        """Before the first round, and after each."""
        return np.cumprod([1, *np.where(outcomes, self.gain, self.kept)])


class Game(NamedTuple):
    """The bet on one end of an interval, as far as it has been played.

    Attributes
    ----------
    side : {"lower", "upper"}
        The end that is bet on.
    end : float
        The level that the bet has shown. If it is not won, this is 0 or 1, which needs no proof.
    outcomes : tuple of bool
        Whether each round was a success.
    wealth : ndarray
        The wealth before the first round, and after each.
    score : tuple of int
        The numbers of successes and of failures.
    evidence : float
        The share of the way from the first stake to a win, on a logarithmic scale.
    runs : tuple
        For each round, the run of its sample, which has the `L`, `ell` and `seed` that it used.
    escaped : int
        The number of rounds in which a sample escaped.
    """

    side: str
    bet: Bet
    runs: tuple[Run, ...] = ()
    outcomes: tuple[bool, ...] = ()
    escaped: int = 0

    @property
    def score(self) -> tuple[int, int]:
        return self.outcomes.count(True), self.outcomes.count(False)

    @property
    def wealth(self) -> Floats:
        return self.bet.wealth(self.outcomes)

    @property
    def evidence(self) -> float:
        share = self.bet.log_wealth(*self.score) / -math.log(self.bet.error)
        return min(1, max(0, share))

    @property
    def is_won(self) -> bool:
        return self.bet.to_win(*self.score) == 0

    @property
    def end(self) -> float:
        if self.is_won:
            return self.runs[-1].level / SCALE
        return 1.0 if self.side == "upper" else 0.0


class Position(NamedTuple):
    game: Game
    due: Work
    """The samples that it needs next, unless their stage is given up. Empty once it is over."""


def play(
    side: str, bet: Bet, stages: Iterable[Run], known: Callable[[Run], Mapping[int, Record]]
) -> Position:
    """Bet on the known samples of each stage in turn, until the bet is won or a sample is missing.

    This is valid if the stages are fixed beforehand, have seeds of their own, and have levels that
    only move outward. Suppose that the last level played is on the wrong side of r_c.

    1. All earlier levels are then wrong too. So in each stage there is an orientation whose samples
       succeed with probability below `bound`. It may be another one in the next stage.
    2. Samples are taken in the order of their index, and a stage ends by a rule that looks only at
       those already taken. A bet on that orientation of each stage is thus a supermartingale.
    3. A stage counts the failures of whichever orientation has more, so our wealth never exceeds
       the wealth of that bet. It reaches the goal with probability `error` at most.
    """
    game = Game(side, bet)
    for run in stages:
        game, due = _play_stage(game, run, [known(turned) for turned in run.orientations])
        if due or game.is_won:
            return Position(game, due)
    return Position(game, {})


def _play_stage(game: Game, run: Run, orientations: list[Mapping[int, Record]]) -> Position:
    bet, success = game.bet, SUCCESS[game.side]
    successes, failures = game.score
    give_up_at = bet.log_wealth(successes, failures) - bet.setback
    to_win = bet.to_win(successes, failures)
    failures_in = [0] * len(orientations)
    outcomes: list[bool] = []
    escaped = game.escaped
    due: Work = {}

    for index in range(bet.patience * to_win):
        try:
            records = [samples[index] for samples in orientations]
        except KeyError:
            due = run.in_each_orientation(index + to_win)
            break
        most_failures = max(failures_in)
        for k, record in enumerate(records):
            if record != success:
                failures_in[k] += 1
        escaped += any(record[-1] for record in records)

        outcomes.append(max(failures_in) == most_failures)
        if outcomes[-1]:
            successes += 1
            to_win -= 1
        else:
            failures += 1
            to_win = bet.to_win(successes, failures)
        if to_win == 0 or (not outcomes[-1] and bet.log_wealth(successes, failures) <= give_up_at):
            break

    runs = game.runs + (run,) * len(outcomes)
    return Position(Game(game.side, bet, runs, game.outcomes + tuple(outcomes), escaped), due)
