"""Several results at once: the setting that they share, and their tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from dacnb.errors import InputError
from dacnb.presentation import escape
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import down, listed, up
from dacnb.results.cylinder import CylinderEstimate
from dacnb.results.guarantee import Guarantee
from dacnb.results.interval import Interval
from dacnb.results.result import Result, Statement
from dacnb.results.verdict import Verdict

_IN_CAPTION = {
    "p": "$p$ = {}",
    "q": "$q$ = {}",
    "r": "$r$ = {:.4g}",
    "cells": "up to {} cells",
    "width": "width {}",
    "L": "$L$ = {}",
    "sites": "{} sites",
    "ell": r"$\ell$ = {}",
    "n": "$n$ = {}",
    "m": "$m$ = {}",
    "index": "index {}",
    "seed": "seed {}",
    "boxes_of": "with the random numbers of $p$ = {}",
}


def shared_setting(settings: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """For each key, the values that it takes: lattices in their order, and numbers sorted.

    A key that is None in any of the settings is left out.
    """
    values: dict[str, dict[Any, None]] = {}
    for setting in settings:
        for key, value in setting.items():
            several = np.array(value, object).ravel()  # a joined band may have several seeds
            values.setdefault(key, {}).update(dict.fromkeys(several))
    known = {key: found for key, found in values.items() if None not in found}
    return {key: list(known[key]) if key == "lattice" else sorted(known[key]) for key in known}


def in_words(
    settings: Iterable[Mapping[str, Any]], escaped: Callable[[str], str] = escape.dollars
) -> str:
    """Word what settings share, with formulas. Of several values, it gives sizes and weights."""
    setting = shared_setting(settings)
    parts = []
    if lattices := setting.get("lattice"):
        names = listed(escaped(each.name) for each in lattices)
        plural = f"{len(lattices)} lattices" if len(lattices) > 3 else f"{names} lattices"
        parts.append(escaped(lattices[0].noun) if len(lattices) == 1 else plural)
    for key, form in _IN_CAPTION.items():
        found = setting.get(key, [])
        if len(found) == 1:
            parts.append(form.format(*found))
        elif found and key in ("L", "q"):
            parts.append(form.format(f"{found[0]} to {found[-1]}"))
    return ", ".join(parts)


def stamp(results: Sequence[Result]) -> str:
    """State the sizes that some results share, and the confidence of each, with formulas."""
    keys = "L", "n", "m", "seed", "boxes_of"
    text = in_words({key: getattr(result, key, None) for key in keys} for result in results)
    if statements := [result for result in results if isinstance(result, Statement)]:
        text += f"; each {Guarantee.of_each(statements).words(math=True)}"
    return text


def for_reading(results: Sequence[Result], columns: Sequence[str] | None = None) -> Table:
    """Tabulate results for an article or a screen, with their confidence in the caption."""
    if not results:
        return Table([])
    rows = [result.cells() for result in results]
    if columns is None:
        columns = _usual_columns(results, rows)
    available = list(dict.fromkeys(name for row in rows for name in row))
    for name in columns:
        if name not in available:
            raise InputError(f"there is no column {name!r}; choose from {listed(available)}")
    chosen = ({name: row.get(name) for name in columns} for row in rows)
    return Table(chosen, _caption(results) + remarks(results))


def _usual_columns(results: Sequence[Result], rows: list[dict[str, Any]]) -> list[str]:
    """A size or a source that differs between the rows gets a column, before the last."""
    *columns, last = dict.fromkeys(name for result in results for name in result.COLUMNS)
    for name in ("L", "source"):
        if name not in columns and len({row.get(name) for row in rows}) > 1:
            columns.append(name)
    return [*columns, last]


def remarks(results: Iterable[Result]) -> str:
    """Say what dacnb has inferred about the lattices, to end a caption."""
    lattices = dict.fromkeys(result.graph for result in results if result.graph.remark)
    return "".join(f" The {escape.dollars(each.noun)} has {each.remark}." for each in lattices)


def _caption(results: Sequence[Result]) -> str:
    intervals = [result for result in results if isinstance(result, Interval)]
    tests = [result for result in results if isinstance(result, Verdict)]
    sentences = []
    if intervals:
        sentences.append(f"Intervals for $r_c(p)$, rounded outward: {stamp(intervals)}.")
    if tests:
        sentences.append(f"One-sided tests: {stamp(tests)} if it passed.")
    if all(isinstance(result, CylinderEstimate) for result in results):
        weights = listed(sorted({result.setting["q"] for result in results}))
        return f"Non-rigorous estimates of $r_c(p)$ from cylinders, at $q$ = {weights}."
    if not sentences:
        return f"Non-rigorous estimates of $r_c(p)$, with one standard error: {stamp(results)}."
    if len(tests) < len(results):
        sentences.append("The estimates are not rigorous.")
    return " ".join(sentences)


def reasons(results: Iterable[Result]) -> list[str]:
    """Say why some results have no estimate. This is for a screen, and not for an article."""
    densities: dict[str, list[float]] = {}
    for result in results:
        if isinstance(result, CylinderEstimate) and result.reason:
            densities.setdefault(result.reason, []).append(result.p)
    return [f"No estimate at p = {listed(densities[reason])}: {reason}." for reason in densities]


def in_full(results: Iterable[Result]) -> Table:
    """Results for a CSV file, with all that is needed to compute them again."""
    return Table(map(_full_row, results))


def _full_row(result: Any) -> dict[str, object]:
    def attributes(*names: str) -> dict[str, object]:
        """Those of them that the result has."""
        return {name: value for name in names if (value := getattr(result, name, None)) is not None}

    if isinstance(result, Verdict):  # r has all its digits, so that it can be checked exactly
        test = attributes("p", "side", "r", "L", "ell", "n", "m", "successes", "escaped", "passed")
        return test | attributes("eps", "seed", "bound", "lattice", "field", "p_from", "p_to")
    if isinstance(result, CylinderEstimate):
        estimate = {"estimate": f"{result.estimate or 0:.9f}", "error": f"{result.error or 0:.1e}"}
        given = dict.fromkeys(estimate) if result.reason else estimate
        return (
            attributes("lattice", "p")
            | given
            | {"cells": result.setting.get("cells"), "q": result.q}
        )
    estimate = {"estimate": f"{result.estimate:.7f}", "stderr": f"{result.stderr:.7f}"}
    if not isinstance(result, Interval):
        return attributes("lattice", "p", "L", "n") | estimate | attributes("seed", "boxes_of")
    asked = getattr(result, "asked", {})
    return {
        **attributes("lattice", "p", "L", "ell", "n", "m"),
        "lower": down(result.lower, 7),
        "upper": up(result.upper, 7),
        **estimate,
        **attributes("escaped", "eps", "bound", "seed"),
        **{f"asked_{name}": value for name, value in asked.items()},
    }
