"""Critical curves, and how they compare with the published ones."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from dacnb.comparison import Pair
from dacnb.lattices import LATTICES
from dacnb.plots import BLUE, GREY, PALE, RED, title
from dacnb.results import Interval


def critical_curve(ax: Axes, curve: Sequence[Interval], published: Sequence[Pair] = ()) -> Axes:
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


def widths(ax: Axes, pairs: Sequence[Pair], other_rank: int | None = None) -> Axes:
    p, ours = [pair.ours.p for pair in pairs], pairs[0].ours
    ax.plot(p, [pair.width_ratio() for pair in pairs], "o", color=BLUE, label=f"$m$ = {ours.m}")
    if other_rank:
        ratios = [pair.width_ratio(other_rank) for pair in pairs]
        ax.plot(p, ratios, "s", color=RED, mfc="none", label=f"$m$ = {other_rank}, as printed")
    ax.axhline(1, color=GREY, lw=0.6)
    ax.set(ylabel="width, ours / published", title=title(LATTICES[ours.lattice]))
    return ax


def shifts(ax: Axes, pairs: Sequence[Pair]) -> Axes:
    p, shift, stderr = np.array([(x.ours.p, x.shift, x.ours.stderr) for x in pairs]).T
    ax.errorbar(p, 1e3 * shift, 2e3 * stderr, fmt=".", color=GREY, label="± 2 standard errors")
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set(xlabel="$p$", ylabel=r"(estimate − theirs) $\times 10^3$")
    return ax
