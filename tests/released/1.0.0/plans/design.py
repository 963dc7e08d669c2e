"""Print the cheapest plan for the open question that the pilot gives a power of 0.9 or more.

Run it from the project's folder: python plans/design.py
"""

import itertools
import math
from pathlib import Path

from scipy.optimize import brentq

import dacnb
from dacnb import experiment, inference, params, pilot, resources, shape
from dacnb.requests import Request
from dacnb.runner import Runner

EPS = 2.5e-7
POWER = 0.92
"""A little above 0.9, since the pilot has errors of its own."""
SIZES = range(50_000, 400_001, 10_000)
PRECISE_UP_TO = 0.35
SEEDS = {"lower": (101, 102), "upper": (201, 202)}


def attempt(point: pilot.Point, side: str, L: int, ell: int, n: int, success: float) -> Request:
    """The test whose level, to six decimals, gives a sample at least this chance."""
    reach = point.law.ppf(success) / (L - 2 * ell) ** pilot.SHRINK
    if side == "upper":
        r = math.ceil(1e6 * (point.estimate + reach)) / 1e6
    else:
        r = math.floor(1e6 * (point.estimate - reach)) / 1e6
    run = point.run._replace(kind=side, L=L, ell=ell, level=params.level(side, r))
    return Request(run, n, EPS, inference.BOUND)


def success_needed(n: int) -> float:
    m = inference.rank(n, EPS)
    return brentq(lambda q: inference.tail(n, m, q) - POWER, 0.5, 1) / (1 - experiment.RISK)


def candidates(points: dict[float, pilot.Point]) -> list[tuple[Request, Request]]:
    # For each number of failures, the least n that tolerates it.
    counts = {n - inference.rank(n, EPS): n for n in range(300, inference.least_n(EPS), -1)}
    pairs: list[tuple[Request, Request]] = []
    for p in (p for p in points if 0 < p <= PRECISE_UP_TO):
        ell = dacnb.margin("square", p, L=SIZES[-1], risk=experiment.RISK)
        for n in counts.values():
            lowers = [attempt(points[0], "lower", L, 1, n, success_needed(n)) for L in SIZES]
            uppers = [attempt(points[p], "upper", L, ell, n, success_needed(n)) for L in SIZES]
            pairs += [
                (lower, upper)
                for lower, upper in itertools.product(lowers, uppers)
                if upper.run.level / 2**32 < shape.chord(p, lower.run.level / 2**32)
            ]
    return pairs


def main() -> None:
    by_size = pilot.points(Path("plans/pilot.yml"), Runner.of("store", None, None))
    points = by_size[max(by_size)]
    best = min(candidates(points), key=lambda two: sum(x.n * resources.effort(x.run) for x in two))
    print(f"lattice: square\neps: {EPS}\nbound: {inference.BOUND}\nattempts:")
    for chosen in best:
        run = chosen.run
        for seed in SEEDS[run.kind]:
            print(
                f"  - {{side: {run.kind}, p: {run.p}, r: {run.level / 2**32:.6f}, L: {run.L}, "
                f"ell: {run.ell}, n: {chosen.n}, m: {chosen.m}, seed: {seed}, "
                f"power: {experiment.power(chosen, points[run.p]):.3f}}}"
            )


if __name__ == "__main__":
    main()
