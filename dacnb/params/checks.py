"""The one validation behind Python, the command line, plans, profiles and papermill."""

import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from dacnb import inference
from dacnb.box import SCALE, scaled
from dacnb.errors import InputError, SizeWarning
from dacnb.inference.thickness import MAX_CELLS
from dacnb.lattices import Drawing, Lattice
from dacnb.params import lattices, values
from dacnb.run import CHACHA20, PHILOX

MAX_L = 1_000_000
MAX_N = 1_000_000
MAX_Q = 1_000_000
USUAL_L, USUAL_N = 1000, 400
USUAL_EPS, USUAL_RISK = 1e-6, 1e-3
MIN_SIDE = 2
"""S needs two distinct sides to cross between."""


def _store(name: str, value: object) -> Path | None:
    """Read the folder of a store. "no" means none, and "yes" means the usual one."""
    if isinstance(value, str | bool) and str(value).strip().lower() in ("true", "yes", "on"):
        return Path("store")
    return None if values.is_off(value) else values.path(name, value)


def _shard(name: str, value: object) -> tuple[int, int]:
    parts = str(value).split("/")
    if len(parts) != 2:
        raise InputError(f"{name} = {values.shown(value)} is not i/k; write 1/4 for the first of 4")
    shares = values.integer("the shard's k", parts[1], 1, MAX_N)
    return values.integer("the shard's i", parts[0], 1, shares), shares


def _minutes(name: str, value: object) -> float:
    minutes = values.number(name, value)
    if minutes <= 0:
        raise InputError(f"{name} = {minutes:g} leaves no time; give a positive number")
    return minutes


def _cluster_weight(name: str, value: object) -> float:
    q = values.number(name, value)
    if not 1 <= q <= MAX_Q:
        raise InputError(f"{name} = {q:.15g} is out of range; use 1 to {MAX_Q}")
    return int(q) if q.is_integer() else q


def _inches(name: str, value: object) -> float:
    inches = values.number(name, value)
    if not 3 <= inches <= 20:
        raise InputError(f"{name} = {inches:.15g} is out of range; give 3 to 20, in inches")
    return inches


def _folder_name(_: str, value: object) -> str:
    """A profile's name, which names a folder on any system."""
    name = str(value).strip() if isinstance(value, str | int | float) else ""
    stored = name.encode(sys.getfilesystemencoding(), "replace")  # ? for what it cannot hold
    is_plain = name.isprintable() and not set(stored) & set(b'/\\:*?"<>|')
    is_reserved = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|\..*|.*\.", name, re.I)
    if is_reserved or not is_plain or not 0 < len(stored) <= 200:
        raise InputError(
            f"name = {values.shown(value)} cannot name a folder; use letters, digits and dashes, "
            "or give a path as output_dir"
        )
    return unicodedata.normalize("NFC", name)


_CHECKS: dict[str, Callable[[str, object], object]] = {
    "lattice": lambda _, value: lattices.lattice(value),
    "p": values.share,
    "p_from": values.share,
    "p_to": values.share,
    "L": partial(values.integer, least=4, most=MAX_L),
    "ell": partial(values.integer, least=1, most=MAX_L // 2 - 1),
    "n": partial(values.integer, least=1, most=MAX_N),
    "index": partial(values.integer, least=0, most=2**32 - 1),
    "seed": partial(values.integer, least=0, most=2**64 - 1),
    "q": _cluster_weight,
    "cells": partial(values.integer, least=2, most=MAX_CELLS),
    "field": partial(values.choice, choices=(PHILOX, CHACHA20)),
    "eps": values.probability,
    "risk": values.probability,
    "bound": values.probability,
    "side": partial(values.choice, choices=("lower", "upper")),
    "r": values.probability,
    "width": values.probability,
    "lower": values.probability,
    "above": values.share,
    "price_share": values.probability,
    "store": _store,
    "shipped": values.flag,
    "workers": partial(values.integer, least=1, most=4096),
    "scheduler": lambda _, value: None if values.is_off(value) else value,
    "shard": _shard,
    "max_minutes": _minutes,
    "name": _folder_name,
    "project": values.path,
    "output_dir": values.path,
    "controls": values.flag,
    "captions": values.flag,
    "figure_width": _inches,
}
_IF_EMPTY = {"L": USUAL_L, "n": USUAL_N} | dict.fromkeys(("ell", "cells", "workers", "shard"))


def check(name: str, value: object) -> Any:
    """Read one argument as people type it, or raise an error that names it."""
    if name in _IF_EMPTY and values.is_none(value):
        return _IF_EMPTY[name]
    return _CHECKS[name](name, value)


def checked(typed: Mapping[str, object], any_density: bool = False) -> dict[str, Any]:
    """The arguments of a request on one lattice, each checked alone and then against the others."""
    found = {name: check(name, value) for name, value in typed.items()}
    lattice = found["lattice"]
    densities = [found[name] for name in ("p_from", "p", "p_to") if name in found]
    if densities != sorted(densities):
        raise InputError(f"p_from = {densities[0]:g} is above p_to = {densities[-1]:g}; swap them")
    if densities and not any_density:
        check_density(lattice, densities[-1])
    if "L" in found:
        found["L"] = size(lattice, typed["L"])
    if found.get("ell"):
        check_room(lattice, found.get("L", MAX_L), found["ell"])
    return found


def check_density(lattice: Lattice, p: float) -> None:
    """Refuse p unless both it and the multiple of 2^-32 that stands for it are below p_c."""
    if max(p, scaled(p) / SCALE) >= lattice.p_c:
        name = "the estimated p_c" if lattice.p_c_is_estimated else "p_c"
        raise InputError(
            f"p = {p:.10g} is not below {name} = {lattice.p_c:.6g} of the {lattice.noun}: r_c is 0 "
            "above p_c and 1 at p_c, with nothing to simulate; choose a smaller p"
        )


def check_room(lattice: Lattice, L: int, ell: int) -> None:
    if L - 2 * ell < MIN_SIDE:
        raise InputError(
            f"L = {L} has no room for the margin ell = {ell}; use a smaller margin, or "
            f"L = {valid_size(lattice, 2 * ell + MIN_SIDE)} or more"
        )


def check_count(n: int, eps: float, bound: float, sides: int = 2) -> None:
    """Refuse an n that is too small for the error eps, which the sides share."""
    least = inference.least_n(eps / sides, bound)
    if n < least:
        way_out = (
            f"use n = {least} or more"
            if least <= MAX_N
            else "no allowed n is enough, so use a smaller bound"
        )
        raise InputError(f"n = {n} is too small for eps = {eps:g} and bound = {bound}; {way_out}")


def size(lattice: Lattice, typed: object) -> int:
    """L, rounded up to the lattice's period."""
    if values.is_none(typed):
        return valid_size(lattice, USUAL_L)
    L = check("L", typed)
    valid = valid_size(lattice, L)
    if valid != L:
        reason = f"a multiple of {lattice.period}, the period of the {lattice.noun}"
        warnings.warn(f"L = {L} is rounded up to {valid}, {reason}", SizeWarning, stacklevel=2)
    return valid


def valid_size(drawing: Drawing, least: int) -> int:
    return least + -least % drawing.period
