"""The steps of the argument: blocks, thresholds, ranks and intervals."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle as Patch

from dacnb import inference, params
from dacnb.inference.results import Game, Interval
from dacnb.inference.wording import down, typeset, up
from dacnb.lattices import Box, Floats
from dacnb.model import Configuration
from dacnb.model.blocks import Edge
from dacnb.plots.style import BLACK_PATH, BLUE, GREEN, GREY, ORANGE, PALE, PINK, RED, WHITE_PATH


def partition(ax: Axes, box: Box, columns: int = 3, rows: int = 2) -> Axes:
    """Squares S, a strip V to the left of each and a strip H below it, and the corners."""
    L, s, gap = box.L, box.s, 2 * box.ell
    pieces = (
        ("S", 0, 0, s, s, GREEN),
        ("V", -gap, 0, gap, s, ORANGE),
        ("H", 0, -gap, s, gap, ORANGE),
        ("", -gap, -gap, gap, gap, PALE),
    )
    for i, j in itertools.product(range(columns), range(rows)):
        for name, x, y, width, height, colour in pieces:
            left, bottom = i * L + x + gap, j * L + y + gap
            ax.add_patch(Patch((left, bottom), width, height, fc=colour, ec="black", alpha=0.5))
            label = name and f"${name}_{{{i},{j}}}$"
            ax.text(left + width / 2, bottom + height / 2, label, ha="center", va="center")
    for start, length, label in ((gap, s, "$s$"), (0, gap, r"$2\ell$"), (L, L, r"$L = s + 2\ell$")):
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
        for path in edge.paths:
            y, x = np.divmod(path, configuration.outer.x1)
            ax.plot(x, y, color=BLACK_PATH, lw=0.9)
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
    uppers, lowers = (each[~ci.samples.escaped] for each in (ci.samples.black, ci.samples.white))
    counts = np.r_[: len(uppers) + 1, len(uppers)]
    for levels, colour, label in (
        (np.r_[0, np.sort(uppers), 1], BLACK_PATH, "black, on the lattice"),
        (np.r_[1, np.sort(lowers)[::-1], 0], WHITE_PATH, "white, on the matching lattice"),
    ):
        ax.step(levels, counts, where="post", color=colour, label=label)
    ax.axhline(ci.m, color=GREY, lw=0.8, ls="--", label=f"$m$ = {ci.m}")
    ax.axvspan(ci.lower, ci.upper, color=PALE, alpha=0.6, lw=0, label=ci.guarantee.noun("interval"))
    ax.set(xlabel="$r$", ylabel="successful samples", xlim=(0, 1), ylim=(0, 1.03 * ci.n))
    return ax


def binomial_tail(ax: Axes, n: int, eps: float, bound: float) -> Axes:
    m = inference.rank(params.count(n, eps, bound), eps / 2, bound)
    ranks = range(round(n * bound), min(n, m + 8) + 1)
    ax.semilogy(ranks, [inference.tail(n, k, bound) for k in ranks], ".", color=BLUE)
    ax.semilogy(m, inference.tail(n, m, bound), "o", color=RED, ms=6, label=f"$m$ = {m}")
    ax.axhline(eps / 2, color=GREY, lw=0.8, ls="--", label=r"$\varepsilon / 2$")
    ax.set(xlabel="$m$", ylabel=rf"$P(\mathrm{{Binomial}}({n}, {bound}) \geq m)$")
    ax.legend()
    return ax


def wealth(ax: Axes, games: Sequence[Game]) -> Axes:
    for game in games:
        colour, relation = (BLACK_PATH, r"\leq") if game.side == "upper" else (WHITE_PATH, r"\geq")
        end = (up if game.side == "upper" else down)(game.end, 6)
        ax.semilogy(game.wealth, color=colour, label=f"the bet on $r_c {relation} {end}$")
    goal = 1 / games[0].bet.error
    ax.axhline(
        goal, color=GREY, lw=0.8, ls="--", label=rf"the goal, $2 / \varepsilon = {typeset(goal)}$"
    )
    ax.set(xlabel="samples", ylabel="wealth")
    return ax


def coverage(ax: Axes, intervals: Sequence[Interval], truth: float) -> Axes:
    lower, upper = np.array([(ci.lower, ci.upper) for ci in intervals]).T
    colours = [GREY if truth in ci else PINK for ci in intervals]
    ax.vlines(np.arange(len(intervals)), lower, upper, colours, lw=1.3)
    ax.axhline(truth, color="black", lw=0.8)
    ax.set(xlabel="repetition", title=f"$L$ = {intervals[0].L}")
    return ax
