"""The paper's 46 intervals, three times narrower, from a plan fixed in advance."""

from pathlib import Path

from dacnb.params import Question, documents


def questions(path: Path) -> list[Question]:
    plan = documents.load(path)
    points = plan.pop("points")
    return [
        Question.of(point["lattice"], point["p"], width=point["width"], **plan)._replace(
            lower=float(point["lower"]) if "lower" in point else None
        )
        for point in points
    ]
