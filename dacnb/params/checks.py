"""The one validation behind Python, the command line, profiles and papermill."""

import itertools
import math
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dacnb import inference
from dacnb.errors import InputError, SizeWarning
from dacnb.lattices import SCALE, Drawing, Lattice, shortest
from dacnb.params import values

MAX_L = 1_000_000
MAX_N = 1_000_000
USUAL_L, USUAL_N = 1000, 400
USUAL_EPS, USUAL_RISK = 1e-6, 1e-3
MIN_SIDE = 2
"""S needs two distinct sides to cross between."""


def density(lattice: Lattice, value: Any) -> int:
    """P, the numerator of the multiple of 2^-32 nearest to p, which must be below p_c."""
    p = values.number("p", value)
    if not 0 <= p <= 1:
        raise InputError(f"p = {p:g} is not a probability; use 0 <= p < {lattice.p_c:.6g}")
    p_c = lattice.p_c
    P = round(p * SCALE)
    if p >= p_c or p_c * SCALE <= P:
        name = "the estimated p_c" if lattice.p_c_is_estimated else "p_c"
        raise InputError(
            f"p = {p:.10g} is not below {name} = {p_c:.6g} of the {lattice.noun}: r_c is 0 "
            "above p_c and 1 at p_c, with nothing to simulate; choose a smaller p"
        )
    return P


def strip(lattice: Lattice, p_from: Any, p_to: Any) -> tuple[float, float]:
    """The two ends of a range of densities, which must stay below p_c."""
    first, last = values.number("p_from", p_from), values.number("p_to", p_to)
    if first > last:
        raise InputError(f"p_from = {first:g} is above p_to = {last:g}; swap them")
    density(lattice, first)
    density(lattice, last)
    return first, last


def densities(lattices: Iterable[Lattice], value: Any) -> tuple[float, ...]:
    """Sorted values of p, each valid on every lattice."""
    typed = [values.number("p_values", item) for item in values.items("p_values", value)]
    for before, after in itertools.pairwise(typed):
        if before == 0 and after >= 1 and after.is_integer():
            raise InputError(
                f"p_values = {values.shown(value)} seems to have a decimal comma; write [0.1, 0.25]"
            )
    numerators = {density(lattice, p) for lattice in lattices for p in typed}
    return tuple(map(shortest, sorted(numerators)))


def size(lattice: Lattice, value: Any) -> int:
    """L, rounded up to the lattice's period."""
    if values.is_none(value):
        return valid_size(lattice, USUAL_L)
    L = values.integer("L", value, 4, MAX_L)
    valid = valid_size(lattice, L)
    if valid != L:
        reason = f"a multiple of {lattice.period}, the period of the {lattice.noun}"
        warnings.warn(f"L = {L} is rounded up to {valid}, {reason}", SizeWarning, stacklevel=2)
    return valid


def valid_size(drawing: Drawing, least: int) -> int:
    return least + -least % drawing.period


def ell(lattice: Lattice, L: int, value: Any) -> int:
    margin = values.integer("ell", value, 1, MAX_L // 2 - lattice.period)
    if L - 2 * margin < MIN_SIDE:
        raise InputError(
            f"L = {L} has no room for the margin ell = {margin}; use a smaller margin, or "
            f"L = {valid_size(lattice, 2 * margin + MIN_SIDE)} or more"
        )
    return margin


def index(value: Any) -> int:
    return values.integer("index", value, 0, 2**32 - 1)


def count(value: Any, eps: float, bound: float, sides: int = 2) -> int:
    """n, if so many samples can reach the error eps, shared between the sides."""
    n = values.integer("n", value, 1, MAX_N)
    least = inference.least_n(eps / sides, bound)
    if n < least:
        way_out = f"use n = {least} or more" if least <= MAX_N else "so is any n: lower the bound"
        raise InputError(f"n = {n} is too small for eps = {eps:g} and bound = {bound}; {way_out}")
    return n


def seed(value: Any) -> int:
    return values.integer("seed", value, 0, 2**64 - 1)


def workers(value: Any) -> int | None:
    return None if values.is_none(value) else values.integer("workers", value, 1, 4096)


def store(value: Any) -> Path | None:
    """A folder; or a no for none, and a yes for the usual one."""
    if isinstance(value, str | bool) and str(value).strip().lower() in ("true", "yes", "on"):
        return Path("store")
    return None if values.is_off(value) else values.path("store", value)


def level(side: str, value: Any) -> int:
    """K, rounded so that the claim about K / 2^32 implies the claim about r."""
    if side not in ("lower", "upper"):
        raise InputError(f"side = {values.shown(side)} is unknown; write lower or upper")
    r = values.probability("r", value)
    return math.floor(r * SCALE) if side == "upper" else math.ceil(r * SCALE)


def shard(value: Any) -> tuple[int, int]:
    parts = str(value).split("/")
    if len(parts) != 2:
        raise InputError(f"shard = {values.shown(value)} is not i/k; write 1/4 for the first of 4")
    shares = values.integer("the shard's k", parts[1], 1, MAX_N)
    return values.integer("the shard's i", parts[0], 1, shares), shares


def folder_name(value: Any) -> str:
    """A profile's name, which names a folder on any system."""
    name = str(value).strip() if isinstance(value, str | int | float) else ""
    stored = name.encode(sys.getfilesystemencoding(), "replace")  # ? for what it cannot hold
    is_plain = name.isprintable() and not set(stored) & set(b'/\\:*?"<>|')
    is_reserved = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|\..*|.*\.", name, re.I)
    if is_reserved or not is_plain or not 0 < len(stored) <= 200:
        raise InputError(
            f"name = {values.shown(value)} cannot name a folder; use letters, digits and dashes"
        )
    return unicodedata.normalize("NFC", name)
