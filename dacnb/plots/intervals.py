"""Intervals for r_c against p."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dacnb.inference.results import Interval
from dacnb.plots.style import BLUE, GREY, PALE, RED, title


def bars(ax: Axes, curve: Sequence[Interval], unit: float = 1, less: Any = 0, **style: Any) -> Axes:
    """Bars from end to end, through the estimates. p counts in `unit`, and `less` is subtracted."""
    rows = [(ci.p, ci.lower, ci.upper, ci.estimate) for ci in curve]
    p, lower, upper, estimate = np.reshape(rows, (-1, 4)).T
    ends = np.sort([lower, upper], axis=0)
    within = estimate.clip(*ends)
    defaults: dict[str, Any] = {"capsize": 2} | (
        {} if {"ls", "linestyle", "fmt"} & style.keys() else {"ls": "none"}
    )
    ax.errorbar(p / unit, within - less, np.abs(ends - within), **defaults | style)
    ax.set_xlabel(ax.get_xlabel() or "$p$")
    ax.set_ylabel(ax.get_ylabel() or "$r_c(p)$")
    return ax


def critical_curve(ax: Axes, curve: Sequence[Interval], published: Sequence[Any] = ()) -> Axes:
    """The paper's figure: intervals and estimates, over any published intervals."""
    _underlay(ax, published, np.zeros_like)
    bars(ax, curve, color=BLUE, label=curve[0].guarantee.noun("interval"))
    p, estimate = np.array([(ci.p, ci.estimate) for ci in curve]).T
    style = "--" if len(curve) > 2 else "."
    ax.plot(p, estimate, style, color=RED, lw=1, label="estimate, not rigorous")
    return _frame(ax, curve[0].on)


def residuals(
    ax: Axes, curve: Sequence[Interval], published: Sequence[Any], smooth: Callable
) -> Axes:
    """The same intervals, less a smooth function of p."""
    _underlay(ax, published, smooth)
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set_ylabel("$r$ − polynomial")
    return bars(ax, curve, less=smooth(np.array([ci.p for ci in curve])), color=BLUE)


def scaled_curve(ax: Axes, curve: Sequence[Interval]) -> Axes:
    """Against p / p_c, with the lattice's name where its curve starts."""
    on, start = curve[0].on, curve[0].estimate
    bars(ax, curve, unit=on.p_c, ls="-", lw=0.8, capsize=1.5)
    colour = ax.containers[-1][0].get_color()
    # Curves come from the top down, and a name gives way to the one before.
    height = min([start, *(text.get_position()[1] - 0.009 for text in ax.texts)])
    ax.text(-0.03, height, on.name, color=colour, size=7.5, ha="right", va="center")
    ax.plot(1, 0.5, "*", color="black", ms=8, label="the conjectured limit")
    ax.set(xlabel="$p / p_c$", xlim=(-0.55, 1.04), xticks=np.linspace(0, 1, 6))
    ax.spines["bottom"].set_bounds(0, 1)
    return ax


def _underlay(ax: Axes, published: Sequence[Any], less: Callable) -> None:
    if published:
        p, *ends = np.array([(each.p, each.lower, each.upper) for each in published]).T
        ax.vlines(p, *(ends - less(p)), color=PALE, lw=5, label="published interval, cut at 1/2")


def _frame(ax: Axes, lattice: Any) -> Axes:
    """The lines r = 1/2 and p = p_c, which the curve is conjectured to end on."""
    ax.axhline(0.5, color=GREY, lw=0.6, zorder=0)
    ax.axvline(lattice.p_c, color=GREY, lw=0.8, ls=":")
    label = "$p_c$" + ", estimated" * lattice.p_c_is_estimated
    ax.annotate(label, (lattice.p_c, 0.95), xycoords=("data", "axes fraction"), ha="right",
                xytext=(-3, 0), textcoords="offset points")  # fmt: skip
    ax.set_title(title(lattice))
    return ax
