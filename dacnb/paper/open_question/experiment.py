"""A planned experiment: attempts at two one-sided bounds that together refute an affine r_c."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from dacnb import inference
from dacnb.inference import shape
from dacnb.inference.results import Request, Verdict
from dacnb.inference.wording import Guarantee, down, typeset, up
from dacnb.lattices import SCALE, Work
from dacnb.methods import fixed
from dacnb.paper.open_question.pilot import Point
from dacnb.params import Question, documents
from dacnb.samples.runner import Runner

RISK = 1e-5
"""The escape probability for which a plan's margins are calibrated."""


def read(path: Path) -> list[Request]:
    """The attempts of a plan, in their order."""
    plan = documents.load(path)
    shared = {"eps": plan["eps"], "bound": plan["bound"], "risk": RISK}
    asked = [Question.of(plan["lattice"], **shared, **attempt) for attempt in plan["attempts"]]
    return fixed.settle(asked, Runner())


def work(plan: Sequence[Request], runner: Runner) -> Work:
    """The attempts that are due: the next of a side only once the one before has failed."""
    due, settled = {}, set()
    for attempt in plan:
        if attempt.run.kind not in settled:
            due[attempt.run] = attempt.n
            if runner.missing({attempt.run: attempt.n}) or fixed.answer([attempt], runner)[0]:
                settled.add(attempt.run.kind)
    return due


def carry_out(plan: Sequence[Request], runner: Runner) -> list[Verdict]:
    """Every attempt that the plan calls for, passed or not."""
    verdicts: list[Verdict] = []
    for attempt in plan:
        if not any(verdict.passed and verdict.side == attempt.run.kind for verdict in verdicts):
            verdicts += fixed.answer([attempt], runner)
    return verdicts


def clearance(verdicts: Sequence[Verdict]) -> Fraction | None:
    """How far the bound at p lies below the chord from the bound at 0. None if one is missing."""
    passed = {verdict.side: verdict for verdict in verdicts if verdict.passed}
    if len(passed) < 2 or passed["lower"].p != 0:
        return None
    return shape.chord(passed["upper"].p, passed["lower"].r) - Fraction(passed["upper"].r)


def conclusion(plan: Sequence[Request], verdicts: Sequence[Verdict]) -> str:
    gap, guarantee = clearance(verdicts), Guarantee.of_all(plan)
    if gap is None or gap <= 0:
        return "**Undecided.** A new plan needs fresh seeds, and an error budget of its own."
    lower, upper = (next(v for v in verdicts if v and v.side == x) for x in ("lower", "upper"))
    chord = down(float(shape.chord(upper.p, lower.r)), 7)
    return (
        f"**$r_c$ is not affine on $[0, 1/2)$**, {guarantee.words(math=True)}.\n\n"
        rf"Since $r_c(0) \ge {down(lower.r, 6)}$, an affine curve would have "
        rf"$r_c({upper.p}) \ge {chord}$. But $r_c({upper.p}) \le {up(upper.r, 6)}$. "
        f"The two miss each other by only ${typeset(float(gap), 2)}$, by design: the plan spent "
        "the rest of the gap on making the tests likely to pass."
    )


def power(attempt: Request, pilot: Point) -> float:
    """The probability that an attempt passes, if the pilot is right."""
    run = attempt.run
    success = pilot.success(run.kind, run.level / SCALE, run.box.s) * (1 - RISK)
    return inference.tail(attempt.n, attempt.m, success)
