"""The margin ell(p), from the depths of clusters along lines of their own."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dacnb import params
from dacnb.errors import InputError
from dacnb.inference.escapes import Tail
from dacnb.lattices import Drawing, Run, Work, shortest
from dacnb.methods.steps import Phase, Steps, obtain
from dacnb.params.checks import MAX_L, MIN_SIDE
from dacnb.results import Calibration, EscapeCount
from dacnb.samples import costs
from dacnb.samples.runner import Runner

LINES = 16
SEED = 0
CLOSEST = 0.975
"""Nearer to p_c than this share of it, depths are those at this share, stretched."""


@dataclass(frozen=True)
class CalibrationQuestion:
    """How deep do bond clusters reach?"""

    lattice: Drawing
    P: int

    def steps(self, runner: Runner) -> Steps[Calibration]:
        tail = yield from measure(self.lattice, self.P, runner)
        return Calibration(graph=self.lattice, p=shortest(self.P), seed=SEED, tail=tail)


@dataclass(frozen=True, kw_only=True)
class EscapeQuestion:
    """How many of n horizontal boxes escape, and how many does the calibration expect?"""

    lattice: Drawing
    P: int
    L: int
    ell: int
    n: int

    def steps(self, runner: Runner) -> Steps[EscapeCount]:
        run = Run("escapes", self.lattice.key, self.P, self.L, self.ell, SEED)
        tail = yield from measure(self.lattice, self.P, runner, later={run: self.n})
        records = yield from obtain(runner, Phase.SAMPLING, {run: self.n})
        escaped = records[run].count((1,))
        return EscapeCount(
            graph=self.lattice,
            p=run.p,
            L=self.L,
            ell=self.ell,
            n=self.n,
            seed=SEED,
            escaped=escaped,
            predicted=self.n * tail.escape_probability(self.L, self.ell),
            surprise=tail.surprise(self.L, self.ell, escaped, self.n),
        )


def lines(lattice: Drawing, P: int) -> Work:
    """The lines to measure. They are shorter near p_c, where each of their sites takes longer."""
    if P == 0 and not lattice.welds:
        return {}
    P = min(P, lattice.at_closeness(CLOSEST))
    halvings = sum(lattice.closeness(P) > step for step in (0.55, 0.77, 0.88))
    run = Run("depths", lattice.key, P, L=2**20 >> halvings, ell=0, seed=SEED)
    return run.in_each_orientation(LINES // len(run.orientations))


def measure(
    lattice: Drawing,
    P: int,
    runner: Runner,
    later: Work | None = None,
    phase: Phase = Phase.CALIBRATING,
) -> Steps[Tail]:
    histograms = yield from obtain(runner, phase, lines(lattice, P), later)
    if not histograms:  # no edge is open
        return Tail(reached=np.zeros(2, np.int64), sites=0, is_complete=True)
    step = math.ceil(lattice.spacing**2) + 1 if lattice.welds else 0
    horizontal, *vertical = (
        replace(
            Tail.of(histograms[run], run.L),
            stretch=lattice.growth(run.P, P),
            is_complete=P == 0,
            step=step,
        )
        for run in histograms
    )
    return replace(horizontal, across=vertical[0]) if vertical else horizontal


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
