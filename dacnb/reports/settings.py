"""The setting that several results share."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dacnb.presentation.notation import Notation
from dacnb.presentation.wording import listed
from dacnb.results import Result

_WORDED = (
    "p",
    "q",
    "r",
    "cells",
    "width",
    "L",
    "sites",
    "ell",
    "n",
    "m",
    "index",
    "seed",
    "boxes_of",
)


def shared(settings: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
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


def in_words(settings: Iterable[Mapping[str, Any]], notation: Notation) -> str:
    """Word what settings share. Where they differ, it gives the range of sizes and weights."""
    setting = shared(settings)
    values = {}
    for key in filter(setting.get, _WORDED):
        first, *others = setting[key]
        if not others:
            values[key] = f"{first:.4g}" if key == "r" else first
        elif key in ("L", "q"):
            values[key] = f"{first} to {others[-1]}"
    lattices = notation.escaped(_named(setting.get("lattice", [])))
    return ", ".join(filter(None, [lattices, notation.setting(**values)]))


def _named(lattices: list[Any]) -> str:
    if len(lattices) <= 1:
        return lattices[0].noun if lattices else ""
    return f"{len(lattices) if len(lattices) > 3 else listed(x.name for x in lattices)} lattices"


def remarks(results: Iterable[Result], notation: Notation) -> str:
    """Say what dacnb has inferred about the lattices, to end a caption."""
    lattices = dict.fromkeys(result.graph for result in results if result.graph.remark)
    return "".join(f" The {notation.escaped(each.noun)} has {each.remark}." for each in lattices)
