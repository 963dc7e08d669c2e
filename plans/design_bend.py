"""Design tests which show that a point of r_c on Z² lies off a chord, in the least time.

The claim is that a weighted sum of lower bounds exceeds a weighted sum of upper bounds. The
estimates leave a gap between the two sums, and the tests share it.
"""

import math
from typing import NamedTuple

from scipy.optimize import brentq

import dacnb
from dacnb import inference
from dacnb.inference.scatter import SHRINK
from dacnb.paper.open_question import RISK, law

FAILURES = 3
POWER = 0.9
SECOND_BOX = 1.4
"""A second attempt has so much larger boxes, in case the first failed for a wrong estimate."""
ROUNDING = 3e-6
"""The part of the gap that is kept back, since levels are rounded to six decimals."""


class Point(NamedTuple):
    """A bound to be tested, with its weight in the claim, an estimate, and one attempt's error."""

    p: float
    side: str
    weight: float
    r_c: float
    error: float
    eps: float
    seed: int

    @property
    def sign(self) -> int:
        return 1 if self.side == "upper" else -1

    @property
    def centre(self) -> float:
        """The estimate, taken one error to the unfavourable side."""
        return self.r_c + self.sign * self.error

    @property
    def n(self) -> int:
        """The least n that tolerates so many failures."""
        return next(
            n for n in range(1, 400) if n - inference.one_sided_rank(n, self.eps) == FAILURES
        )


def reach(point: Point) -> float:
    """How far from r_c a level must lie for a test to have the power, times s^(3/4)."""
    n = point.n
    success = brentq(
        lambda chance: inference.binomial_tail(n, n - FAILURES, chance) - POWER, 0.5, 1
    )
    (pilot,) = (each for each in dacnb.load("pilot") if (each.p, each.L) == (point.p, 4000))
    return law(pilot).ppf(success / (1 - RISK))


def print_attempts(points: list[Point], fixed: float = 0) -> None:
    """Print two attempts for each point. `fixed` is the weighted sum of known lower bounds."""
    gap = fixed - sum(point.sign * point.weight * point.centre for point in points) - ROUNDING

    # A test's time grows like (reach / distance)^(7/3), so these parts of the gap make it least.
    reaches = {point: reach(point) for point in points}
    parts = {point: (point.weight * reaches[point]) ** 0.7 for point in points}
    for point in points:
        distance = gap * parts[point] / sum(parts.values()) / point.weight
        r = point.centre + point.sign * distance
        s = (reaches[point] / distance) ** (1 / SHRINK)
        for attempt, factor in enumerate((1, SECOND_BOX)):
            L = 1000 * math.ceil(factor * s / 1000)
            ell = dacnb.margin("square", point.p, L=L, risk=RISK)
            claim = f"side: {point.side}, p: {point.p}, r: {r:.6f}"
            boxes = f"L: {L}, ell: {ell}, n: {point.n}"
            print(f"  - {{{claim}, {boxes}, eps: {point.eps}, seed: {point.seed + attempt}}}")
