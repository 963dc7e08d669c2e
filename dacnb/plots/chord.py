"""The open question: r_c on Z^2, measured from the chord that an affine curve cannot go below."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from dacnb import pilot, shape
from dacnb.plots import BLUE, GREY, PALE, RED
from dacnb.results import Verdict

_UNIT = 1e3
_LABEL = r"($r$ − chord) $\times 10^3$"


def pilot_distances(ax: Axes, points: Mapping[float, pilot.Point], shift: float = 0) -> Axes:
    """With two standard errors. `shift` moves the points sideways, to tell two series apart."""
    below, error = _UNIT * np.array([pilot.below_chord(x, points[0]) for x in points.values()]).T
    p, label = np.array(list(points)) + shift, f"$L$ = {points[0].run.L}"
    ax.errorbar(p, -below, 2 * error, fmt="o", capsize=2, label=label)
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set(xlabel="$p$", ylabel=_LABEL, xlim=(-0.02, 0.5))
    return ax


def verdict(ax: Axes, points: Mapping[float, pilot.Point], verdicts: Sequence[Verdict]) -> Axes:
    """Heights count from the chord through the tested level at p = 0."""
    at_zero = next(each.r for each in verdicts if each.side == "lower")

    def height(p: float, r: float) -> float:
        return _UNIT * (r - float(shape.chord(p, at_zero)))

    ax.axhspan(0, 0.8, color=PALE, alpha=0.5, lw=0, label="where an affine $r_c$ would lie")
    ax.axhline(0, color=GREY, lw=0.6)
    estimates = [height(p, point.estimate) for p, point in points.items()]
    errors = [2 * _UNIT * point.stderr for point in points.values()]
    ax.errorbar(list(points), estimates, errors, fmt=".", color=GREY, label="pilot, not rigorous")
    for each in (each for each in verdicts if each.passed):
        colour, sign = (BLUE, 1) if each.side == "lower" else (RED, -1)
        y, relation = height(each.p, each.r), r"\geq" if sign > 0 else r"\leq"
        ax.plot(each.p, y, "_", color=colour, ms=16, mew=2)
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "lw": 1.5}
        ax.annotate("", (each.p, y + 0.25 * sign), (each.p, y), arrowprops=arrow)
        text = f"$r_c({each.p:g}) {relation} {each.r:.6f}$"
        ax.text(each.p + 0.012, y - 0.15, text, color=colour, va="center")
    ax.set(xlabel="$p$", ylabel=_LABEL, xlim=(-0.02, 0.5), ylim=(None, 0.8))
    return ax
