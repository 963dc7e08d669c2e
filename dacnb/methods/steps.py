"""What every method has in common, and the loop that carries one out.

A method never computes a sample itself. It is a generator that reads from top to bottom. Where it
needs samples, it says ``records = yield Need(work)``. So the same generator serves to answer a
question, to forecast its time, to share it among shards, and to read it from a store.
"""

import enum
import zlib
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, TypeVar

from dacnb import params
from dacnb.box import scaled
from dacnb.lattices import Lattice
from dacnb.run import Work, combined
from dacnb.samples.designs import Design, Setting
from dacnb.samples.runner import Runner, Session
from dacnb.samples.store import Store


class Phase(enum.IntEnum):
    """Cheap phases come first, so that any refusal comes before the long work."""

    SURVEYING = enum.auto()
    CALIBRATING = enum.auto()
    PILOT = enum.auto()
    SAMPLING = enum.auto()
    BETTING = enum.auto()


@dataclass(frozen=True)
class Need:
    """Samples that a method needs to go on. It is sent the list of records of each run."""

    work: Work
    phase: Phase = Phase.SAMPLING
    later: Work = field(default_factory=dict)
    """The samples that it will probably need after that."""
    spare: Work = field(default_factory=dict)
    """Further samples that shards compute, because they cannot wait to see whether they must."""

    @property
    def expected(self) -> Work:
        return combined(self.work, self.later)


LOOK = Need({})
"""A method that has to know what is stored already yields this, and is sent the `Store`."""

Answer = TypeVar("Answer", covariant=True)
Steps = Generator[Need, Any, Answer]
Asked = TypeVar("Asked", bound="Question[object]")


@dataclass(frozen=True, kw_only=True)
class Question(Generic[Answer]):
    """One request, with its arguments checked."""

    graph: Lattice

    TAKES_ANY_DENSITY: ClassVar[bool] = False

    @classmethod
    def of(cls: type[Asked], **typed: object) -> Asked:
        """Make a question from values as people type them, under the names of the arguments."""
        if "L" in cls.__dataclass_fields__:
            typed.setdefault("L", None)  # the usual size depends on the lattice
        checked = params.checked(typed, cls.TAKES_ANY_DENSITY)
        return cls(graph=checked.pop("lattice"), **checked)

    @classmethod
    def arguments(cls) -> list[str]:
        """The names that `of` takes."""
        return ["lattice", *(each.name for each in fields(cls)[1:])]

    def setting(self, method: str, *names: str) -> Setting:
        """Return these fields, or else all, as the record of a design names them."""
        chosen = {name: getattr(self, name) for name in names or self.arguments()[1:]}
        first = {} if names else {"lattice": None}  # the order is that of the stored records
        return {"method": method, **first, **chosen, "lattice": self.graph.key}

    def asked(self, *names: str) -> dict[str, Any]:
        """Return those of these fields that do not have their default."""
        given = (each for each in fields(self) if getattr(self, each.name) != each.default)
        return {each.name: getattr(self, each.name) for each in given if each.name in names}

    def steps(self) -> Steps[Answer]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class PointQuestion(Question[Answer]):
    """A request about one density."""

    p: float

    @property
    def P(self) -> int:
        return scaled(self.p)


def recorded(setting: Setting, derivation: Steps[Design]) -> Steps[Design]:
    """The design that the store has for this setting. If it has none, one is derived and kept."""
    store: Store = yield LOOK
    design = store.design(setting)
    if design is None:
        design = yield from derivation
        store.add_design(setting, design)
    return design


def unmet(method: Steps[Answer], store: Store) -> Generator[Need, None, Answer]:
    """Follow a method with the samples of a store, and pause at each need that it cannot meet."""
    reply: object = None
    while True:
        try:
            need = method.send(reply)
        except StopIteration as finished:
            return finished.value
        if store.missing(need.work):
            yield need
        reply = store if need is LOOK else store.samples(need.work)


def together(methods: Sequence[Steps[Answer]]) -> Steps[list[Answer]]:
    """Follow several methods at once. Those in the earliest phase join their needs."""
    store: Store = yield LOOK
    followed = [unmet(method, store) for method in methods]
    answers: dict[int, Answer] = {}
    waiting: dict[int, Need] = {}
    ready = list(range(len(methods)))
    while True:
        for k in ready:
            try:
                waiting[k] = next(followed[k])
            except StopIteration as finished:
                answers[k] = finished.value
                waiting.pop(k, None)
        if not waiting:
            return [answers[k] for k in range(len(methods))]
        phase = min(need.phase for need in waiting.values())
        ready = [k for k, need in waiting.items() if need.phase == phase]
        yield Need(
            combined(*(waiting[k].work for k in ready)),
            phase,
            later=combined(*(need.expected for need in waiting.values())),
            spare=combined(*(waiting[k].spare for k in ready)),
        )


class ShareDone(Exception):
    """A shard has stored its share. There is no result, since other shards owe samples."""

    def __init__(self, missing: int) -> None:
        self.missing = missing


def answer(method: Steps[Answer], runner: Runner) -> Answer:
    """Compute what a method needs, under one forecast and one progress bar."""
    needs = unmet(method, runner.store)
    is_announced = False
    with runner.session() as session:
        while True:
            try:
                need = next(needs)
            except StopIteration as finished:
                return finished.value
            if need.phase > Phase.SURVEYING and not is_announced:
                runner.announce(need.expected)
                is_announced = True
            if need.phase >= Phase.SAMPLING and runner.shard:
                missing = _share(need, session, *runner.shard)
                break
            session.fill(runner.store.lacking(need.work), need.phase.name.lower(), need.expected)
    raise ShareDone(missing)


def answer_all(questions: Iterable[Question[Answer]], runner: Runner) -> list[Answer]:
    return answer(together([question.steps() for question in questions]), runner)


def stored(method: Steps[Answer], store: Store) -> Answer | None:
    """The result if all its samples are at hand. Nothing is computed."""
    try:
        next(unmet(method, store))
    except StopIteration as finished:
        return finished.value
    return None


def _share(need: Need, session: Session, i: int, k: int) -> int:
    """Compute the i-th of k shares, and count the samples that are still missing.

    Every shard needs the calibrations and pilots, so only what comes after them is divided.
    """
    store = session.runner.store
    work = combined(need.work, need.spare)
    share: Work = {}
    for run, indices in work.items():
        # Each run starts at another shard, so that all get a part even if n is small. The offset
        # depends on the run alone, because shards may see stores that are filled unequally.
        offset = (i - 1 - zlib.crc32(str(run).encode()) - indices.start) % k
        share[run] = indices[offset::k]
    if wanted := store.lacking(share):
        session.fill(wanted, f"shard {i}/{k}", share)
    read_again = Store(store.folder, store.also_read)
    return sum(read_again.missing(work).values())
