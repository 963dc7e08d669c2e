"""The samples and intervals that a profile asks for."""

from dacnb import calibration, published, requests
from dacnb.lattices import Lattice
from dacnb.profiles import Profile
from dacnb.requests import Request
from dacnb.results import Interval
from dacnb.runner import Runner, Work
from dacnb.samples import Run, shortest


def _given_margin(profile: Profile, lattice: Lattice, P: int) -> int | None:
    """A printed margin belongs to the paper's L and grid; elsewhere it is calibrated."""
    if isinstance(profile.ell, int):
        return profile.ell
    printed = published.parameters().get((lattice.name, shortest(P)))
    return printed[1] if printed and (profile.ell, profile.L) == ("printed", published.L) else None


def plan(profile: Profile, runner: Runner) -> list[Request]:
    """A request for each point. Margins are settled here, before any sample is seen."""
    margins = {point: _given_margin(profile, *point) for point in profile.points}
    unknown = [point for point, ell in margins.items() if ell is None]
    for point, tail in zip(unknown, calibration.tails(unknown, runner), strict=True):
        margins[point] = calibration.margin(*point, tail, profile.L, profile.risk)
    return [
        Request(_run(profile, *point, ell), profile.n, profile.eps, profile.bound)
        for point, ell in margins.items()
    ]


def work(profile: Profile, runner: Runner) -> Work:
    """What `plan` and `intervals` will need, as far as is known without computing."""
    needed: dict[Run, int] = {}
    for point in profile.points:
        ell, depths = _given_margin(profile, *point), calibration.work([point])
        if ell is None:
            needed.update(depths)
            if not runner.missing(depths):
                tail = calibration.tail_at(*point, runner)
                ell = calibration.margin(*point, tail, profile.L, profile.risk)
        needed[_run(profile, *point, ell)] = profile.n
    return needed


def intervals(profile: Profile, runner: Runner) -> list[Interval]:
    return requests.answer(plan(profile, runner), runner)


def _run(profile: Profile, lattice: Lattice, P: int, ell: int | None) -> Run:
    """No stored run has the margin 0, which stands for one that is not known yet."""
    return Run("thresholds", lattice.name, P, profile.L, ell or 0, profile.seed)
