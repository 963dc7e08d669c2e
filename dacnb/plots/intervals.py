"""Intervals for r_c: against p, and as they arise from their samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dacnb.plots.layout import title
from dacnb.plots.style import BLACK_PATH, BLUE, GREY, PALE, RED, WHITE_PATH
from dacnb.presentation.colours import tint
from dacnb.results import Curve, Guarantee, Interval


def critical_curve(ax: Axes, curve: Sequence[Interval], published: Sequence[Interval] = ()) -> Axes:
    """Draw one panel of the paper's main figure: intervals and estimates against p.

    The lines r = 1/2 and p = p_c mark the point at which the curve is conjectured to end.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    curve : Curve
        The intervals of one lattice.
    published : sequence, optional
        Published intervals, which are drawn in grey underneath.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> ours, theirs = dacnb.load("paper", "square"), dacnb.load("published", "square")
    >>> ax = dacnb.plots.critical_curve(ax, ours, theirs)
    """
    if published:
        p, lower, upper = np.transpose([(ci.p, ci.lower, ci.upper) for ci in published])
        ax.vlines(p, lower, upper, color=PALE, lw=5, label="published interval, cut at 1/2")
    Curve(curve).plot(ax, color=BLUE, label=Guarantee.of_each(curve).noun("interval"))
    p, estimate = np.transpose(sorted((ci.p, ci.estimate) for ci in curve))
    line = "--" if len(curve) > 2 else "."
    ax.plot(p, estimate, line, color=RED, lw=1, label="estimate, not rigorous")

    lattice = curve[0].graph
    ax.axhline(0.5, color=GREY, lw=0.6, zorder=0)
    ax.axvline(lattice.p_c, color=GREY, lw=0.8, ls=":")
    label = "$p_c$, estimated " if lattice.p_c_is_estimated else "$p_c$ "
    ax.text(lattice.p_c, 0.95, label, ha="right", transform=ax.get_xaxis_transform())
    ax.set_title(title(lattice))
    return ax


def order_statistics(ax: Axes, ci: Interval) -> Axes:
    """Draw how many samples succeed at each level, and where that count reaches the rank m.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    ci : Interval
        An interval from a fixed number of samples. Those of vertical boxes are drawn dotted.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> ax = dacnb.plots.order_statistics(ax, dacnb.interval("square", 0.1, L=64))
    """
    for samples, line, boxes in ((ci.samples, "-", ""), (ci.vertical, ":", ", vertical boxes")):
        if samples is None:
            continue
        black = np.sort(samples.black[~samples.escaped])
        white = np.sort(samples.white[~samples.escaped])[::-1]
        counts = np.r_[: len(black) + 1, len(black)]
        style: dict[str, Any] = {"where": "post", "ls": line}
        ax.step(np.r_[0, black, 1], counts, color=BLACK_PATH, label=f"black{boxes}", **style)
        ax.step(np.r_[1, white, 0], counts, color=WHITE_PATH, label=f"white{boxes}", **style)
    ax.axhline(ci.m, color=GREY, lw=0.8, ls="--", label=f"$m$ = {ci.m}")
    ax.axvspan(ci.lower, ci.upper, color=tint(PALE, 0.6), lw=0, label=ci.guarantee.noun("interval"))
    # Beyond the first and the last threshold, both curves are flat.
    first, last = min(ci.lower, ci.samples.white.min()), max(ci.upper, ci.samples.black.max())
    shown = max(0, first - 0.01), min(1, last + 0.01)
    ax.set(xlabel="$r$", ylabel="successful samples", xlim=shown, ylim=(0, 1.03 * ci.n))
    return ax
