"""Several results as a table: for reading, or with all their digits."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from dacnb.errors import InputError
from dacnb.presentation.notation import CAPTION, Notation
from dacnb.presentation.tables import Several, Table
from dacnb.presentation.wording import down, listed, up
from dacnb.reports import sentences, settings
from dacnb.results import (
    CylinderEstimate,
    Estimate,
    Guarantee,
    Interval,
    Result,
    Sequential,
    Statement,
    Verdict,
)

_USUAL_COLUMNS = {
    Interval: ("lattice", "p", "ell", "r_c(p)", "estimate"),
    Verdict: ("lattice", "claim", "L", "n", "m", "successes", "passed"),
    Estimate: ("lattice", "p", "n", "estimate"),
    CylinderEstimate: ("lattice", "q", "p", "cells", "estimate"),
    Result: ("lattice", "p"),
}


def for_reading(
    results: Sequence[Result], columns: Sequence[str] | None = None, notation: Notation = CAPTION
) -> Table:
    """Tabulate results for an article or a screen, with their confidence in the caption."""
    if not results:
        return Table([])
    rows = [_cells(result, notation) for result in results]
    if columns is None:
        columns = _usual_columns(results, rows)
    available = list(dict.fromkeys(name for row in rows for name in row))
    for name in columns:
        if name not in available:
            raise InputError(f"there is no column {name!r}; choose from {listed(available)}")
    chosen = ({name: row.get(name) for name in columns} for row in rows)
    return Table(chosen, _caption(results, notation) + settings.remarks(results, notation))


def _cells(result: Result, notation: Notation) -> dict[str, object]:
    """The columns that a table can have, rounded for reading."""
    cells = result.as_dict()
    if isinstance(result, Verdict):
        cells["claim"] = sentences.claim(result, notation)
    if isinstance(result, Interval | Estimate | CylinderEstimate):
        cells["estimate"] = sentences.estimate(result, notation)
    if isinstance(result, Interval | Estimate):
        digits = result.digits + 1 if isinstance(result, Interval) else result.digits
        cells["stderr"] = None if math.isnan(result.stderr) else f"{result.stderr:.{digits}f}"
        cells["source"] = sentences.source(result, notation)
    if isinstance(result, Interval):
        cells["lower"], cells["upper"] = result.rounded_ends
        cells |= {"r_c(p)": result.ends, "width": f"{result.width:.{result.digits}f}"}
    if isinstance(result, Sequential):
        cells["L"], cells["ell"] = map(Several, zip(*result.boxes, strict=True))
    return cells


def _usual_columns(results: Sequence[Result], rows: list[dict[str, Any]]) -> list[str]:
    """A size or a source that differs between the rows gets a column, before the last."""
    kinds = (next(kind for kind in _USUAL_COLUMNS if isinstance(x, kind)) for x in results)
    *columns, last = dict.fromkeys(name for kind in kinds for name in _USUAL_COLUMNS[kind])
    for name in ("L", "source"):
        if name not in columns and len({row.get(name) for row in rows}) > 1:
            columns.append(name)
    return [*columns, last]


def _caption(results: Sequence[Result], notation: Notation) -> str:
    def stamp(results: Sequence[Result]) -> str:
        """The sizes that some results share, and the confidence of each."""
        keys = "L", "n", "m", "seed", "boxes_of"
        values = ({key: getattr(result, key, None) for key in keys} for result in results)
        text = settings.in_words(values, notation)
        if statements := [result for result in results if isinstance(result, Statement)]:
            text += f"; each {Guarantee.of_each(statements).words(notation.has_formulas)}"
        return text

    r_c = notation.symbol("r_c(p)")
    intervals = [result for result in results if isinstance(result, Interval)]
    tests = [result for result in results if isinstance(result, Verdict)]
    if all(isinstance(result, CylinderEstimate) for result in results):
        weights = listed(sorted({result.setting["q"] for result in results}))
        return f"Non-rigorous estimates of {r_c} from cylinders, at {notation.setting(q=weights)}."
    if not (intervals or tests):
        return f"Non-rigorous estimates of {r_c}, with one standard error: {stamp(results)}."
    parts = []
    if intervals:
        parts.append(f"Intervals for {r_c}, rounded outward: {stamp(intervals)}.")
    if tests:
        parts.append(f"One-sided tests: {stamp(tests)} if it passed.")
    if len(tests) < len(results):
        parts.append("The estimates are not rigorous.")
    return " ".join(parts)


def on_a_screen(results: Sequence[Result], notation: Notation) -> list[str]:
    """The table, and why some results have no estimate, which an article would not say."""
    table = for_reading(results, notation=CAPTION if notation.has_formulas else notation)
    densities: dict[str, list[float]] = {}
    for result in results:
        if isinstance(result, CylinderEstimate) and result.reason:
            densities.setdefault(result.reason, []).append(result.p)
    reasons = (f"No estimate at p = {listed(densities[why])}: {why}." for why in densities)
    return [table.markdown() if notation.has_formulas else table.text(), *reasons]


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
