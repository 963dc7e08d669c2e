"""The one validation behind Python, the command line, profiles and papermill."""

import itertools
import math
import re
import sys
import unicodedata
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from dacnb import inference
from dacnb.errors import InputError, SizeWarning
from dacnb.lattices import SCALE, Drawing, Lattice, shortest
from dacnb.params import values
from dacnb.params.lattices import lattice

MAX_L = 1_000_000
MAX_N = 1_000_000
USUAL_N = 400
MIN_SIDE = 2
"""S needs two distinct sides to cross between."""


class Question(NamedTuple):
    """What is asked about one point, checked. Without `ell`, the margin is to be calibrated."""

    on: Lattice
    P: int
    L: int
    n: int
    eps: float
    ell: int | None
    risk: float
    bound: float
    seed: int
    kind: str = "thresholds"
    """Or the side of a one-sided test at `level`."""
    level: int = 0
    width: float = 0
    """If there is one, the method is sequential, and L and n are 0."""
    lower: float | None = None
    """With a width: the lower end to bet on, in place of the pilot's choice."""

    @classmethod
    def of(cls, name: Any, p: Any, side: Any = None, r: Any = None, **typed: Any) -> "Question":
        on = lattice(name)
        P, start = density(on, p), seed(typed["seed"])
        eps, risk, bound = (values.probability(key, typed[key]) for key in ("eps", "risk", "bound"))
        given = {key for key, value in typed.items() if not values.is_none(value)}
        if "width" in given:
            if clash := sorted(given & {"L", "n"}):
                raise InputError(
                    f"a width chooses L and n itself; give width or {clash[0]}, not both"
                )
            count(MAX_N, eps, bound)
            L, n, width = 0, 0, values.probability("width", typed["width"])
        else:
            L, width = size(on, typed["L"]), 0
            n = count(typed["n"] if "n" in given else USUAL_N, eps, bound, sides=1 if side else 2)
        margin = ell(on, L or MAX_L, typed["ell"]) if "ell" in given else None
        asked = cls(on, P, L, n, eps, margin, risk, bound, start, width=width)
        return asked._replace(kind=side, level=level(side, r)) if side else asked


def density(on: Lattice, value: Any) -> int:
    """P, the numerator of the multiple of 2^-32 nearest to p."""
    p = values.number("p", value)
    if not 0 <= p <= 1:
        raise InputError(f"p = {p:g} is not a probability; use 0 <= p < {on.p_c:.6g}")
    # A typed p_c may be wrong, and clusters above the true one would never end.
    found = on.orientations[0].p_c
    p_c = found if on.p_c > found + 0.01 else on.p_c
    if p >= p_c or round(p * SCALE) >= p_c * SCALE:
        known = "p_c" if p_c == on.p_c and not on.p_c_is_estimated else "the estimated p_c"
        raise InputError(
            f"p = {p:.10g} is not below {known} = {p_c:.6g} of the {on.name} lattice: r_c is 0 "
            "above p_c and 1 at p_c, with nothing to simulate; choose a smaller p"
        )
    return round(p * SCALE)


def densities(lattices: tuple[Lattice, ...], value: Any) -> tuple[float, ...]:
    """Sorted values of p, each valid on every lattice."""
    typed = [values.number("p_values", item) for item in values.items("p_values", value)]
    if any(a == 0 and b >= 1 and b.is_integer() for a, b in itertools.pairwise(typed)):
        raise InputError(
            f"p_values = {values.shown(value)} seems to have a decimal comma; write [0.1, 0.25]"
        )
    return tuple(map(shortest, sorted({density(on, p) for on in lattices for p in typed})))


def size(on: Lattice, value: Any) -> int:
    if values.is_none(value):
        return valid_size(on, 1000)
    L = values.integer("L", value, 4, MAX_L)
    if (valid := valid_size(on, L)) != L:
        reason = f"a multiple of {on.period}, the period of the {on.name} lattice"
        warnings.warn(f"L = {L} is rounded up to {valid}, {reason}", SizeWarning, stacklevel=2)
    return valid


def valid_size(on: Drawing, least: int) -> int:
    return least + -least % on.period


def ell(on: Lattice, L: int, value: Any) -> int:
    margin = values.integer("ell", value, 1, MAX_L // 2 - on.period)
    if L - 2 * margin < MIN_SIDE:
        raise InputError(
            f"L = {L} has no room for the margin ell = {margin}; use a smaller margin, or "
            f"L = {valid_size(on, 2 * margin + MIN_SIDE)} or more"
        )
    return margin


def count(value: Any, eps: float, bound: float, sides: int = 2) -> int:
    """n, if so many samples can reach the error eps, shared between the sides."""
    n = values.integer("n", value, 1, MAX_N)
    if n < (least := inference.least_n(eps / sides, bound)):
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
    reserved = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|\..*|.*\."
    stored = name.encode(sys.getfilesystemencoding(), "replace")  # ? for what it cannot hold
    plain = name.isprintable() and not set(stored) & set(b'/\\:*?"<>|')
    if not (plain and 0 < len(stored) <= 200) or re.fullmatch(reserved, name, re.I):
        raise InputError(
            f"name = {values.shown(value)} cannot name a folder; use letters, digits and dashes"
        )
    return unicodedata.normalize("NFC", name)
