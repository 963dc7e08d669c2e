"""The long studies, as the released notebooks 7 and 8 read them."""

from collections.abc import Sized
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.methods import steps
from dacnb.paper.studies import Study
from dacnb.samples.runner import Runner


def narrow(root: Path) -> list[Any]:
    return list(Study.planned("narrow", root).questions)


def lattices(root: Path) -> list[Any]:
    return list(Study.planned("lattices", root).questions)


def stored(plan: list[Any], runner: Runner) -> list[Any]:
    answers = [steps.stored(question, runner) for question in plan]
    return some([answer for answer in answers if answer is not None])


def some(finished: Any) -> Any:
    if not finished:
        raise InputError(
            "samples/ has no finished point of this plan; `dacnb init` restores the folder"
        )
    return finished


def progress(plan: Sized, done: Sized, study: str) -> str:
    if len(done) == len(plan):
        return f"All {len(plan)} points of the plan are stored."
    return (
        f"**Only {len(done)} of the plan's {len(plan)} points are stored so far**, and everything "
        f"below is about those. `dacnb study {study}` draws the others."
    )
