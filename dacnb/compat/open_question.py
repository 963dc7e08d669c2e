"""The experiment on the open question, as the released notebook 6 and plans/design.py run it."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from dacnb import inference
from dacnb.inference import shape
from dacnb.lattices import LATTICES, Run, Work
from dacnb.methods import steps
from dacnb.methods.fixed import BoundQuestion
from dacnb.paper import open_question, plans
from dacnb.paper.open_question import RISK
from dacnb.presentation.wording import down, typeset, up
from dacnb.results import Crossings, Guarantee, Verdict
from dacnb.samples.runner import Runner


class Request(NamedTuple):
    """A one-sided test on the samples 0 to n - 1 of a run."""

    run: Run
    n: int
    eps: float
    bound: float

    @property
    def m(self) -> int:
        return inference.rank(self.n, self.eps, self.bound)

    @property
    def question(self) -> BoundQuestion:
        run = self.run
        sizes: Any = {"P": run.P, "L": run.L, "ell": run.ell, "n": self.n, "seed": run.seed}
        claim: Any = {"side": run.kind, "level": run.level, "field": run.field}
        lattice = LATTICES.get(run.lattice, run.drawing)
        return BoundQuestion(
            lattice=lattice, eps=self.eps, bound=self.bound, risk=RISK, **sizes, **claim
        )


def read(path: Path) -> list[Request]:
    bounds: Any = plans.read(path)
    tests = [test for attempts in bounds for test in attempts.tests]
    return [Request(test.run_with(test.ell), test.n, test.eps, test.bound) for test in tests]


def work(plan: Sequence[Request], runner: Runner) -> Work:
    """The attempts that are due: the next of a side only once the one before has failed."""
    due, settled = {}, set()
    for attempt in plan:
        if attempt.run.kind not in settled:
            due[attempt.run] = attempt.n
            verdict = steps.stored(attempt.question, runner)
            if verdict is None or verdict.passed:
                settled.add(attempt.run.kind)
    return due


def carry_out(plan: Sequence[Request], runner: Runner) -> list[Verdict]:
    verdicts: list[Verdict] = []
    for attempt in plan:
        if not any(verdict.passed and verdict.side == attempt.run.kind for verdict in verdicts):
            verdicts += steps.answer([attempt.question], runner)
    return verdicts


def clearance(verdicts: Sequence[Verdict]) -> Fraction | None:
    """How far the bound at p lies below the chord from the bound at 0. None if one is missing."""
    passed = {verdict.side: verdict for verdict in verdicts if verdict.passed}
    if len(passed) < 2 or passed["lower"].p != 0:
        return None
    return shape.chord(passed["upper"].p, passed["lower"].r) - Fraction(passed["upper"].r)


def conclusion(plan: Sequence[Request], verdicts: Sequence[Verdict]) -> str:
    gap = clearance(verdicts)
    if gap is None or gap <= 0:
        return "**Undecided.** A new plan needs fresh seeds, and an error budget of its own."
    passed = {verdict.side: verdict for verdict in verdicts if verdict.passed}
    lower, upper = passed["lower"], passed["upper"]
    chord = down(float(shape.chord(upper.p, lower.r)), 7)
    return (
        f"**$r_c$ is not affine on $[0, 1/2)$**, {Guarantee.of_all(plan).words(math=True)}.\n\n"
        rf"Since $r_c(0) \ge {down(lower.r, 6)}$, an affine curve would have "
        rf"$r_c({upper.p}) \ge {chord}$. But $r_c({upper.p}) \le {up(upper.r, 6)}$. "
        f"The two miss each other by only ${typeset(float(gap), 2)}$, by design: the plan spent "
        "the rest of the gap on making the tests likely to pass."
    )


def power(attempt: Request, pilot: Crossings) -> float:
    return open_question.power(attempt.run, attempt.n, attempt.m, pilot)
