"""The pilot of the open question: estimates of r_c on Z^2, and how a sample scatters round it."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from dacnb import inference, params
from dacnb.inference import Samples
from dacnb.inference.scatter import SHRINK
from dacnb.lattices import SQUARE, Floats, Run, Work
from dacnb.params import documents
from dacnb.samples.runner import Runner


@dataclass(frozen=True)
class Point:
    run: Run
    samples: Samples

    @cached_property
    def estimate(self) -> float:
        return inference.estimate(self.samples)[0]

    @cached_property
    def stderr(self) -> float:
        return inference.estimate(self.samples)[1]

    @property
    def overshoots(self) -> Floats:
        """How far beyond r_c each sample first succeeds, times s^(3/4).

        By duality the two sides share one limit law, so they are pooled.
        """
        pooled = np.r_[self.samples.black - self.estimate, self.estimate - self.samples.white]
        return pooled * self.run.box.s**SHRINK

    @cached_property
    def law(self) -> Any:
        """A skew-normal fit, which steadies the far tail of the overshoots."""
        return stats.skewnorm(*stats.skewnorm.fit(self.overshoots))

    def success(self, side: str, r: float, s: int) -> float:
        """The predicted chance that a box of side s has its crossings at the level r."""
        distance = r - self.estimate if side == "upper" else self.estimate - r
        return float(self.law.cdf(distance * s**SHRINK))


def work(path: Path) -> Work:
    plan = documents.load(path)
    seed, needed = params.seed(plan["seed"]), {}
    for box, (p, n) in itertools.product(plan["boxes"], plan["n"].items()):
        L, ell, repeats = (int(box[key]) for key in ("L", "ell", "repeats"))
        needed[Run("thresholds", "square", params.density(SQUARE, p), L, ell, seed)] = (
            int(n) * repeats
        )
    return needed


def points(path: Path, runner: Runner) -> dict[int, dict[float, Point]]:
    """By L, then by p."""
    found: dict[int, dict[float, Point]] = {}
    for run, records in runner.samples(work(path), "pilot").items():
        found.setdefault(run.L, {})[run.p] = Point(run, Samples.of(records))
    return found


def below_chord(point: Point, origin: Point) -> tuple[float, float]:
    """The distance below the chord from (0, r_c(0)) to (1/2, 1/2), and its standard error."""
    if point is origin:
        return 0, 0
    weight = 1 - 2 * point.run.p
    distance = weight * origin.estimate + point.run.p - point.estimate
    return distance, float(np.hypot(weight * origin.stderr, point.stderr))
