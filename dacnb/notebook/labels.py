"""Label an output from the results that it shows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dacnb import params
from dacnb.box import Box
from dacnb.lattices import Drawing
from dacnb.params.profiles import full_name
from dacnb.presentation import escape
from dacnb.presentation.wording import listed
from dacnb.results import Band, Guarantee, Statement
from dacnb.results.summaries import shared_setting, span

Setting = Mapping[str, Any]
_IN_CAPTION = {
    "p": "$p$ = {}",
    "boxes_of": "with the random numbers of $p$ = {}",
    "q": "$q$ = {}",
    "r": "$r$ = {}",
    "cells": "up to {} cells",
    "width": "width {}",
    "L": "$L$ = {}",
    "sites": "{} sites",
    "ell": r"$\ell$ = {}",
    "n": "$n$ = {}",
    "index": "index {}",
    "seed": "seed {}",
}
_PROFILE_KEYS = {"lattice": "lattices", "p": "p_values"}


def flattened(results: object) -> list[Any]:
    """The results among these, at any depth. Tables and numbers have no setting to give."""
    if isinstance(results, str | np.ndarray | pd.DataFrame | pd.Series):
        return []
    if isinstance(results, Mapping) and (within := _with_settings(results.values())):
        return within
    if hasattr(results, "setting") or isinstance(results, Drawing | Box | Mapping):
        return [results]
    parts = results if isinstance(results, Iterable) else ()
    return [result for part in parts for result in flattened(part)]


def _with_settings(values: Iterable[object]) -> list[Any]:
    return [result for result in flattened(list(values)) if hasattr(result, "setting")]


def setting_of(result: Any) -> Setting:
    """Return the setting of a result. A lattice, a box and a plain mapping are their own."""
    if isinstance(result, Drawing):
        return {"lattice": result}
    if isinstance(result, Box):
        return result._asdict()
    if not isinstance(result, Mapping):
        return result.setting
    if "lattice" in result:
        return {**result, "lattice": params.lattice(result["lattice"])}
    return result


def record(results: list[Any]) -> dict[str, object]:
    """The setting for a file's metadata, under the names of the parameters."""
    recorded = {}
    for key, found in shared_setting(map(setting_of, results)).items():
        if key == "lattice":
            found = list(map(full_name, found))
        is_single = len(found) == 1 and key not in _PROFILE_KEYS
        recorded[_PROFILE_KEYS.get(key, key)] = found[0] if is_single else found
    return recorded


def describe(results: object) -> str:
    """Name the setting of some results, for a sentence that states what they show.

    Parameters
    ----------
    results : result, or collection of results
        A lattice counts as one too.

    Returns
    -------
    str
        Markdown, in which the name of a lattice stays text.

    Examples
    --------
    >>> dacnb.notebook.describe(dacnb.load("paper", "square"))
    'square lattice, $L$ = 8000, $n$ = 400, seed 2013'
    """
    return _in_words(flattened(results), escape.markdown)


def caption(results: list[Any]) -> str:
    """Write a caption with the setting, and with the guarantee if all the results have one."""
    text = _in_words(results, escape.dollars)
    # A test that failed is false, and states nothing.
    if all(isinstance(result, Statement | Band) for result in results) and any(results):
        confidence = Guarantee.of_each(results).words(math=True)
        confidence += "" if all(results) else " if it passed"
        text += f"; each {confidence}" if len(results) > 1 else f"; {confidence}"
    return text


def _in_words(results: list[Any], escaped: Callable[[str], str]) -> str:
    setting = shared_setting(map(setting_of, results))
    parts = []
    if lattices := setting.get("lattice"):
        names = listed(escaped(lattice.name) for lattice in lattices)
        plural = f"{len(lattices)} lattices" if len(lattices) > 3 else f"{names} lattices"
        parts.append(escaped(lattices[0].noun) if len(lattices) == 1 else plural)
    for key, form in _IN_CAPTION.items():
        found = [f"{value:.4g}" if key == "r" else value for value in setting.get(key, ())]
        if len(found) == 1 or (found and key in ("L", "q")):
            parts.append(form.format(span(found)))
    return ", ".join(parts)
