"""What every method has in common, and the loop that carries one out.

A method never computes a sample itself. It is a generator that reads from top to bottom like a
recipe, and pauses with a `Step` whenever it needs samples that are missing. So the same recipe
serves to answer a question, to forecast its time, to share it among shards, and to read it from a
store.
"""

import enum
import warnings
import zlib
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from dacnb.errors import Caution
from dacnb.lattices import Drawing, Record, Run, Work, combined
from dacnb.samples.progress import Note
from dacnb.samples.runner import Runner


class Phase(enum.IntEnum):
    """Cheap phases come first, so that any refusal comes before the long work."""

    SURVEYING = enum.auto()
    CALIBRATING = enum.auto()
    PILOT = enum.auto()
    SAMPLING = enum.auto()
    BETTING = enum.auto()


@dataclass(frozen=True)
class Step:
    phase: Phase
    work: Work
    """The samples that are needed to go on."""
    later: Work = field(default_factory=dict)
    """The samples that will probably be needed after that."""
    spare: Work = field(default_factory=dict)
    """Further samples that shards compute, because they cannot wait to see whether they must."""
    note: Note | None = None
    """What the progress line says in place of a count."""

    @property
    def expected(self) -> Work:
        return combined(self.work, self.later)


Answer = TypeVar("Answer", covariant=True)
Steps = Generator[Step, None, Answer]


class Method(Protocol[Answer]):
    """A question that knows how to answer itself."""

    @property
    def lattice(self) -> Drawing: ...

    def steps(self, runner: Runner) -> Steps[Answer]:
        """Yield a step for each lack of samples in the runner, and return the result."""


def obtain(
    runner: Runner, phase: Phase, work: Work, later: Work | None = None
) -> Steps[dict[Run, list[Record]]]:
    """The records of each run, after a step if some are missing."""
    if runner.missing(work):
        yield Step(phase, work, later or {})
    return runner.samples(work)


def together(recipes: Sequence[Steps[Answer]]) -> Steps[list[Answer]]:
    """Follow several recipes at once. Those in the earliest phase share each step."""
    answers: dict[int, Answer] = {}
    waiting: dict[int, Step] = {}
    ready = list(range(len(recipes)))
    while True:
        for k in ready:
            try:
                waiting[k] = next(recipes[k])
            except StopIteration as finished:
                answers[k] = finished.value
                waiting.pop(k, None)
        if not waiting:
            return [answers[k] for k in range(len(recipes))]
        phase = min(step.phase for step in waiting.values())
        ready = [k for k, step in waiting.items() if step.phase == phase]
        yield Step(
            phase,
            work=combined(*(waiting[k].work for k in ready)),
            later=combined(*(step.expected for step in waiting.values())),
            spare=combined(*(waiting[k].spare for k in ready)),
            note=waiting[0].note if len(recipes) == 1 else None,
        )


def answer(questions: Sequence[Method[Answer]], runner: Runner) -> list[Answer]:
    """The result of each question, under one forecast and one progress line."""
    return follow(all_steps(questions, runner), runner)


def follow(steps: Steps[Answer], runner: Runner, announce: bool = True) -> Answer:
    """Compute what each step asks for, and return the result. A forecast follows the survey."""
    with runner.session():
        while True:
            try:
                step = next(steps)
            except StopIteration as finished:
                return finished.value
            if announce and step.phase > Phase.SURVEYING:
                runner.announce(step.expected)
                announce = False
            _take(step, runner)


def stored(question: Method[Answer], runner: Runner) -> Answer | None:
    """The result if all its samples are at hand. Nothing is computed."""
    try:
        next(question.steps(runner))
    except StopIteration as finished:
        return finished.value
    return None


def expected_work(questions: Sequence[Method[Any]], runner: Runner) -> Work:
    """The samples that the questions are thought to need. Finding out takes seconds at most."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Caution)  # they come with the answer
        step = _advance(questions, runner, until=Phase.CALIBRATING)
    return step.expected if step else {}


def share(questions: Sequence[Method[Any]], runner: Runner, shard: tuple[int, int]) -> int:
    """Compute the i-th of k shares. The result is how many samples the other shards still owe.

    Every shard needs the calibrations and pilots, so only what comes after them is divided.
    """
    i, k = shard
    step = _advance(questions, runner, until=Phase.SAMPLING)
    work = combined(step.work, step.spare) if step else {}
    # Each run starts at another shard, so that all get a part even if n is small. The offset
    # depends on the run alone, because shards may see stores that are filled to different degrees.
    tasks = [task for task in runner.tasks(work) if (task.number + _offset(task.run)) % k == i - 1]
    runner.fill(tasks, f"shard {i}/{k}")
    runner.forget()
    return sum(runner.missing(work).values())


def _offset(run: Run) -> int:
    return zlib.crc32(str(run).encode())


def all_steps(questions: Sequence[Method[Answer]], runner: Runner) -> Steps[list[Answer]]:
    return together([question.steps(runner) for question in questions])


def _advance(questions: Sequence[Method[Any]], runner: Runner, until: Phase) -> Step | None:
    """Take the steps before a phase. The result is the next step, unless all is done."""
    with runner.session():
        for step in all_steps(questions, runner):
            if step.phase >= until:
                return step
            _take(step, runner)
    return None


def _take(step: Step, runner: Runner) -> None:
    runner.fill(runner.tasks(step.work), step.phase.name.lower(), step.later, step.note)
