"""What a row of intervals says about the curve. K intervals hold together at level 1 - K eps."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dacnb.inference.results import Interval
from dacnb.lattices import SCALE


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
    ordered = sorted(curve, key=lambda ci: ci.p)
    rows = [(simulated(ci.p), Fraction(ci.lower), Fraction(ci.upper)) for ci in ordered]
    rough, best = np.array(rows, float).T, None
    for j in range(1, len(rows) - 1):
        # Floats pick the best partners of each point, and exact fractions decide.
        gaps = np.abs(_gap(rough[:, :j, None], rough[:, j], rough[:, None, j + 1 :]))
        i, k = divmod(int(gaps.argmax()), gaps.shape[1])
        gap = _gap(rows[i], rows[j], rows[j + 1 + k])
        if abs(gap) > abs(best.gap if best else 0):
            best = Bend((ordered[i].p, ordered[j].p, ordered[j + 1 + k].p), float(gap))
    return best


def _gap(left: Any, middle: Any, right: Any) -> Any:
    """Each point is (p, lower, upper)."""
    t = (middle[0] - left[0]) / (right[0] - left[0])
    lowest, highest = ((1 - t) * left[end] + t * right[end] for end in (1, 2))
    return np.maximum(middle[1] - highest, 0) + np.minimum(middle[2] - lowest, 0)


def chord(p: float, at_zero: float) -> Fraction:
    """At p, the line from (0, at_zero) to (1/2, 1/2), exactly."""
    return (1 - 2 * simulated(p)) * Fraction(at_zero) + simulated(p)
