"""The two figures of the released notebook 6."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from dacnb.compat import pilot
from dacnb.inference import shape
from dacnb.plots import BLUE, GREY, PALE, RED
from dacnb.presentation.wording import down, up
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

    chord = f"the chord from $(0, {down(at_zero, 6)})$ to $(1/2, 1/2)$"
    _affine_region(ax, "where an affine $r_c$ would lie", chord)
    estimates = [height(p, point.estimate) for p, point in points.items()]
    errors = [2 * _UNIT * point.stderr for point in points.values()]
    ax.errorbar(
        list(points),
        estimates,
        errors,
        fmt=".",
        color=GREY,
        label="pilot ± 2 standard errors, not rigorous",
    )
    for each in filter(None, verdicts):
        y, is_lower = height(each.p, each.r), each.side == "lower"
        _bound(ax, each.p, y, 0.25 if is_lower else -0.25)
        relation = r"\geq" if is_lower else r"\leq"
        text = f"$r_c({each.p:g}) {relation} {(down if is_lower else up)(each.r, 6)}$"
        ax.text(each.p + 0.012, y - 0.15, text, color=BLUE if is_lower else RED, va="center")
        if not is_lower:
            _close_up(ax.inset_axes((0.17, 0.08, 0.3, 0.3)), each.p, y)
    ax.set(xlabel="$p$", ylabel=_LABEL, xlim=(-0.02, 0.5), ylim=(-1.7, 0.8))
    return ax


def _affine_region(ax: Axes, label: str | None = None, chord: str | None = None) -> None:
    ax.axhspan(0, 1e4, color=PALE, alpha=0.5, lw=0, label=label)
    ax.axhline(0, color=GREY, lw=0.6, label=chord)


def _bound(ax: Axes, p: float, y: float, length: float) -> None:
    """A bar, and an arrow to the side on which r_c lies."""
    colour = BLUE if length > 0 else RED
    ax.plot(p, y, "_", color=colour, ms=16, mew=2)
    arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "lw": 1.5}
    ax.annotate("", (p, y + length), (p, y), arrowprops=arrow)


def _close_up(ax: Axes, p: float, y: float) -> None:
    _affine_region(ax)
    y *= 1e3
    _bound(ax, p, y, -1.5 * abs(y))
    ax.set(ylim=(-3 * abs(y), 2 * abs(y)), xticks=[p])
    ax.set_ylabel(r"($r$ − chord) $\times 10^6$", size=7)
    ax.set_title("close-up of the upper bound", size=8)
    ax.tick_params(labelsize=7)
