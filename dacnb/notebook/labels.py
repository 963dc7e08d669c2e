"""Label an output from the results that it shows."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from dacnb.box import Box
from dacnb.errors import InputError
from dacnb.lattices import Drawing
from dacnb.notebook.record import plain
from dacnb.params.lattices import is_name, lattice
from dacnb.presentation.notation import CAPTION, MARKDOWN
from dacnb.reports.settings import in_words, shared

_PROFILE_KEYS = {"lattice": "lattices", "p": "p_values"}


def flattened(results: object) -> list[Any]:
    """The results among these, at any depth. A dict's other values stay in a dict."""
    if isinstance(results, str | np.ndarray | pd.DataFrame | pd.Series):
        return []
    if hasattr(results, "setting") or isinstance(results, Drawing | Box):
        return [results]
    if isinstance(results, Mapping):
        own = {key: value for key, value in results.items() if not _has_result(value)}
        return [*flattened(results[key] for key in results if key not in own), own]
    parts = results if isinstance(results, Iterable) else ()
    return [result for part in parts for result in flattened(part)]


def _has_result(value: object) -> bool:
    return any(hasattr(result, "setting") for result in flattened(value))


def _setting_of(result: Any) -> Mapping[str, Any]:
    """Of a user's dict, this takes only what a caption can give: a lattice, and single numbers."""
    if isinstance(result, Drawing):
        return {"lattice": result}
    if isinstance(result, Box):
        return result._asdict()
    if isinstance(result, dict):
        numbers = {key: value for key, value in result.items() if isinstance(value, Real)}
        graph = result.get("lattice")
        is_lattice = isinstance(graph, Drawing) or is_name(graph)
        return numbers | ({"lattice": lattice(graph)} if is_lattice else {})
    return result.setting


def record(results: list[Any]) -> dict[str, object]:
    """The setting under the names of the parameters, and a user's values as they were given."""
    ours = {}
    settings = (_setting_of(result) for result in results if not isinstance(result, dict))
    for key, found in shared(settings).items():
        is_single = len(found) == 1 and key not in _PROFILE_KEYS
        ours[_PROFILE_KEYS.get(key, key)] = found[0] if is_single else found

    given: dict[str, list[object]] = {}
    for values in (ours, *(result for result in results if isinstance(result, dict))):
        for key, value in values.items():
            given.setdefault(key, []).append(value)
    if "parameters" in given:
        raise InputError("`of` has the key 'parameters', which is the notebook's; rename it")
    return plain({key: found[0] if len(found) == 1 else found for key, found in given.items()})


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
    return in_words(map(_setting_of, flattened(results)), MARKDOWN)


def caption(results: list[Any], note: str) -> str:
    """It states no confidence, since we do not know what the output shows."""
    return "; ".join(filter(None, [in_words(map(_setting_of, results), CAPTION), note]))
