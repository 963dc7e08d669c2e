"""The questions and intervals of a profile."""

from dacnb.inference.results import Interval
from dacnb.lattices import Lattice, Work, shortest
from dacnb.methods import fixed
from dacnb.paper import published
from dacnb.params import Question
from dacnb.params.profiles import Profile
from dacnb.samples.runner import Runner


def _given_ell(profile: Profile, lattice: Lattice, P: int) -> int | None:
    """A printed margin belongs to the paper's L and grid; elsewhere it is calibrated."""
    if isinstance(profile.ell, int):
        return profile.ell
    printed = published.parameters().get((lattice.name, shortest(P)))
    return printed[1] if printed and (profile.ell, profile.L) == ("printed", published.L) else None


def questions(profile: Profile) -> list[Question]:
    shared = {key: getattr(profile, key) for key in ("L", "n", "eps", "risk", "bound", "seed")}
    return [Question(*point, ell=_given_ell(profile, *point), **shared) for point in profile.points]


def work(profile: Profile, runner: Runner) -> Work:
    return fixed.work(questions(profile), runner)


def intervals(profile: Profile, runner: Runner) -> list[Interval]:
    return fixed.results(questions(profile), runner)
