"""The small plots of the released notebooks. Today's draw these with matplotlib, in view."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dacnb import inference, params
from dacnb.inference.betting import Game
from dacnb.inference.escapes import Tail
from dacnb.lattices import Floats, Lattice
from dacnb.notebook import labels
from dacnb.paper import published
from dacnb.paper.comparison import Pair
from dacnb.plots.configurations import Picture
from dacnb.plots.intervals import bars
from dacnb.plots.layout import legend_above, stamp, title
from dacnb.plots.style import BLACK_PATH, BLUE, GREY, PALE, PINK, RED, WHITE_PATH
from dacnb.presentation.wording import down, typeset, up
from dacnb.results import Interval


def with_key(picture: Picture) -> Callable[[], Figure]:
    def finished() -> Figure:
        figure: Any = picture.ax.figure
        legend_above(figure)
        stamp(figure, labels.caption([picture]))
        return figure

    return finished


def depth_tail(ax: Axes, tail: Tail) -> Axes:
    seen, anchors = tail.reached[:-1] / tail.sites, list(tail.anchors)
    depths = np.arange(anchors[0], 2 * anchors[1] + 1)
    near, far = tail.reached[anchors].clip(1) / tail.sites
    line = near * (far / near) ** ((depths - anchors[0]) / (anchors[1] - anchors[0]))
    ax.semilogy(seen, ".", color=BLUE, label="counted")
    ax.semilogy(depths, line, color=RED, label="exponential tail")
    ax.semilogy(anchors, (near, far), "o", color=RED, mfc="none", ms=8, label="its two anchors")
    ax.set(xlabel=r"depth $\ell$", ylabel=r"clusters of depth $\geq \ell$, per site")
    ax.legend()
    return ax


def escape_curve(ax: Axes, tail: Tail, L: int, least: float, label: str) -> str:
    """P(F) down to `least`, with two standard errors. The result is the curve's colour."""
    ells = np.unique(np.linspace(1, tail.margin(L, least), 200).astype(int))
    low, middle, high = ([tail.escape_probability(L, ell, z) for ell in ells] for z in (-2, 0, 2))
    (line,) = ax.semilogy(ells, middle, label=label)
    ax.fill_between(ells, low, high, color=line.get_color(), alpha=0.25, lw=0)
    ax.set(xlabel=r"margin $\ell$", ylabel="$P(F)$", ylim=(least, 1.5))
    return str(line.get_color())


def counted(ax: Axes, escapes: Mapping[int, int], boxes: int, colour: str) -> Axes:
    """Directly counted escapes by ell, with two standard errors."""
    share = np.array(list(escapes.values())) / boxes
    error = 2 * np.sqrt(share * (1 - share) / boxes)
    ax.errorbar(list(escapes), share, error, fmt="o", color=colour, mfc="white", capsize=2)
    return ax


def margin_curve(ax: Axes, lattice: Lattice, margins: Mapping[float, int], label: str) -> Axes:
    ax.semilogy(list(margins), list(margins.values()), ".-", label=label)
    ax.axvline(lattice.p_c, color=GREY, lw=0.8, ls=":")
    ax.set(xlabel="$p$", ylabel=r"margin $\ell$", title=title(lattice))
    return ax


def crossing_probability(ax: Axes, levels: dict[int, Floats]) -> Axes:
    """From the levels at which squares of each side are first crossed."""
    for side, found in levels.items():
        shares = np.append(np.linspace(0, 1, len(found) + 1), 1)
        ax.step(np.r_[0, np.sort(found), 1], shares, where="post", label=f"side {side}")
    ax.set(xlabel="$r$", ylabel="crossing probability", xlim=(0, 1))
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
    on, start = curve[0].graph, curve[0].estimate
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
    ax.set(ylabel="width, ours / published", title=title(ours.graph))
    return ax


def shifts(ax: Axes, pairs: Sequence[Pair]) -> Axes:
    p, shift, stderr = np.array([(x.ours.p, x.shift, x.ours.stderr) for x in pairs]).T
    ax.errorbar(p, 1e3 * shift, 2e3 * stderr, fmt=".", color=GREY, label="± 2 standard errors")
    ax.axhline(0, color=GREY, lw=0.6)
    ax.set(xlabel="$p$", ylabel=r"(estimate − theirs) $\times 10^3$")
    return ax
