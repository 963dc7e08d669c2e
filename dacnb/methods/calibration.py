"""The margin ell(p), from the depths of clusters along lines of their own."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from dacnb import params
from dacnb.box import scaled, shortest
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError
from dacnb.inference.escapes import Tail
from dacnb.lattices import Drawing, Lattice
from dacnb.methods.steps import Need, Phase, PointQuestion, Steps, answer, answer_all
from dacnb.params import profiles
from dacnb.params.checks import MAX_L, MIN_SIDE, USUAL_RISK
from dacnb.params.lattices import lattices
from dacnb.results import Calibration, EscapeCount, Margin
from dacnb.run import Run, Work, combined
from dacnb.samples import costs
from dacnb.samples.runner import Runner, StoreLike

LINES = 16
SEED = 0
CLOSEST = 0.975
"""Nearer to p_c than this share of it, depths are those at this share, stretched."""


@shared_parameters
def margin(
    lattice: Lattice | str,
    p: float,
    *,
    L: int,
    risk: float = USUAL_RISK,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> int:
    """Find the least margin at which escapes are rare enough. This is an estimate.

    Parameters
    ----------
    %(lattice)s
    %(p)s
    L : int
        A box has 2L x L sites.
    %(risk)s
    %(means)s

    Returns
    -------
    int
        The margin ell.

    References
    ----------
    The margin is that of Bálint, Beffara and Tassion, ALEA 10 (2013), 667–679.

    Examples
    --------
    >>> dacnb.margin("square", 0.25, L=8000)
    19
    """
    asked = params.checked({"lattice": lattice, "p": p, "L": L, "risk": risk})
    graph, P = asked["lattice"], scaled(asked["p"])
    tail = answer(measure(graph, P), Runner.of(store, workers, scheduler))
    return fitted_ell(graph, P, tail, asked["L"], asked["risk"])


@shared_parameters
def calibrate(
    lattice: Lattice | str | Iterable[Lattice | str],
    p_values: Iterable[float] | str = "grid",
    *,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> list[Calibration]:
    """Measure how deep bond clusters reach, which gives the margin for every L and risk.

    Parameters
    ----------
    lattice : Lattice, str or list of them
    p_values : list of float, or "grid"
        The densities. "grid" stands for the multiples of 0.025 below p_c.
    %(means)s

    Returns
    -------
    list of Calibration
        One for each lattice and p. It is not rigorous.

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> calibration.margin(L=8000, risk=0.001).ell
    19
    """
    points = profiles.points(lattices(lattice), p_values)
    questions = [CalibrationQuestion(graph=each, p=p) for each, p in points]
    return answer_all(questions, Runner.of(store, workers, scheduler))


@shared_parameters
def count_escapes(
    margins: Iterable[Margin],
    n: int,
    *,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> list[EscapeCount]:
    """Count the escapes of real boxes, which share no random number with the calibration.

    Parameters
    ----------
    margins : iterable of Margin
        The lattices, densities, sizes and margins to try.
    n : int
        The number of boxes for each.
    %(means)s

    Returns
    -------
    list of EscapeCount

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> (count,) = dacnb.paper.margins.count_escapes([calibration.margin(200, 0.3)], n=100)
    >>> abs(count.surprise) < 3
    True
    """
    margins = list(margins)
    # A refusal names a size. That of the thickest margin is enough for the others too.
    for each in sorted(margins, key=lambda margin: -margin.ell):
        fitted_ell(each.graph, scaled(each.p), each.tail, each.L, each.risk)
    questions = [
        EscapeQuestion.of(lattice=each.graph, p=each.p, L=each.L, ell=each.ell, n=n)
        for each in margins
    ]
    return answer_all(questions, Runner.of(store, workers, scheduler))


@dataclass(frozen=True, kw_only=True)
class CalibrationQuestion(PointQuestion[Calibration]):
    """How deep do bond clusters reach?"""

    def steps(self) -> Steps[Calibration]:
        tail = yield from measure(self.graph, self.P)
        return Calibration(graph=self.graph, p=self.p, seed=SEED, tail=tail)


@dataclass(frozen=True, kw_only=True)
class EscapeQuestion(PointQuestion[EscapeCount]):
    """How many of n horizontal boxes escape, and how many does the calibration expect?"""

    L: int
    ell: int
    n: int

    def steps(self) -> Steps[EscapeCount]:
        run = Run("escapes", self.graph.key, self.P, self.L, self.ell, SEED)
        work = {run: range(self.n)}
        tail = yield from measure(self.graph, run.P, later=work)
        records = yield Need(work)
        escaped = records[run].count((1,))
        return EscapeCount(
            graph=self.graph,
            p=run.p,
            L=self.L,
            ell=self.ell,
            n=self.n,
            seed=SEED,
            escaped=escaped,
            predicted=self.n * tail.escape_probability(self.L, self.ell),
            surprise=tail.surprise(self.L, self.ell, escaped, self.n),
        )


def line(lattice: Drawing, P: int) -> Run:
    """The run of the lines. They are shorter near p_c, where each of their sites takes longer."""
    P = min(P, lattice.at_closeness(CLOSEST))
    halvings = sum(lattice.closeness(P) > step for step in (0.55, 0.77, 0.88))
    return Run("depths", lattice.key, P, L=2**20 >> halvings, ell=0, seed=SEED)


def _opposite_sides(run: Run) -> Work:
    """The lines that stand for two opposite sides of a box.

    A weld may give clusters a start of a row or two from one of them, so then both are measured.
    """
    drawing = run.drawing
    keys = dict.fromkeys([drawing.key, drawing.upside_down.key] if drawing.welds else [drawing.key])
    count = LINES // len(drawing.orientations) // len(keys)
    return {run._replace(key=key): range(count) for key in keys}


def measure(
    lattice: Drawing, P: int, later: Work | None = None, phase: Phase = Phase.CALIBRATING
) -> Steps[Tail]:
    if P == 0 and not lattice.welds:  # no edge is open
        return Tail(reached=np.zeros(2, np.int64), sites=0, is_complete=True)
    sides = {run: _opposite_sides(run) for run in line(lattice, P).orientations}
    histograms = yield Need(combined(*sides.values()), phase, later or {})
    tails = [
        Tail.of(
            [histogram for side in sides[run] for histogram in histograms[side]],
            run.L,
            stretch=lattice.growth(run.P, P),
            is_complete=P == 0,
            period=run.drawing.row_period if lattice.welds else 1,
        )
        for run in sides
    ]
    return Tail.of_box(*tails)


Measure = Callable[..., Steps[Tail]]
"""`measure`, or a function with the same arguments."""


def fitted_ell(lattice: Drawing, P: int, tail: Tail, L: int, risk: float) -> int:
    """The calibrated margin, or a refusal if the box has no room for it."""
    ell = tail.margin(L, risk)
    if L - 2 * ell >= MIN_SIDE:
        return ell
    enough = L
    while 10 * tail.margin(enough, risk) > enough:  # a box of mostly margin tells nothing
        enough = params.valid_size(lattice, math.ceil(1.05 * enough))
    is_possible = enough <= MAX_L and costs.fits(Run("thresholds", lattice.key, P, enough, 1, 0))
    way_out = (
        f"use L = {enough} or more, or leave out this p" if is_possible else "choose a smaller p"
    )
    raise InputError(
        f"L = {L} has no room for the margin ell = {ell} that p = {shortest(P):.9g} needs on the "
        f"{lattice.noun}; {way_out}"
    )
