"""Our intervals beside the published ones, and what a row of intervals says about the curve."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from dacnb import inference
from dacnb.inference import shape
from dacnb.paper import published
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import down, listed, up
from dacnb.results import Interval


class Pair(NamedTuple):
    """One of our intervals, and the published one at the same point.

    Attributes
    ----------
    ours : Interval
    p : float
    lower, upper, dashed : float
        The published ends, cut at 1/2, and the paper's dashed line. They are good to about 1e-4.
    overlap : bool
        Whether the two intervals meet.
    shift : float
        **Not rigorous:** our estimate less their dashed line.
    """

    ours: Interval
    lower: float
    upper: float
    dashed: float

    @property
    def p(self) -> float:
        return self.ours.p

    @property
    def setting(self) -> dict[str, object]:
        return self.ours.setting

    @property
    def overlap(self) -> bool:
        return self.ours.lower <= self.upper and self.lower <= self.ours.upper

    def width_ratio(self, m: int | None = None) -> float:
        """Our width, at our rank or at the rank m, over theirs. Ours is cut at 1/2 as theirs is."""
        lower, upper = self.ours.lower, self.ours.upper
        if m is not None:
            lower, upper = inference.ends(self.ours.samples, m)
        return (upper - max(lower, 0.5)) / (self.upper - self.lower)

    @property
    def shift(self) -> float:
        return self.ours.estimate - self.dashed


def pairs(intervals: Sequence[Interval]) -> list[Pair]:
    """Match intervals with the published ones.

    Parameters
    ----------
    intervals : Curve

    Returns
    -------
    list of Pair
        One for each point that the paper has too.

    Examples
    --------
    >>> ours = dacnb.load("paper", "square")
    >>> all(pair.overlap for pair in dacnb.paper.comparison.pairs(ours))
    True
    """
    return [Pair(ci, **theirs) for ci in intervals if (theirs := published.ends(ci.graph, ci.p))]


def table(pairs: Sequence[Pair], other_rank: int | None = None) -> Table:
    """Tabulate our intervals beside the published ones.

    Parameters
    ----------
    pairs : sequence of Pair
    other_rank : int, optional
        The widths are also compared at this rank, such as the paper's.

    Returns
    -------
    Table

    Examples
    --------
    >>> pairs = dacnb.paper.comparison.pairs(dacnb.load("paper", "square"))
    >>> dacnb.paper.comparison.table(pairs).rows[0]["published upper"]
    '0.5940'
    """
    other_ranks = [other_rank] if other_rank else []
    return Table(
        {
            "lattice": pair.ours.lattice,
            "p": pair.p,
            "lower": down(pair.ours.lower, 4),
            "upper": up(pair.ours.upper, 4),
            "published lower": f"{pair.lower:.4f}",
            "published upper": f"{pair.upper:.4f}",
            "overlap": pair.overlap,
            "width ratio": f"{pair.width_ratio():.2f}",
            **{f"at m = {m}": f"{pair.width_ratio(m):.2f}" for m in other_ranks},
            "estimate": f"{pair.ours.estimate:.4f}",
            "dashed": f"{pair.dashed:.4f}",
            **{key: getattr(pair.ours, key) for key in ("L", "n", "eps", "bound", "seed")},
        }
        for pair in pairs
    )


def findings(curve: Sequence[Interval]) -> str:
    """Say what the intervals of one lattice show about the shape of its curve.

    Parameters
    ----------
    curve : Curve

    Returns
    -------
    str
        A Markdown list: where r_c decreases, where it exceeds 1/2, and whether it is affine. The
        statements hold together with the confidence of ``curve.guarantee``.

    Examples
    --------
    >>> print(dacnb.paper.comparison.findings(dacnb.load("paper", "square")[:2]))
    - $r_c$ is lower at each point than at the one before, from p = 0 to 0.025.
    - $r_c(p) > 1/2$ at every point from p = 0 to 0.025.
    - It takes three points to tell whether $r_c$ is affine.
    """
    curve = list({ci.p: ci for ci in curve}.values())  # a point counts once
    return "\n".join(f"- {finding(curve)}" for finding in (decrease, above_half, bend))


def above_half(curve: Sequence[Interval]) -> str:
    above = shape.above_half(curve)
    if not above:
        return "No point is shown to have $r_c > 1/2$."
    if len(above) > 1 and above == sorted(ci.p for ci in curve)[: len(above)]:
        return f"$r_c(p) > 1/2$ at every point from p = {above[0]:g} to {above[-1]:g}."
    return f"$r_c(p) > 1/2$ at p = {listed(above)}."


def decrease(curve: Sequence[Interval]) -> str:
    """Say where r_c is shown to fall from one point to the next, in stretches."""
    if len(curve) < 2:
        return "It takes two points to tell whether $r_c$ decreases."
    first_lower = shape.decreases(curve)
    steps = itertools.pairwise(sorted(ci.p for ci in curve))
    stretches = []
    for falls, group in itertools.groupby(steps, lambda step: first_lower.get(step[0]) == step[1]):
        if falls:
            points = [p for step in group for p in step]
            stretches.append(f"from p = {points[0]:g} to {points[-1]:g}")
    if stretches:
        return f"$r_c$ is lower at each point than at the one before, {listed(stretches)}."
    if first_lower:
        p = min(first_lower)
        inequality = f"r_c({first_lower[p]:g}) < r_c({p:g})"
        return f"No two neighbouring intervals are apart, but ${inequality}$."
    return "No interval lies wholly below an earlier one, so no decrease is shown."


def bend(curve: Sequence[Interval]) -> str:
    if len(curve) < 3:
        return "It takes three points to tell whether $r_c$ is affine."
    clearest = shape.bend(curve)
    if clearest is None:
        return "A straight line fits all intervals, so they do not decide whether $r_c$ is affine."
    left, middle, right = clearest.points
    side = "above" if clearest.gap > 0 else "below"
    return (
        f"$r_c$ is not affine: at p = {middle:g} it lies {side} its chord from {left:g} to "
        f"{right:g}, by {down(abs(clearest.gap))} or more."
    )
