"""The study of the limit, as the released notebook 9 reads it."""

from pathlib import Path
from typing import Any, NamedTuple

from dacnb.compat import plans
from dacnb.lattices import Drawing
from dacnb.methods import steps
from dacnb.paper.studies import Study
from dacnb.params import documents
from dacnb.results import Estimate
from dacnb.samples.runner import Runner


class Point(NamedTuple):
    on: Drawing
    gap: float
    lengths: float
    n: int
    seed: int
    question: Any

    def estimate(self, runner: Runner) -> Estimate:
        return steps.answer([self.question], runner)[0]


def read(root: Path) -> tuple[list[Point], list[float]]:
    """The points, and the gaps that the fit uses."""
    plan = documents.load(root / "plans" / "limit.yml")
    questions: Any = Study.planned("limit", root).questions
    rows = plan["points"] * len(plan["lattices"])
    points = [
        Point(each.lattice, float(row["gap"]), float(row["lengths"]), each.n, each.seed, each)
        for each, row in zip(questions, rows, strict=True)
    ]
    return points, list(map(float, plan["fit"]))


def stored(points: list[Point], runner: Runner) -> dict[Point, Estimate]:
    estimates = {point: steps.stored(point.question, runner) for point in points}
    return plans.some({point: found for point, found in estimates.items() if found is not None})
