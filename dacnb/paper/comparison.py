"""Our intervals and margins beside the published ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from dacnb import inference
from dacnb.inference.results import Interval
from dacnb.lattices import Lattice
from dacnb.paper import published
from dacnb.plots import BLUE, GREY, RED, title


class Pair(NamedTuple):
    ours: Interval
    lower: float
    upper: float
    dashed: float

    @property
    def p(self) -> float:
        return self.ours.p

    @property
    def overlap(self) -> bool:
        return self.ours.lower <= self.upper and self.lower <= self.ours.upper

    def width_ratio(self, m: int | None = None) -> float:
        """Our width, at our rank or at m, over theirs. Ours is clipped at 1/2 as theirs is."""
        lower, upper = (
            inference.ends(self.ours.samples, m) if m else (self.ours.lower, self.ours.upper)
        )
        return (upper - max(lower, 0.5)) / (self.upper - self.lower)

    @property
    def shift(self) -> float:
        """Our estimate less their dashed line."""
        return self.ours.estimate - self.dashed


def pairs(intervals: Sequence[Interval]) -> list[Pair]:
    """One for each point that the paper has too."""
    theirs = published.intervals()
    return [Pair(ci, **theirs[ci.on.key, ci.p]) for ci in intervals if (ci.on.key, ci.p) in theirs]


def printed_margins(ax: Axes, lattice: Lattice) -> Axes:
    rows = [(p, ell) for (on, p), (_, ell) in published.parameters().items() if on == lattice.key]
    if rows:
        ax.semilogy(*zip(*rows, strict=True), "o", color=GREY, mfc="none", ms=5, label="printed")
    return ax


def widths(ax: Axes, pairs: Sequence[Pair], other_rank: int | None = None) -> Axes:
    p, ours = [pair.ours.p for pair in pairs], pairs[0].ours
    ax.plot(p, [pair.width_ratio() for pair in pairs], "o", color=BLUE, label=f"$m$ = {ours.m}")
    if other_rank:
        ratios = [pair.width_ratio(other_rank) for pair in pairs]
        ax.plot(p, ratios, "s", color=RED, mfc="none", label=f"$m$ = {other_rank}, as printed")
    ax.axhline(1, color=GREY, lw=0.6)
    ax.set(ylabel="width, ours / published", title=title(ours.on))
    return ax


def shifts(ax: Axes, pairs: Sequence[Pair]) -> Axes:
    p, shift, stderr = np.array([(x.ours.p, x.shift, x.ours.stderr) for x in pairs]).T
    ax.errorbar(p, 1e3 * shift, 2e3 * stderr, fmt=".", color=GREY, label="± 2 standard errors")
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set(xlabel="$p$", ylabel=r"(estimate − theirs) $\times 10^3$")
    return ax
