"""A sequential test: bet against the claim that samples succeed too rarely.

If each sample succeeds with probability `bound` at most, the wealth is a non-negative
supermartingale. By Ville's inequality it ever reaches 1 / error with probability `error` at most.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dacnb.lattices import Floats

LOSS = 0.15
"""The share of the wealth that a failure leaves."""


class Bet(NamedTuple):
    error: float
    bound: float

    @property
    def gain(self) -> float:
        """What a success multiplies the wealth by. At `bound` the game is exactly fair."""
        return (1 - LOSS * (1 - self.bound)) / self.bound

    def log_wealth(self, successes: int, failures: int) -> float:
        return successes * math.log(self.gain) + failures * math.log(LOSS)

    def to_win(self, successes: int = 0, failures: int = 0) -> int:
        """How many more successes in a row would win. 0 means that the bet is won."""
        needed = -(math.log(self.error) + failures * math.log(LOSS)) / math.log(self.gain)
        return max(0, math.ceil(needed) - successes)

    def expected(self, chance: float) -> float:
        """Roughly how many samples it takes, if each succeeds with this chance."""
        drift = chance * math.log(self.gain) + (1 - chance) * math.log(LOSS)
        return -math.log(self.error) / drift

    def wealth(self, outcomes: Sequence[bool]) -> Floats:
        """Before the first sample, and after each."""
        return np.cumprod([1, *np.where(outcomes, self.gain, LOSS)])
