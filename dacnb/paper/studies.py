"""A study is a list of questions that is fixed in advance, by a plan or by a profile."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dacnb.errors import Caution, InputError
from dacnb.lattices import TRIANGULAR, Drawing, Lattice, correlation_length, shortest
from dacnb.methods import questions, steps
from dacnb.methods.calibration import CalibrationQuestion
from dacnb.methods.steps import Method
from dacnb.paper import plans, published
from dacnb.params import MAX_L, valid_size, values
from dacnb.params.profiles import Profile
from dacnb.samples.runner import Runner
from dacnb.status import working


@dataclass(frozen=True)
class Study:
    name: str
    questions: tuple[Method[Any], ...]

    @classmethod
    def planned(cls, name: str, root: Path) -> "Study":
        """The study of plans/NAME.yml in a project."""
        known = plans.files(root)
        if name not in known:
            raise InputError(f"there is no plan {name!r}; {values.suggestion(name, known)}")
        return cls(name, tuple(plans.read(known[name])))

    @classmethod
    def of_profile(cls, name: str, profile: Profile) -> "Study":
        """The "margins" or the "curves" of a profile's points, or its "controls"."""
        by_name = {"margins": _margins, "curves": _curves, "controls": _controls}
        if name not in by_name:
            raise InputError(f"there is no study {name!r}; {values.suggestion(name, by_name)}")
        return cls(name, tuple(by_name[name](profile)))

    def on(self, lattices: Sequence[Drawing]) -> "Study":
        """The part of it that is about these lattices."""
        return Study(self.name, tuple(each for each in self.questions if each.lattice in lattices))

    def carry_out(self, runner: Runner) -> list[Any]:
        """All its results. Missing samples are computed."""
        return _flattened(steps.answer(self.questions, runner))

    def stored(self, runner: Runner) -> list[Any]:
        """The results whose samples are all stored. Nothing is computed."""
        answers = []
        with working(f"reading the study {self.name}") as show:
            for number, question in enumerate(self.questions, start=1):
                show(f"point {number} of {len(self.questions)}")
                answers.append(steps.stored(question, runner))
        finished = [answer for answer in answers if answer is not None]
        if not finished:
            raise InputError(
                f"samples/ has no finished point of the study {self.name}; `dacnb init` restores "
                "the folder"
            )
        if len(finished) < len(answers):
            message = (
                f"only {len(finished)} of the {len(answers)} points of the study {self.name} are "
                f"stored; `dacnb study {self.name}` computes the others"
            )
            warnings.warn(message, Caution, stacklevel=2)
        return _flattened(finished)


def _flattened(answers: Iterable[Any]) -> list[Any]:
    """Several attempts at one bound have a list of verdicts as their answer."""
    results = []
    for answer in answers:
        results += answer if isinstance(answer, list) else [answer]
    return results


def margin_at(lattice: Lattice, p: float, L: Any, ell: Any) -> Any:
    """The ell that a point is to have, or None for a calibrated one.

    A "printed" margin belongs to the paper's L and grid; elsewhere it is calibrated.
    """
    word = values.word("ell", ell, "printed", "calibrated")
    if word is None:
        return ell
    printed = published.parameters().get((lattice.key, p))
    has_printed_size = not values.is_none(L) and values.number("L", L) == published.L
    return printed.ell if word == "printed" and printed and has_printed_size else None


def curve_question(lattice: Lattice, P: int, *, L: Any, ell: Any, **others: Any) -> Method[Any]:
    """One point of `dacnb.curve`, whose ell may be a word."""
    p = shortest(P)
    return questions.interval(lattice, p, L=L, ell=margin_at(lattice, p, L, ell), **others)


def control_points(L: int) -> tuple[int, list[float]]:
    """Choose boxes and densities for a check on the triangular lattice.

    Parameters
    ----------
    L : int
        The size of the run that is to be checked.

    Returns
    -------
    L : int
        That size, but 1000 at most.
    p_values : list of float
        Those of 0.1, 0.2 and 0.3 at which such a box holds 40 correlation lengths, or else 0.

    Examples
    --------
    >>> dacnb.paper.studies.control_points(400)
    (400, [0.1, 0.2])
    """
    L = min(values.integer("L", L, 4, MAX_L), 1000)
    fitting = [p for p in (0.1, 0.2, 0.3) if 40 * correlation_length(p / TRIANGULAR.p_c) <= L]
    return L, fitting or [0.0]


def _margins(profile: Profile) -> list[Method[Any]]:
    return [CalibrationQuestion(lattice, P) for lattice, P in profile.points]


def _curves(profile: Profile) -> list[Method[Any]]:
    return [
        curve_question(lattice, P, **profile.arguments | {"L": valid_size(lattice, profile.L)})
        for lattice, P in profile.points
    ]


def _controls(profile: Profile) -> list[Method[Any]]:
    if not profile.controls:
        return []
    L, p_values = control_points(profile.L)
    setting = profile.arguments | {"L": L, "ell": None}
    return [questions.interval(TRIANGULAR, p, **setting) for p in p_values]
