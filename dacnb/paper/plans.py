"""Read a plan: a YAML file in plans/ that fixes the questions of a study before any sample.

A plan lists `points`, each with the arguments of one question. Keys at the top hold for all points.
docs/studies.md describes that form. Three shipped plans have a shorter one, which is expanded here.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from dacnb import params
from dacnb.box import scaled
from dacnb.errors import InputError
from dacnb.lattices import LATTICES
from dacnb.methods.band import BandQuestion
from dacnb.methods.boxes import CrossingsQuestion
from dacnb.methods.estimates import EstimateQuestion, size_in_sites
from dacnb.methods.intervals import IntervalQuestion
from dacnb.methods.one_sided import Attempts, BoundQuestion
from dacnb.methods.sequential import WidthQuestion
from dacnb.methods.steps import Question
from dacnb.params import MAX_N, documents, values

Study = list[Question[object]]
Keys = dict[str, Any]
"""A plan as it was written, or one of its points."""
SUFFIXES = ".yml", ".yaml"
_METHODS: dict[str, type[Question[object]]] = {
    "interval": IntervalQuestion,
    "width": WidthQuestion,
    "certify": BoundQuestion,
    "band": BandQuestion,
    "estimate": EstimateQuestion,
    "crossings": CrossingsQuestion,
}
_TELLING_KEYS = {
    "p_from": "band",
    "p_to": "band",
    "width": "width",
    "side": "certify",
    "r": "certify",
}
_KEYS = {"method", *(name for kind in _METHODS.values() for name in kind.arguments())}


def files(root: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(root.glob("plans/*")) if path.suffix in SUFFIXES}


def read(path: Path) -> Study:
    plan = documents.load(path)
    try:
        study = [_question(point) for point in _points(plan)]
        if has_bands(study) and not all(isinstance(each, BandQuestion) for each in study):
            raise InputError(
                "it has both bands and single points; give the bands a plan of their own"
            )
        return _as_attempts(study) if "attempts" in plan else study
    except KeyError as error:
        raise InputError(f"{path}: the key {error.args[0]} is missing; add it") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def has_bands(study: Study) -> bool:
    return any(isinstance(question, BandQuestion) for question in study)


def _question(point: Keys) -> Question[object]:
    """Make the question of a point. Unless the point names its method, its keys tell which."""
    values.check_keys(point, sorted(_KEYS - {"keyed_by"}), noun="key")
    told = next((method for key, method in _TELLING_KEYS.items() if key in point), "interval")
    kind = _METHODS[values.choice("method", point.pop("method", told), list(_METHODS))]
    for key in point.keys() - set(kind.arguments()):
        raise InputError(f"the key {key} does not go with the others of its point; remove it")
    for name, field in zip(kind.arguments(), fields(kind), strict=True):
        if field.default is MISSING and name not in (*point, "L"):
            raise KeyError(name)
    return kind.of(**point)


def _as_attempts(tests: Study) -> Study:
    """Tests with one lattice, p and side are attempts at one bound."""
    bounds: dict[object, list[BoundQuestion]] = {}
    for test in tests:
        if not isinstance(test, BoundQuestion):
            raise InputError(
                "each of the attempts needs a side and r; list anything else as points"
            )
        bounds.setdefault((test.graph, test.P, test.side), []).append(test)
    return [Attempts(graph=each[0].graph, tests=tuple(each)) for each in bounds.values()]


def _points(plan: Keys) -> Iterator[Keys]:
    """List each point with all its keys, whatever the form of the plan."""
    if "shares" in plan:
        return _on_the_catalogue(plan)
    if "fit" in plan:
        return _at_gaps(plan)
    if "boxes" in plan:
        return _in_each_box(plan)
    if "attempts" in plan:  # there, `m` and `power` only inform the reader
        rows = [_without(row, "m", "power") for row in _rows(plan, "attempts")]
        return (_without(plan, "attempts") | row for row in rows)
    return (_without(plan, "points") | row for row in _rows(plan, "points"))


def _without(plan: Keys, *keys: str) -> Keys:
    return {key: value for key, value in plan.items() if key not in keys}


def _rows(plan: Keys, key: str) -> list[Keys]:
    rows = plan[key]
    if not (isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows)):
        raise InputError(f"{key} is not a list of rows; write each like `- {{p: 0.1, L: 1000}}`")
    return rows


def _on_the_catalogue(plan: Keys) -> Iterator[Keys]:
    """Every lattice of the catalogue, at the same shares of its p_c."""
    shares = [values.share("shares", share) for share in values.items("shares", plan["shares"])]
    for lattice, share in itertools.product(LATTICES.values(), shares):
        p = math.ceil(1000 * share * lattice.p_c) / 1000
        yield _without(plan, "shares") | {"lattice": lattice, "p": p}


def _at_gaps(plan: Keys) -> Iterator[Keys]:
    """Estimates at gaps 1 - p/p_c, in boxes of so many correlation lengths."""
    shared = _without(plan, "lattices", "points", "fit") | {"method": "estimate"}
    for lattice in map(params.lattice, values.items("lattices", plan["lattices"])):
        for row in _rows(plan, "points"):
            p = round((1 - values.probability("gap", row["gap"])) * lattice.p_c, 6)
            lengths = values.number("lengths", row["lengths"])
            L = params.valid_size(lattice, size_in_sites(lattice, scaled(p), lengths))
            yield shared | _without(row, "gap", "lengths") | {"lattice": lattice, "p": p, "L": L}


def _in_each_box(plan: Keys) -> Iterator[Keys]:
    """Thresholds on the square lattice, in each of the boxes at each p."""
    shared = {"method": "crossings", "lattice": "square"} | _without(plan, "boxes")
    if not isinstance(plan["n"], dict):
        raise InputError("n has to give the number of boxes at each p; write it like {0.1: 400}")
    for box in _rows(plan, "boxes"):
        repeats = values.integer("repeats", box["repeats"], 1, MAX_N)
        for p, count in plan["n"].items():
            yield (
                shared
                | _without(box, "repeats")
                | {"p": p, "n": repeats * params.check("n", count)}
            )
