"""Critical curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dacnb.inference.results import Interval
from dacnb.lattices import LATTICES
from dacnb.plots import BLUE, GREY, PALE, RED, title


def critical_curve(ax: Axes, curve: Sequence[Interval], published: Sequence[Any] = ()) -> Axes:
    lattice = LATTICES[curve[0].lattice]
    p, lower, upper, estimate = np.array([(c.p, c.lower, c.upper, c.estimate) for c in curve]).T
    if published:
        theirs = np.array([(pair.ours.p, pair.lower, pair.upper) for pair in published]).T
        ax.vlines(*theirs, color=PALE, lw=5, label="published interval, cut at 1/2")
    spread = (upper - lower) / 2
    ax.errorbar(
        p, lower + spread, spread, fmt="none", color=BLUE, capsize=2, label="confidence interval"
    )
    style = "--" if len(curve) > 1 else "."
    ax.plot(p, estimate, style, color=RED, lw=1, label="estimate, not rigorous")
    ax.axhline(0.5, color=GREY, lw=0.6, zorder=0)
    ax.axvline(lattice.p_c, color=GREY, lw=0.8, ls=":")
    ax.annotate("$p_c$", (lattice.p_c, 0.95), xycoords=("data", "axes fraction"), ha="left",
                xytext=(3, 0), textcoords="offset points")  # fmt: skip
    ax.set(xlabel="$p$", ylabel="$r_c(p)$", title=title(lattice))
    return ax
