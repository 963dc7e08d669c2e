"""A sequential test: bet against the claim that samples succeed too rarely.

If each sample succeeds with probability `bound` at most, the wealth is a non-negative
supermartingale. By Ville's inequality it ever reaches 1 / error with probability `error` at most.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dacnb.inference.ranks import SUCCESS
from dacnb.lattices import SCALE, Floats, Record, Run, Work

KEPT = 0.15
"""The share of the wealth that is kept after a failure."""
SETBACK = 8
"""A stage is given up once the logarithm of the wealth has fallen by so much in it."""
PATIENCE = 4
"""It is also given up after so many times the number of rounds that could have won it."""


class Bet(NamedTuple):
    error: float
    bound: float

    @property
    def gain(self) -> float:
        """What a success multiplies the wealth by. At `bound` the game is exactly fair."""
        return (1 - KEPT * (1 - self.bound)) / self.bound

    def log_wealth(self, successes: int, failures: int) -> float:
        return successes * math.log(self.gain) + failures * math.log(KEPT)

    def to_win(self, successes: int = 0, failures: int = 0) -> int:
        """How many more successes in a row would win. 0 means that the bet is won."""
        needed = -(math.log(self.error) + failures * math.log(KEPT)) / math.log(self.gain)
        return max(0, math.ceil(needed) - successes)

    def expected(self, chance: float) -> float:
        """Roughly how many rounds it takes, if each succeeds with this chance."""
        drift = chance * math.log(self.gain) + (1 - chance) * math.log(KEPT)
        return -math.log(self.error) / drift

    def wealth(self, outcomes: Sequence[bool]) -> Floats:
        """Before the first round, and after each."""
        return np.cumprod([1, *np.where(outcomes, self.gain, KEPT)])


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
    def end(self) -> float:
        if self.bet.to_win(*self.score) == 0:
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
    runs: list[Run] = []
    outcomes: list[bool] = []
    successes = failures = escaped = 0

    def position(due: Work) -> Position:
        return Position(Game(side, bet, tuple(runs), tuple(outcomes), escaped), due)

    for run in stages:
        orientations = [known(turned) for turned in run.orientations]
        failures_in = [0] * len(orientations)
        give_up_at = bet.log_wealth(successes, failures) - SETBACK
        for index in range(PATIENCE * bet.to_win(successes, failures)):
            if any(index not in samples for samples in orientations):
                return position(run.in_each_orientation(index + bet.to_win(successes, failures)))

            records = [samples[index] for samples in orientations]
            most_failures = max(failures_in)
            for k, record in enumerate(records):
                if record != SUCCESS[side]:
                    failures_in[k] += 1
            is_success = max(failures_in) == most_failures

            runs.append(run)
            outcomes.append(is_success)
            if is_success:
                successes += 1
            else:
                failures += 1
            if any(has_escaped for *_, has_escaped in records):
                escaped += 1

            if bet.to_win(successes, failures) == 0:
                return position({})
            if bet.log_wealth(successes, failures) <= give_up_at:
                break
    return position({})
