"""The intervals of a profile, as the released notebook 5 asks for them."""

from dataclasses import replace
from typing import Any

from dacnb.lattices import Work, combined
from dacnb.methods import steps
from dacnb.paper.studies import Study, control_points
from dacnb.params.profiles import Profile
from dacnb.results import Interval
from dacnb.samples.runner import Runner


def work(profile: Profile, runner: Runner) -> Work:
    """All its samples, stored or not."""
    questions: Any = Study.of_profile("curves", profile).questions
    parts = []
    for question in questions:
        try:
            step = next(question.settled_run(runner))
            parts.append(step.expected)
        except StopIteration as settled:
            parts.append(settled.value.in_each_orientation(question.n))
    return combined(*parts)


def intervals(profile: Profile, runner: Runner) -> list[Interval]:
    questions = Study.of_profile("curves", profile).questions
    return steps.follow(steps.all_steps(questions, runner), runner, announce=False)


def controls(profile: Profile) -> list[Profile]:
    L, p_values = control_points(profile.L)
    control = replace(profile, lattices=("triangular",), p_values=tuple(p_values), L=L)
    return [replace(control, ell="calibrated", seed=profile.seed ^ k) for k in (0, 1)]


def work_with_controls(profile: Profile, runner: Runner) -> Work:
    return combined(*(work(each, runner) for each in (profile, *controls(profile))))
