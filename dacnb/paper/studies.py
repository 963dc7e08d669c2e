"""A study is a list of questions that is fixed in advance, by a plan or by a profile."""

import functools
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from dacnb import params
from dacnb import project as projects
from dacnb.box import scaled
from dacnb.errors import Caution, InputError
from dacnb.lattices import HEXAGONAL_2X2, TRIANGULAR, Lattice
from dacnb.methods import steps
from dacnb.methods.band import BandQuestion
from dacnb.methods.boxes import CrossingsQuestion
from dacnb.methods.estimates import EstimateQuestion
from dacnb.methods.one_sided import Attempts, BoundQuestion
from dacnb.paper import curves, cylinders, plans, published
from dacnb.paper.plans import Study
from dacnb.params import profiles, values
from dacnb.params.lattices import lattices
from dacnb.params.profiles import Profile
from dacnb.presentation.wording import listed
from dacnb.results import Band, Curve
from dacnb.samples.store import Store, shipped
from dacnb.status import progress

_FUNCTIONS: dict[type, str] = {
    BandQuestion: "band",
    CrossingsQuestion: "crossings",
    EstimateQuestion: "estimate",
    BoundQuestion: "certify",
    Attempts: "certify",
}
"""The public function that asks each kind of question, other than for intervals."""


def load(
    results: str,
    lattice: Lattice | str | Iterable[Lattice | str] | None = None,
    *,
    project: Path | str | None = None,
) -> Curve | Band:
    """Load the results of a study from stored samples. Nothing is computed.

    Parameters
    ----------
    results : str
        The name of the study. Besides these, it may be that of any plan in a project's plans/.

        - "published": the paper's own intervals, as printed.
        - "paper": our intervals at the paper's scale.
        - "hexagonal_2x2": the same on H, in the layout that we infer from the paper's numbers.
        - "narrow": the same points, with intervals about three times narrower.
        - "last_steps": two tests, for the steps at which those intervals overlap.
        - "site_thresholds": r_c(0) on the paper's two lattices, to a width of 0.0004.
        - "band": a band for every p of a range, on either of those lattices. Name one.
        - "lattices": intervals on all 19 lattices of the catalogue.
        - "limit": non-rigorous estimates near p_c.
        - "pilot", "open_question": the thresholds and the tests that settle the open question.
        - "replication": those tests again, on other code and another generator.
        - "not_convex_pilot", "not_convex": estimates, and the tests that r_c is not convex.
        - "not_concave": the tests that, with "not_convex", show that r_c is not concave.
        - "cylinders": non-rigorous estimates from large cylinders.
        - "fuzzy_potts": the same on Z^2 and H, for six cluster weights q.
        - "critical_roots": the roots of cylinders at the critical point of their bonds.
    lattice : Lattice, str or list of them, optional
        Only the results of these lattices. By default, all.
    project : path, optional
        The project whose plans, profile and samples are read. By default, dacnb's own.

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
    name = str(results).strip()
    if name.lower() == "published" and not _own_plan(name, root):
        drawings = published.COVERED if lattice is None else [*published.COVERED, HEXAGONAL_2X2]
        chosen = _chosen(name, drawings, lattice, "curve")
        return Curve(ci for each in chosen for ci in published.curve(each))

    if name.lower() in cylinders.FILES and not _own_plan(name, root):
        curves_by_lattice = cylinders.stored(name.lower(), root).by_lattice()
        chosen = _chosen(name, list(curves_by_lattice), lattice, "cylinder")
        return Curve(result for each in chosen for result in curves_by_lattice[each])

    study = find(name, root)
    function = _FUNCTIONS.get(type(study[0]), "curve")
    chosen = _chosen(name, [question.graph for question in study], lattice, function)
    if plans.has_bands(study) and len(chosen) > 1:
        names = listed(each.name for each in chosen)
        raise InputError(f"the study {name} has a band for each of {names}; name one lattice")
    # A project's own store gets the record of any design that it lacks.
    store = Store(also_read=(root / "samples",)) if root == shipped() else projects.samples(root)
    found = gathered(_stored(name, [each for each in study if each.graph in chosen], store))
    return found if isinstance(found, Curve) else functools.reduce(Band.__add__, found)


def find(name: str, root: Path) -> Study:
    """The study of a plan, by its name in plans/ or by its file; or that of the paper's points."""
    if path := _own_plan(name, root):
        return plans.read(path)
    if name.lower() == "paper":
        return of_profile(Profile.of(profiles.read(root / "params" / "paper.yml")))
    if name.lower() in ("published", *cylinders.FILES):
        raise InputError(f'the {name} results have no samples; read them with dacnb.load("{name}")')
    if Path(name).suffix in plans.SUFFIXES or Path(name).name != name:
        raise InputError(f"there is no file {name}; check its name and folder")
    way_out = values.suggestion(name, ["published", "paper", *cylinders.FILES, *plans.files(root)])
    raise InputError(f"there is no study called {values.shown(name)}; {way_out}")


def _own_plan(name: str, root: Path) -> Path | None:
    known = plans.files(root)
    in_any_case = {stem.lower(): path for stem, path in known.items()}
    if Path(name).suffix not in plans.SUFFIXES:
        return known.get(name) or in_any_case.get(name.lower())
    places = [Path(name), root / "plans" / name] if Path(name).name == name else [Path(name)]
    return next(filter(Path.is_file, places), None)


def of_profile(profile: Profile) -> Study:
    """The curves of a profile's points."""
    return [*curves.curve_questions(profile.chosen, profile.p_values, **profile.arguments)]


def gathered(answers: list[Any]) -> Curve | list[Band]:
    """A study's bands, or else its curve. Attempts at one bound have a list as their answer."""
    if isinstance(answers[0], Band):
        return answers
    return Curve(each for one in answers for each in (one if isinstance(one, list) else [one]))


def _chosen(name: str, studied: Sequence[Lattice], typed: object, function: str) -> list[Lattice]:
    chosen = list(dict.fromkeys(studied)) if typed is None else lattices(typed)
    for each in chosen:
        if each not in studied:
            way_out = f"compute it with dacnb.{function}"
            raise InputError(f"the {name} results have no {each.noun}; {way_out}")
    return chosen


def _stored(name: str, study: Study, store: Store) -> list[object]:
    """The answers whose samples are all stored."""
    answers = []
    with progress(f"reading the study {name}", len(study)) as bar:
        for question in study:
            answers.append(steps.stored(question.steps(), store))
            bar.update()
    finished = [answer for answer in answers if answer is not None]
    way_out = f"`dacnb study {name}` computes"
    if not finished:
        raise InputError(f"samples/ has no finished point of the study {name}; {way_out} them")
    if len(finished) < len(answers):
        share = f"only {len(finished)} of the {len(answers)} points of the study {name} are stored"
        warnings.warn(f"{share}; {way_out} the others", Caution, stacklevel=3)
    return finished


def control_points(L: int) -> tuple[int, list[float]]:
    """Choose boxes and densities for a check on the triangular lattice.

    Parameters
    ----------
    L : int
        The size of the boxes whose results are to be checked.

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
    L = min(params.check("L", L), 1000)
    fitting = [p for p in (0.1, 0.2, 0.3) if 40 * TRIANGULAR.cluster_size(scaled(p)) <= L]
    return L, fitting or [0.0]
