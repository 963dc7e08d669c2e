"""Print the cheapest plan for the open question that the pilot gives a power of 0.9 or more.

Run it from the project's folder: python plans/design.py
"""

import itertools
import math
from typing import NamedTuple

from scipy.optimize import brentq

import dacnb
from dacnb import inference
from dacnb.box import SCALE
from dacnb.inference import shape
from dacnb.inference.scatter import SHRINK
from dacnb.methods.one_sided import BoundQuestion
from dacnb.paper.open_question import RISK, law, power
from dacnb.run import Run

EPS = 2.5e-7
POWER = 0.92
"""A little above 0.9, since the pilot has errors of its own."""
SIZES = range(50_000, 400_001, 10_000)
PRECISE_UP_TO = 0.35
SEEDS = {"lower": (101, 102), "upper": (201, 202)}


class Test(NamedTuple):
    run: Run
    n: int

    @property
    def r(self) -> float:
        return self.run.level / SCALE

    @property
    def cost(self) -> float:
        """Its time, as it was modelled when the plan was fixed."""
        L, closeness = self.run.L, self.run.closeness
        ring = 6 * L * (8 + 3 * (1 - closeness) ** (-4 / 3))
        walks = 2 * L**1.75 * (1 + closeness**2)
        return self.n * (ring + walks)


def tests(pilot: dacnb.Crossings, side: str, ell: int, n: int) -> list[Test]:
    """For each size, the test whose level, to six decimals, just has the power."""
    m = inference.one_sided_rank(n, EPS)
    success = brentq(lambda chance: inference.binomial_tail(n, m, chance) - POWER, 0.5, 1) / (
        1 - RISK
    )
    scaled_distance = law(pilot).ppf(success)
    found = []
    for L in SIZES:
        distance = scaled_distance / (L - 2 * ell) ** SHRINK
        if side == "upper":
            r = math.ceil(1e6 * (pilot.estimate + distance)) / 1e6
        else:
            r = math.floor(1e6 * (pilot.estimate - distance)) / 1e6
        run = BoundQuestion.of(lattice="square", p=pilot.p, side=side, r=r, L=L).run_with(ell)
        found.append(Test(run, n))
    return found


def candidates(pilots: dict[float, dacnb.Crossings]) -> list[tuple[Test, Test]]:
    """The pairs of tests that refute the chord if both pass."""
    # For each number of failures, the least n that tolerates it.
    counts = {
        n - inference.one_sided_rank(n, EPS): n for n in range(300, inference.least_n(EPS), -1)
    }
    pairs = []
    for p in (p for p in pilots if 0 < p <= PRECISE_UP_TO):
        ell = dacnb.margin("square", p, L=SIZES[-1], risk=RISK)
        for n in counts.values():
            lowers = tests(pilots[0], "lower", 1, n)
            uppers = tests(pilots[p], "upper", ell, n)
            for lower, upper in itertools.product(lowers, uppers):
                if upper.r < shape.chord(p, lower.r):
                    pairs.append((lower, upper))
    return pairs


def main() -> None:
    study = dacnb.load("pilot", project=".")
    largest = max(point.L for point in study)
    pilots = {point.p: point for point in study if largest == point.L}
    cheapest = min(candidates(pilots), key=lambda pair: sum(test.cost for test in pair))

    print(f"lattice: square\neps: {EPS}\nbound: {inference.BOUND}\nattempts:")
    for test in cheapest:
        run, n = test
        m = inference.one_sided_rank(n, EPS)
        for seed in SEEDS[run.kind]:
            print(
                f"  - {{side: {run.kind}, p: {run.p}, r: {test.r:.6f}, L: {run.L}, ell: {run.ell}, "
                f"n: {n}, m: {m}, seed: {seed}, power: {power(run, n, m, pilots[run.p]):.3f}}}"
            )


if __name__ == "__main__":
    main()
