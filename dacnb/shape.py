"""What a row of intervals says about the curve. K intervals hold together at level 1 - K eps."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from dacnb.box import SCALE
from dacnb.results import Interval


class Bend(NamedTuple):
    """Three points that no line passes through."""

    points: tuple[float, float, float]
    gap: float
    """How far the middle interval lies above (positive) or below all chords of the other two."""


def simulated(p: float) -> Fraction:
    return Fraction(round(p * SCALE), SCALE)


def decreases(curve: Sequence[Interval]) -> dict[float, float]:
    """For each p, the first later point whose interval lies wholly lower, if there is one."""
    found: dict[float, float] = {}
    for left, right in itertools.combinations(sorted(curve, key=lambda ci: ci.p), 2):
        if right.upper < left.lower:
            found.setdefault(left.p, right.p)
    return found


def above_half(curve: Sequence[Interval]) -> list[float]:
    return sorted(ci.p for ci in curve if ci.lower > 0.5)


def bend(curve: Sequence[Interval]) -> Bend | None:
    """The clearest proof that the curve is not affine, or None if a line fits every interval."""
    best = None
    for left, middle, right in itertools.combinations(sorted(curve, key=lambda ci: ci.p), 3):
        t = (simulated(middle.p) - simulated(left.p)) / (simulated(right.p) - simulated(left.p))
        highest = (1 - t) * Fraction(left.upper) + t * Fraction(right.upper)
        lowest = (1 - t) * Fraction(left.lower) + t * Fraction(right.lower)
        above, below = Fraction(middle.lower) - highest, Fraction(middle.upper) - lowest
        gap = above if above > 0 else below if below < 0 else Fraction(0)
        if abs(gap) > abs(best.gap if best else 0):
            best = Bend((left.p, middle.p, right.p), float(gap))
    return best


def chord(p: float, at_zero: float) -> Fraction:
    """At p, the line from (0, at_zero) to (1/2, 1/2), exactly."""
    return (1 - 2 * simulated(p)) * Fraction(at_zero) + simulated(p)
