"""The calibration of the margin."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from dacnb.inference.escapes import Tail
from dacnb.lattices import Lattice
from dacnb.plots.style import BLUE, GREY, RED, title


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
