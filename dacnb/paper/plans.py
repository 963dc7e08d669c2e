"""The long studies in plans/, each fixed before its samples were drawn."""

import math
from collections.abc import Sized
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.inference.results import Interval
from dacnb.lattices import LATTICES
from dacnb.methods import questions
from dacnb.params import Question, documents
from dacnb.samples.runner import Runner


def narrow(root: Path) -> list[Question]:
    """The paper's 46 points, each with a width."""
    plan = documents.load(root / "plans" / "narrow.yml")
    return [
        Question.of(point["lattice"], point["p"], width=point["width"], **plan)._replace(
            lower=float(point["lower"]) if "lower" in point else None
        )
        for point in plan["points"]
    ]


def lattices(root: Path) -> list[Question]:
    """Every lattice of the catalogue, at the same shares of its p_c."""
    plan = documents.load(root / "plans" / "lattices.yml")
    return [
        Question.of(on, math.ceil(1000 * float(share) * on.p_c) / 1000, **plan)
        for on in LATTICES.values()
        for share in plan["shares"]
    ]


def finished(plan: list[Question], runner: Runner) -> list[Interval]:
    """The points whose samples are all stored. Nothing is computed."""
    done = [asked for asked in plan if questions.is_done(asked, runner)]
    return questions.answer(done, runner) if done else []


def stored(plan: list[Question], runner: Runner) -> list[Interval]:
    """The same, for a notebook that has nothing to show without them."""
    return some(finished(plan, runner))


def some(done: list[Any]) -> list[Any]:
    if done:
        return done
    raise InputError(
        "samples/ has no finished point of this plan; `dacnb init` restores the folder"
    )


def progress(plan: Sized, done: Sized, study: str) -> str:
    if len(done) == len(plan):
        return f"All {len(plan)} points of the plan are stored."
    return (
        f"**Only {len(done)} of the plan's {len(plan)} points are stored so far**, and everything "
        f"below is about those. `python plans/sample.py {study}` draws the others."
    )
