"""What a row of intervals says about the curve. K of them hold with confidence 1 - K eps."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np

from dacnb.box import SCALE, scaled


class Bounds(Protocol):
    """An interval for r_c(p)."""

    @property
    def p(self) -> float: ...
    @property
    def lower(self) -> float: ...
    @property
    def upper(self) -> float: ...


class Bend(NamedTuple):
    """Three points that no line passes through."""

    points: tuple[float, float, float]
    gap: float
    """How far the middle interval lies above (positive) or below all chords of the other two."""


def simulated(p: float) -> Fraction:
    """The multiple of 2^-32 that stands for p."""
    return Fraction(scaled(p), SCALE)


def decreases(curve: Sequence[Bounds]) -> dict[float, float]:
    """For each p, the first later point whose interval lies wholly lower, if there is one."""
    first_lower: dict[float, float] = {}
    for left, right in itertools.combinations(sorted(curve, key=lambda ci: ci.p), 2):
        if right.upper < left.lower:
            first_lower.setdefault(left.p, right.p)
    return first_lower


def above_half(curve: Sequence[Bounds]) -> list[float]:
    return sorted(ci.p for ci in curve if ci.lower > 0.5)


def bend(curve: Sequence[Bounds]) -> Bend | None:
    """The clearest proof that the curve is not affine, or None if a line fits every interval."""
    ordered = sorted(curve, key=lambda ci: ci.p)
    exact = [(simulated(ci.p), Fraction(ci.lower), Fraction(ci.upper)) for ci in ordered]
    rough = np.array(exact, float).T
    bends = []
    for middle in range(1, len(ordered) - 1):
        # Floats pick the best partners of each point, and exact fractions decide.
        gaps = _gap(rough[:, :middle, None], rough[:, middle], rough[:, None, middle + 1 :])
        left, beyond = divmod(int(np.abs(gaps).argmax()), gaps.shape[1])
        right = middle + 1 + beyond
        if gap := _gap(exact[left], exact[middle], exact[right]):
            bends.append(Bend((ordered[left].p, ordered[middle].p, ordered[right].p), float(gap)))
    return max(bends, key=lambda bend: abs(bend.gap), default=None)


def _gap(left: Any, middle: Any, right: Any) -> Any:
    """`Bend.gap` of three points (p, lower, upper), or 0 if a chord meets the middle one."""
    left_p, left_lower, left_upper = left
    p, lower, upper = middle
    right_p, right_lower, right_upper = right
    share = (p - left_p) / (right_p - left_p)
    lowest_chord = (1 - share) * left_lower + share * right_lower
    highest_chord = (1 - share) * left_upper + share * right_upper
    return np.maximum(lower - highest_chord, 0) + np.minimum(upper - lowest_chord, 0)


def chord(p: float, at_zero: float) -> Fraction:
    """Return the exact height at p of the line from (0, at_zero) to (1/2, 1/2)."""
    return (1 - 2 * simulated(p)) * Fraction(at_zero) + simulated(p)
