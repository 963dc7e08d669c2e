"""The pilot of the open question, as the released notebook 6 and plans/design.py read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from dacnb.inference.scatter import SHRINK as SHRINK
from dacnb.lattices import SCALE, Run, Work
from dacnb.methods import steps
from dacnb.paper import open_question, plans
from dacnb.results import Crossings
from dacnb.samples.runner import Runner


@dataclass(frozen=True, repr=False, kw_only=True)
class Point(Crossings):
    @property
    def run(self) -> Run:
        return Run("thresholds", self.graph.key, round(self.p * SCALE), self.L, self.ell, self.seed)

    @property
    def law(self) -> Any:
        return open_question.law(self)


def work(path: Path) -> Work:
    questions: Any = plans.read(path)
    return {Run("thresholds", "square", q.P, q.L, q.ell, q.seed): q.n for q in questions}


def points(path: Path, runner: Runner) -> dict[int, dict[float, Point]]:
    """By L, then by p."""
    by_size: dict[int, dict[float, Point]] = {}
    for crossings in steps.answer(plans.read(path), runner):
        fields = {key: value for key, value in vars(crossings).items() if key != "lattice"}
        by_size.setdefault(crossings.L, {})[crossings.p] = Point(**fields)
    return by_size


def below_chord(point: Point, origin: Point) -> tuple[float, float]:
    """The distance below the chord from (0, r_c(0)) to (1/2, 1/2), and its standard error."""
    if point is origin:
        return 0, 0
    weight = 1 - 2 * point.p
    distance = weight * origin.estimate + point.p - point.estimate
    return distance, float(np.hypot(weight * origin.stderr, point.stderr))
