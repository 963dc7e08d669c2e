"""The tables and statements of the notebooks, from results alone."""

import itertools
from collections.abc import Iterable, Sequence

from dacnb.inference import shape, tables, wording
from dacnb.inference.escapes import Tail
from dacnb.inference.results import Estimate, Interval, Verdict
from dacnb.inference.tables import Formulas, Table
from dacnb.inference.wording import down, up
from dacnb.lattices import Lattice, shortest
from dacnb.methods import calibration
from dacnb.paper import published
from dacnb.paper.comparison import Pair
from dacnb.params.checks import MIN_SIDE

Tails = dict[tuple[Lattice, int], Tail]


critical_curves = tables.in_full


def estimates(found: Iterable[Estimate]) -> Table:
    return Table(
        {key: getattr(each, key) for key in ("lattice", "p", "L", "n")}
        | {"estimate": f"{each.estimate:.7f}", "stderr": f"{each.stderr:.7f}"}
        for each in found
    )


def margins(tails: Tails, L: int, risk: float) -> Table:
    def row(lattice: Lattice, P: int, tail: Tail) -> dict[str, object]:
        ell = tail.margin(L, risk)
        return {
            "lattice": lattice.name,
            "p": shortest(P),
            "L": L,
            "risk": risk,
            "ell": ell,
            "escape_probability": f"{tail.escape_probability(L, ell):.2e}",
            "log_stderr": f"{tail.rate(ell)[1]:.2f}",
            "decay_length": f"{tail.decay_length:.3f}",
            "line_sites": tail.sites,
            "seed": calibration.SEED,
        }

    return Table(row(*point, tail) for point, tail in tails.items())


def parameter_table(tails: Tails) -> Table:
    L, risk = published.L, published.RISK

    def row(lattice: Lattice, P: int, tail: Tail) -> dict[str, object]:
        ell = tail.margin(L, risk)
        room = L - 2 * ell >= MIN_SIDE
        s_printed, printed = published.parameters().get((lattice.key, shortest(P)), (None, None))
        return {
            "lattice": lattice.name,
            "p": shortest(P),
            "L": L,
            "s": L - 2 * ell if room else "no room",
            "ell": ell,
            "P(F)": f"{tail.escape_probability(L, ell):.1e}",
            "printed s": s_printed,
            "printed ell": printed,
            "printed P(F)": printed and f"{tail.escape_probability(L, printed):.1e}",
            "risk": risk,
            "seed": calibration.SEED,
        }

    caption = Formulas(
        r"The least margin $\ell$ whose $P(F)$ is within the risk, at $L = s + 2\ell$, beside the "
        "printed one. Both values of $P(F)$ are non-rigorous estimates from one calibration."
    )
    return Table((row(*point, tail) for point, tail in tails.items()), caption)


def comparison(pairs: Sequence[Pair], other_rank: int | None) -> Table:
    return Table(
        {
            "lattice": pair.ours.lattice,
            "p": pair.ours.p,
            "lower": down(pair.ours.lower, 4),
            "upper": up(pair.ours.upper, 4),
            "published lower": f"{pair.lower:.4f}",
            "published upper": f"{pair.upper:.4f}",
            "overlap": pair.overlap,
            "width ratio": f"{pair.width_ratio():.2f}",
            f"at m = {published.M}": other_rank and f"{pair.width_ratio(other_rank):.2f}",
            "estimate": f"{pair.ours.estimate:.4f}",
            "dashed": f"{pair.dashed:.4f}",
            **{key: getattr(pair.ours, key) for key in ("L", "n", "eps", "bound", "seed")},
        }
        for pair in pairs
    )


def above_half(curve: Sequence[Interval]) -> str:
    found = shape.above_half(curve)
    if not found:
        return "No point is shown to have $r_c > 1/2$."
    if len(found) > 1 and found == sorted(ci.p for ci in curve)[: len(found)]:
        return f"$r_c(p) > 1/2$ at every point from p = {found[0]:g} to {found[-1]:g}."
    return f"$r_c(p) > 1/2$ at p = {wording.listed(found)}."


def decrease(curve: Sequence[Interval]) -> str:
    """Where r_c is shown to fall from one point to the next, in stretches."""
    points, drops = sorted(ci.p for ci in curve), shape.decreases(curve)
    steps = itertools.groupby(
        itertools.pairwise(points), lambda step: drops.get(step[0]) == step[1]
    )
    stretches = [list(group) for falls, group in steps if falls]
    spans = [f"from p = {each[0][0]:g} to {each[-1][1]:g}" for each in stretches]
    if spans:
        return f"$r_c$ is lower at each point than at the one before, {wording.listed(spans)}."
    if drops:
        p = min(drops)
        return f"No two neighbouring intervals are apart, but $r_c({drops[p]:g}) < r_c({p:g})$."
    return "No interval lies wholly below an earlier one, so no decrease is shown."


def bend(curve: Sequence[Interval]) -> str:
    if len(curve) < 3:
        return "It takes three points to tell whether $r_c$ is affine."
    found = shape.bend(curve)
    if found is None:
        return "A straight line fits all intervals, so they do not decide whether $r_c$ is affine."
    left, middle, right = found.points
    return (
        f"$r_c$ is not affine: at p = {middle:g} it lies {'above' if found.gap > 0 else 'below'} "
        f"its chord from {left:g} to {right:g}, by {down(abs(found.gap))} or more."
    )


def attempts(verdicts: Sequence[Verdict]) -> Table:
    """r has all its digits, so that the chord inequality can be checked exactly."""
    keys = "p", "side", "r", "L", "ell", "n", "m", "successes", "escaped", "passed", "eps", "seed"
    return Table({key: getattr(verdict, key) for key in (*keys, "bound")} for verdict in verdicts)
