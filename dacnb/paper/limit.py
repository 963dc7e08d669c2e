"""The study of plans/limit.yml: how fast r_c reaches 1/2. Nothing here is rigorous."""

from pathlib import Path
from typing import NamedTuple

from dacnb import params
from dacnb.inference.results import Estimate
from dacnb.lattices import SCALE, Lattice, Work
from dacnb.methods import paired
from dacnb.paper import plans
from dacnb.params import documents
from dacnb.samples.runner import Runner


class Point(NamedTuple):
    on: Lattice
    gap: float
    """1 - p / p_c"""
    lengths: float
    """L, in correlation lengths."""
    n: int
    seed: int

    @property
    def work(self) -> Work:
        P = round(round((1 - self.gap) * self.on.p_c, 6) * SCALE)
        L = params.valid_size(self.on, paired.size(self.on, P, self.lengths))
        return paired.work(self.on, P, L, self.n, self.seed)

    def estimate(self, runner: Runner) -> Estimate:
        return paired.estimate(self.on, self.work, runner)


def read(root: Path) -> tuple[list[Point], list[float]]:
    """The points, and the gaps that the fit uses."""
    plan = documents.load(root / "plans" / "limit.yml")
    points = [
        Point(on, float(row["gap"]), float(row["lengths"]), int(row["n"]), int(plan["seed"]))
        for on in map(params.lattice, plan["lattices"])
        for row in plan["points"]
    ]
    return points, list(map(float, plan["fit"]))


def stored(points: list[Point], runner: Runner) -> dict[Point, Estimate]:
    """The points whose samples are all stored. Nothing is computed."""
    done = [point for point in points if not runner.missing(point.work)]
    return {point: point.estimate(runner) for point in plans.some(done)}
