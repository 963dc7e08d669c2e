"""One result as the lines that a terminal or a notebook shows."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from dacnb.presentation.notation import Notation
from dacnb.presentation.wording import counted, decimals_for, down, duration, up
from dacnb.results import (
    Band,
    Crossings,
    CylinderEstimate,
    Estimate,
    Guarantee,
    Interval,
    Plan,
    Sequential,
    Statement,
    StripVerdict,
    Verdict,
)
from dacnb.run import PHILOX


def lines(result: Any, notation: Notation) -> list[str]:
    """The first line says what was found, and the last ones how."""
    writer = next(_WRITERS[kind] for kind in type(result).__mro__ if kind in _WRITERS)
    return list(writer(result, notation))


def claim(test: Verdict, notation: Notation) -> str:
    # Seven digits hide the rounding of a typed level; outward, so that the text is true.
    is_upper = test.side == "upper"
    plain, latex, level = (
        ("<=", r"\le", up(test.r, 7)) if is_upper else (">=", r"\ge", down(test.r, 7))
    )
    p: object = test.p
    where = ""
    if isinstance(test, StripVerdict):
        p, where = "p", f" for every p from {test.p_from} to {test.p_to}"
    return notation.formula(f"r_c({p}) {plain} {level}", f"r_c({p}) {latex} {level}") + where


def estimate(result: Interval | Estimate | CylinderEstimate, notation: Notation) -> str:
    """The estimate, with its error if that can be trusted."""
    value, error = result.estimate, result.error_bar
    if value is None:
        return "–" if notation.has_formulas else "-"
    if math.isnan(error):
        return f"{value:.{result.digits}f}"
    # An error is never rounded to nothing.
    digits = max(result.digits, -math.floor(math.log10(error or 1)))
    return f"{value:.{digits}f} {'±' if notation.has_formulas else '+-'} {error:.{digits}f}"


def source(result: Any, notation: Notation) -> str:
    """Which random numbers a result comes from."""
    if result.seed is None:
        return "published"
    if len(seeds := getattr(result, "seeds", ())) > 1:
        return f"seeds {', '.join(map(str, seeds))}"
    words = notation.setting(seed=result.seed, boxes_of=getattr(result, "boxes_of", None))
    return words if getattr(result, "field", PHILOX) == PHILOX else f"{words} of {result.field}"


def _r_c(p: float, notation: Notation) -> str:
    return notation.formula(f"r_c({p})", f"r_c({p})")


def _how(result: Any, notation: Notation, *parts: str) -> str:
    return ", ".join([notation.escaped(result.graph.description), *filter(None, parts)])


def _each(result: Statement) -> str:
    return " in each orientation" if len(result.graph.orientations) > 1 else ""


def _asked(arguments: Mapping[str, object]) -> str:
    equations = ", ".join(f"{name} = {value}" for name, value in arguments.items())
    return f" (asked for {equations})" if arguments else ""


def _why_no_bar(result: Interval | Estimate) -> str:
    if not math.isnan(result.error_bar) or result.seed is None:
        return ""
    cause = "too few samples" if math.isnan(result.stderr) else "boxes too small"
    return f" ({cause} for an error bar)"


def _counted_boxes(result: Statement, notation: Notation) -> str:
    box = notation.setting(L=result.L, ell=result.ell)
    if result.seed is None:
        return _how(result, notation, box, "as published by Balint, Beffara and Tassion")
    counts = notation.setting(n=result.n, m=result.m) + _each(result)
    return _how(
        result, notation, box, counts, source(result, notation), f"{result.escaped} escaped"
    )


def within(p: float, ends: str, guarantee: Guarantee, notation: Notation) -> str:
    statement = notation.formula(f"r_c({p}) is in {ends}", rf"r_c({p}) \in {ends}")
    return f"{statement} {guarantee.words(notation.has_formulas)}"


def _interval(ci: Interval, notation: Notation) -> Iterator[str]:
    if ci.lower > ci.upper:
        yield f"no interval: the ends {ci.ends} cross, so one of them is wrong"
    else:
        yield within(ci.p, ci.ends, ci.guarantee, notation)
    rough = f"non-rigorous estimate: {estimate(ci, notation)}"
    if not isinstance(ci, Sequential):
        yield rough + _why_no_bar(ci)
        yield _counted_boxes(ci, notation)
        return

    yield f"{rough}, from a pilot with {notation.setting(L=ci.pilot_box.L)}{_why_no_bar(ci)}"
    yield _how(ci, notation, f"two bets{_asked(ci.asked)}", f"{ci.escaped} escaped")
    for game in ci.games:
        for run, count in Counter(game.runs).items():
            stage = notation.setting(L=run.L, ell=run.ell, seed=run.seed)
            yield f"{game.side} end: {counted(count, 'sample')}{_each(ci)}, {stage}"


def _verdict(test: Verdict, notation: Notation) -> Iterator[str]:
    outcome = test.guarantee.words(notation.has_formulas) if test.passed else "is not shown"
    yield f"{claim(test, notation)} {outcome}"
    yield f"{test.successes} of {test.n} samples succeed, and {test.m} are needed"
    yield _counted_boxes(test, notation)
    if not (test.passed or test.attempts):
        yield "if you test again, even with a larger n, the errors of the tests add up"


def _band(band: Band, notation: Notation) -> Iterator[str]:
    claim = (
        f"{notation.symbol('r_c')} lies in this band for every p from {band.p_from} to {band.p_to}"
    )
    yield f"{claim}, {band.guarantee.words(notation.has_formulas)}"
    for p in dict.fromkeys((band.p_from, band.p_to)):
        yield f"at p = {p} it is {band.at(p)}"
    for part in band.parts:
        where = f"p from {part.p_from} to {part.p_to}" if band.joined else ""
        width = up(part.width, decimals_for(part.width))
        strips = (
            f"{counted(len(part.strips), 'strip')} of width {width} at most{_asked(part.asked)}"
        )
        yield _how(band, notation, where, strips, source(part, notation))


def _estimate(result: Estimate, notation: Notation) -> Iterator[str]:
    value = estimate(result, notation) + _why_no_bar(result)
    yield f"non-rigorous estimate: {_r_c(result.p, notation)} = {value}"
    boxes, pairing = notation.setting(L=result.L, n=result.n), "paired" if result.paired else ""
    yield _how(result, notation, boxes, pairing, source(result, notation))


def _crossings(boxes: Crossings, notation: Notation) -> Iterator[str]:
    how = _how(boxes, notation, notation.setting(p=boxes.p, L=boxes.L), source(boxes, notation))
    yield f"the thresholds of {boxes.n} boxes: {how}"


def _cylinder(result: CylinderEstimate, notation: Notation) -> Iterator[str]:
    if result.reason:
        yield f"no estimate of {_r_c(result.p, notation)}: {result.reason}"
    else:
        yield f"non-rigorous estimate: {_r_c(result.p, notation)} = {estimate(result, notation)}"
    size = f"cylinders of up to {max(result.roots)} cells" if result.roots else ""
    caveat = "whose roots are not an estimate" if result.roots and result.reason else ""
    yield _how(result, notation, notation.setting(q=result.q), size, caveat)


def _plan(plan: Plan, notation: Notation) -> Iterator[str]:
    point = f"{_r_c(plan.p, notation)} on the {notation.escaped(plan.graph.noun)}"
    yield f"{point}: expect a width of {plan.width:.2g} in about {duration(plan.seconds)}"
    yield notation.setting(L=plan.L, ell=plan.ell, n=plan.n)


_WRITERS: dict[type, Any] = {
    Interval: _interval,
    Verdict: _verdict,
    Band: _band,
    Estimate: _estimate,
    Crossings: _crossings,
    CylinderEstimate: _cylinder,
    Plan: _plan,
}
