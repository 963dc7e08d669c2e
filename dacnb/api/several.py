"""Results at many points: computed as a curve or a band, or loaded from a stored study."""

import functools
from pathlib import Path
from typing import Any

from dacnb import params
from dacnb.api.curves import Curve
from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.lattices import HEXAGONAL, SQUARE, Lattice
from dacnb.methods import steps
from dacnb.methods.band import BandQuestion
from dacnb.paper import plans, published, studies
from dacnb.paper.studies import Study
from dacnb.params import profiles, values
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.params.lattices import lattices
from dacnb.params.profiles import Profile
from dacnb.presentation.wording import listed
from dacnb.results import Band
from dacnb.samples import project as projects
from dacnb.samples.runner import Runner
from dacnb.samples.store import Store, shipped


def curve(
    lattice: Lattice | str | list[Lattice | str],
    p_values: Any = "grid",
    *,
    width: float | None = None,
    L: int | None = None,
    n: int | None = None,
    eps: float = USUAL_EPS,
    ell: int | str | None = None,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Curve:
    """Compute an interval for r_c(p) at each p, under one forecast and one progress bar.

    Parameters
    ----------
    lattice : Lattice, str or list of them
        A lattice, its name in the catalogue, or the path of a lattice file; or several.
    p_values : list of float, or "grid"
        The densities of open edges. "grid" stands for the multiples of 0.025 below p_c.
    width : float, optional
        The width to reach. A pilot then chooses the box, and each end is shown by a sequential
        test. It takes the place of `L` and `n`.
    L : int, default 1000
        A box has 2L x L sites. L is rounded up to the period of the lattice.
    n : int, default 400
        The number of boxes.
    eps : float, default 1e-6
        The probability that one given interval misses r_c(p).
    ell : int or "printed", optional
        The margin of a box. By default it is calibrated. "printed" takes the paper's margin where
        it has one.
    risk : float, default 1e-3
        The probability of an escape that a calibrated margin aims at.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Curve
        The intervals of each lattice, in the order of p.

    Examples
    --------
    >>> curve = dacnb.curve("square", [0, 0.25], L=200, n=153)
    >>> [0.5927 in interval for interval in curve]
    [True, False]
    >>> curve.guarantee.words()
    'with confidence 1 - 2e-06'
    """
    setting = {"n": n, "eps": eps, "ell": ell, "risk": risk, "bound": bound, "seed": seed}
    chosen = lattices(lattice)
    sizes = {each: L if values.is_none(L) else params.size(each, L) for each in chosen}
    questions = [
        studies.curve_question(each, P, width=width, L=sizes[each], **setting)
        for each, P in profiles.points(chosen, p_values)
    ]
    return Curve(steps.answer(questions, Runner.of(store, workers, scheduler)))


def band(
    lattice: Lattice | str,
    p_from: float,
    p_to: float,
    *,
    width: float,
    eps: float = USUAL_EPS,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Band:
    """Compute a band that contains r_c(p) for every p of a range, except with probability eps.

    Pilots choose the strips and their boxes. The time grows like the width to the power -10/3.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p_from, p_to : float
        The range of densities. It must stay below p_c.
    width : float
        The width to reach.
    eps : float, default 1e-6
        The probability that the band misses r_c(p) at any p of the range.
    risk : float, default 1e-3
        The probability of an escape that the margins aim at.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Band

    Examples
    --------
    >>> band = dacnb.band("square", 0, 0.05, width=0.12)
    >>> min(strip.lower for strip in band.strips) > 0.5
    True
    """
    setting = {"width": width, "eps": eps, "risk": risk, "bound": bound, "seed": seed}
    question = BandQuestion.checked(lattice, p_from, p_to, **setting)
    (result,) = steps.answer([question], Runner.of(store, workers, scheduler))
    return result


def load(results: str, lattice: Any = None, *, project: Path | str | None = None) -> Any:
    """Load the results of a study from stored samples. Nothing is computed.

    Parameters
    ----------
    results : str
        The name of the study. Besides these, it may be that of any plan in a project's plans/.

        - "published": the paper's own intervals, as printed.
        - "paper": our intervals at the paper's scale.
        - "narrow": the same points, with intervals about three times narrower.
        - "last_steps": two tests, for the steps at which those intervals overlap.
        - "site_thresholds": r_c(0) on the paper's two lattices, to a width of 0.0004.
        - "band": a band for every p of a range, on either of those lattices. Name one.
        - "lattices": intervals on all 19 lattices of the catalogue.
        - "limit": non-rigorous estimates near p_c.
        - "pilot", "open_question": the thresholds and the tests that settle the open question.
        - "replication": those tests again, on other code and another generator.
    lattice : Lattice, str or list of them, optional
        Only the results of these lattices. By default, all.
    project : path, optional
        The project whose plans/ and samples/ are read. By default, those that ship with dacnb.

    Returns
    -------
    Curve or Band
        A study of bands gives the band of one lattice.

    Examples
    --------
    >>> dacnb.load("narrow").at("hexagonal", 0.3).ends
    '[0.61905, 0.62075]'
    >>> len(dacnb.load("limit").by_lattice())
    4
    """
    root = shipped() if values.is_none(project) else projects.find(project)
    known = {name.lower(): name for name in ("published", "paper", *plans.files(root))}
    name = known.get(str(results).strip().lower())
    if name is None:
        way_out = values.suggestion(str(results), known.values())
        raise InputError(f"there are no results called {values.shown(results)}; {way_out}")

    if name in ("published", "paper"):
        study = Study.of_profile("curves", Profile(lattices=(SQUARE, HEXAGONAL)))
    else:
        study = Study.planned(name, root)
    studied = list(dict.fromkeys(question.lattice for question in study.questions))
    chosen = studied if lattice is None else lattices(lattice)
    for each in chosen:
        if each not in studied:
            raise InputError(f"the {name} results have no {each.noun}; compute it with dacnb.curve")
    if name == "published":
        return Curve(ci for each in chosen for ci in published.curve(each))
    has_bands = isinstance(study.questions[0], BandQuestion)
    if has_bands and len(chosen) > 1:
        names = listed(each.name for each in chosen)
        raise InputError(f"the study {name} has a band for each of {names}; name one lattice")
    stored = study.on(chosen).stored(Runner(Store(shipped=root / "samples")))
    return functools.reduce(Band.__add__, stored) if has_bands else Curve(stored)
