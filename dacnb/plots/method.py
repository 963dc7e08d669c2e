"""The steps of the argument: blocks, thresholds, ranks and intervals."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle as Patch

from dacnb import inference
from dacnb.inference.results import Interval
from dacnb.lattices import Box, Floats
from dacnb.model import Configuration
from dacnb.model.blocks import Edge
from dacnb.plots import BLUE, GREY, ORANGE, PALE, RED, SKY


def partition(ax: Axes, box: Box, columns: int = 3, rows: int = 2) -> Axes:
    """Squares S, the strips H and V between them, and the corners that are left."""
    L, s, gap = box.L, box.s, 2 * box.ell
    pieces = (
        ("S", 0, 0, s, s, SKY),
        ("V", s, 0, gap, s, ORANGE),
        ("H", 0, s, s, gap, ORANGE),
        ("", s, s, gap, gap, PALE),
    )
    for i, j in itertools.product(range(columns), range(rows)):
        for name, x, y, width, height, colour in pieces:
            left, bottom = i * L + x, j * L + y
            ax.add_patch(Patch((left, bottom), width, height, fc=colour, ec="black", alpha=0.5))
            label = name and f"${name}_{{{i},{j}}}$"
            ax.text(left + width / 2, bottom + height / 2, label, ha="center", va="center")
    for start, length, label in ((0, s, "$s$"), (s, gap, r"$2\ell$"), (L, L, r"$L = s + 2\ell$")):
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (start, -L / 12), (start + length, -L / 12), arrowprops=arrow)
        ax.text(start + length / 2, -L / 8, label, ha="center", va="top")
    ax.set(xlim=(-1, columns * L + 1), ylim=(-L / 4, rows * L + 1), aspect="equal")
    ax.set_axis_off()
    return ax


def crossings(ax: Axes, configuration: Configuration, r: float, edges: Sequence[Edge]) -> Axes:
    """The colours, faintly, under the black paths of every open edge."""
    ax.imshow(configuration.black(r), cmap="Greys", vmax=3.5, origin="lower", interpolation="none")
    for edge in (edge for edge in edges if edge.open):
        for path, colour in zip(edge.paths, (RED, BLUE), strict=True):
            y, x = np.divmod(path, configuration.outer.x1)
            ax.plot(x, y, color=colour, lw=0.9)
    ax.set_axis_off()
    return ax


def block_graph(ax: Axes, edges: Sequence[Edge]) -> Axes:
    for edge in edges:
        x, y = (edge.i, edge.i + edge.horizontal), (edge.j, edge.j + (not edge.horizontal))
        colour, style, width = (RED, "o-", 3) if edge.open else (GREY, "o:", 0.8)
        ax.plot(x, y, style, color=colour, lw=width, mfc="black", mec="black", ms=6)
    left, bottom, right, top = ax.dataLim.extents
    ax.set(xlim=(left - 0.5, right + 0.5), ylim=(bottom - 0.5, top + 0.5), aspect="equal")
    ax.set_axis_off()
    return ax


def crossing_probability(ax: Axes, levels: dict[int, Floats]) -> Axes:
    """From the levels at which squares of each side are first crossed."""
    for side, found in levels.items():
        shares = np.append(np.linspace(0, 1, len(found) + 1), 1)
        ax.step(np.r_[0, np.sort(found), 1], shares, where="post", label=f"side {side}")
    ax.set(xlabel="$r$", ylabel="crossing probability", xlim=(0, 1))
    return ax


def order_statistics(ax: Axes, ci: Interval) -> Axes:
    """How many samples succeed at each level, and where that count reaches m."""
    counts = np.arange(ci.n + 1)
    uppers, lowers = (
        np.r_[0, np.sort(ci.samples.uppers)],
        np.r_[1, np.sort(ci.samples.lowers)[::-1]],
    )
    ax.step(uppers, counts, where="post", color=RED, label="black, on the lattice")
    ax.step(lowers, counts, where="post", color=BLUE, label="white, on the matching lattice")
    ax.axhline(ci.m, color=GREY, lw=0.8, ls="--", label=f"$m$ = {ci.m}")
    ax.axvspan(ci.lower, ci.upper, color=PALE, alpha=0.6, lw=0, label="confidence interval")
    ax.set(xlabel="$r$", ylabel="successful samples", xlim=(0, 1), ylim=(0, 1.03 * ci.n))
    return ax


def binomial_tail(ax: Axes, n: int, eps: float, bound: float) -> Axes:
    m = inference.rank(n, eps / 2, bound)
    ranks = range(round(n * bound), min(n, m + 8) + 1)
    ax.semilogy(ranks, [inference.tail(n, k, bound) for k in ranks], ".", color=BLUE)
    ax.semilogy(m, inference.tail(n, m, bound), "o", color=RED, ms=6, label=f"$m$ = {m}")
    ax.axhline(eps / 2, color=GREY, lw=0.8, ls="--", label=r"$\varepsilon / 2$")
    ax.set(xlabel="$m$", ylabel=rf"$P(\mathrm{{Binomial}}({n}, {bound}) \geq m)$")
    ax.legend()
    return ax


def coverage(ax: Axes, intervals: Sequence[Interval], truth: float) -> Axes:
    lower, upper = np.array([(ci.lower, ci.upper) for ci in intervals]).T
    colours = [BLUE if truth in ci else RED for ci in intervals]
    ax.vlines(np.arange(len(intervals)), lower, upper, colours, lw=1.3)
    ax.axhline(truth, color="black", lw=0.8)
    ax.set(xlabel="repetition", title=f"$L$ = {intervals[0].L}")
    return ax
