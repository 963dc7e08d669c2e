"""How r_c, the scatter and the price of a strip vary with p. None of it is rigorous.

A strip needs a level that lies further out than a single p does, by its *price* times its length.
Pilots at a few *anchors* measure all three numbers, and interpolation gives them in between.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dacnb.box import SCALE, scaled
from dacnb.inference.scatter import Scatter
from dacnb.lattices import Drawing
from dacnb.methods import sizes
from dacnb.methods.steps import Need, Phase, Steps
from dacnb.run import Run, Work, combined

GAP_RATIO = 1.3
"""From one anchor to the next, the distance to p_c shrinks by this factor at most."""


class Anchor(NamedTuple):
    p: float
    scatter: Scatter
    price: float


def anchor_densities(lattice: Drawing, p_from: float, p_to: float) -> list[float]:
    """Choose both ends of the range and some p between them, closer together near p_c."""
    p_c = lattice.orientations[0].p_c
    first_gap, last_gap = p_c - p_from, p_c - p_to
    steps = max(2, math.ceil(math.log(first_gap / last_gap) / math.log(GAP_RATIO)))
    inner = p_c - np.geomspace(first_gap, last_gap, steps + 1)[1:-1]
    # Pilots that are very close together would measure nothing but each other's noise.
    spaced = {round(float(p), 3) for p in inner}
    return sorted({p_from, p_to} | {p for p in spaced if p_from + 1e-3 < p < p_to - 1e-3})


def usual_price(lattice: Drawing, p: float) -> float:
    """A fit to the square and hexagonal lattices, which serves until it has been measured."""
    p_c = lattice.orientations[0].p_c
    return (0.22 + 0.45 * p / p_c) / (p_c - p)


def measure_anchor(pilot_run: Run, p: float, later: Work) -> Steps[Anchor]:
    """A pilot at p, and then walks on a strip round p in boxes of the same size.

    The walks have a level at which about half of them should succeed. The pilot tells at which
    level as many boxes succeed at the single p, and the difference is what the strip costs.
    """
    scatter, samples = yield from sizes.run_pilot(pilot_run, sizes.PILOT_N, Phase.PILOT, later)
    lattice = pilot_run.drawing
    guess = usual_price(lattice, p)
    deviation = scatter.scale / pilot_run.box.s**0.75
    length = float(f"{min(2 * deviation / guess, (lattice.p_c - p) / 4):.1e}")
    start = max(0, p - length / 2)
    # The bets count their seeds upward, so this one is never theirs.
    strip = pilot_run.on_strip(start, start + length)._replace(seed=(pilot_run.seed - 1) % 2**64)

    def walk(side: str, r: float) -> Run:
        return strip._replace(kind=side, level=scaled(np.clip(round(r, 5), 1e-5, 1 - 1e-5)))

    upper = walk("upper", float(np.median(samples.black)) + guess * length)
    lower = walk("lower", float(np.median(samples.white)) - guess * length)
    work = combined(*(run.in_each_orientation(sizes.PILOT_N) for run in (upper, lower)))
    records = yield Need(work, Phase.PILOT, later)

    def share(run: Run, crossings: tuple[int, int]) -> float:
        """Escapes are left aside, since the pilot's margin is thin."""
        found = [record[:2] == crossings for each in run.orientations for record in records[each]]
        return float(np.mean(found))

    above = upper.level / SCALE - np.quantile(samples.black, share(upper, (1, 1)))
    below = np.quantile(samples.white, 1 - share(lower, (0, 0))) - lower.level / SCALE
    return Anchor(p, scatter, price=max(float(above + below) / 2 / length, guess / 4))


@dataclass(frozen=True)
class Landscape:
    drawing: Drawing
    anchors: list[Anchor]

    @cached_property
    def _centre(self) -> Callable[[float], float]:
        from scipy.interpolate import CubicSpline

        densities = [anchor.p for anchor in self.anchors]
        centres = [anchor.scatter.centre for anchor in self.anchors]
        return CubicSpline(densities, centres) if len(centres) > 1 else lambda _: centres[0]

    def _power_law(self, p: float, values: list[float]) -> float:
        """Interpolate between two anchors, by a power of the distance to p_c."""
        p_c = self.drawing.orientations[0].p_c
        places = [-math.log(p_c - anchor.p) for anchor in self.anchors]
        return math.exp(np.interp(-math.log(p_c - p), places, np.log(values)))

    def scatter(self, p: float) -> Scatter:
        scale = self._power_law(p, [anchor.scatter.scale for anchor in self.anchors])
        return Scatter(float(self._centre(p)), scale)

    def price(self, p: float) -> float:
        return self._power_law(p, [anchor.price for anchor in self.anchors])
