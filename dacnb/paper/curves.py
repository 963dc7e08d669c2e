"""The intervals of a profile, and those that ship with dacnb."""

from dataclasses import replace
from typing import Any

from dacnb.inference.results import Interval
from dacnb.lattices import TRIANGULAR, Lattice, Work, correlation_length, shortest
from dacnb.methods import fixed
from dacnb.paper import plans, published
from dacnb.params import Question, profiles, valid_size
from dacnb.params.profiles import Profile
from dacnb.samples.runner import Runner
from dacnb.samples.store import shipped


def question(on: Lattice, p: float, **setting: Any) -> Question:
    """A printed margin belongs to the paper's L and grid; elsewhere it is calibrated."""
    named = profiles.word("ell", setting["ell"], "printed", "calibrated")
    asked = Question.of(on, p, **setting | {"ell": None} if named else setting)
    printed = published.parameters().get((on.key, shortest(asked.P)))
    return (
        asked._replace(ell=printed[1])
        if printed and (named, asked.L) == ("printed", published.L)
        else asked
    )


def questions(profile: Profile) -> list[Question]:
    def setting(on: Lattice) -> dict[str, Any]:  # a notebook says at its start that L is rounded
        return profile.arguments | {"L": valid_size(on, profile.L)}

    return [question(on, shortest(P), **setting(on)) for on, P in profile.points]


def work(profile: Profile, runner: Runner) -> Work:
    return fixed.work(questions(profile), runner)


def intervals(profile: Profile, runner: Runner) -> list[Interval]:
    return fixed.results(questions(profile), runner)


def controls(profile: Profile) -> list[Profile]:
    """The same run on the triangular lattice, up to L = 1000, on its seed and on another."""
    L = min(profile.L, 1000)
    fitting = tuple(p for p in (0.1, 0.2, 0.3) if 40 * correlation_length(p / TRIANGULAR.p_c) <= L)
    control = replace(profile, lattices=("triangular",), p_values=fitting or (0.0,), L=L)
    return [replace(control, ell="calibrated", seed=profile.seed ^ k) for k in (0, 1)]


def work_with_controls(profile: Profile, runner: Runner) -> Work:
    return fixed.work(
        [x for each in (profile, *controls(profile)) for x in questions(each)], runner
    )


def _paper(on: Lattice) -> list[Interval]:
    runner, profile = Runner.of(None, None, None), Profile(lattices=(on,))
    return intervals(profile, runner) if published.curve(on) else []


def _narrow(on: Lattice) -> list[Interval]:
    plan = [asked for asked in plans.narrow(shipped()) if asked.on is on]
    return plans.finished(plan, Runner.of(None, None, None))


SHIPPED = {"published": published.curve, "paper": _paper, "narrow": _narrow}
