"""The margin ell(p), from the depths of clusters along lines of their own."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dacnb import params
from dacnb.errors import InputError
from dacnb.inference.escapes import Tail
from dacnb.lattices import SCALE, Drawing, Run, Work
from dacnb.params.checks import MAX_L, MIN_SIDE
from dacnb.samples import kinds
from dacnb.samples.runner import Runner

PIECES, SEED = 16, 0
CLOSEST = 0.975
"""Nearer to p_c than this share of it, depths are those at this share, stretched."""


NO_EDGES = Tail(np.zeros(2, np.int64), sites=0)
"""At p = 0 nothing escapes, except along welds."""


def depth_run(lattice: Drawing, P: int) -> Run:
    """The line is shorter near p_c, where each of its sites takes longer."""
    p_c = lattice.orientations[0].p_c
    P = min(P, round(CLOSEST * p_c * SCALE))
    closeness = P / SCALE / p_c
    halvings = sum(closeness > step for step in (0.55, 0.77, 0.88))
    return Run("depths", lattice.key, P, 2**20 >> halvings, ell=0, seed=SEED)


def points(typed: Iterable[tuple[Any, float]]) -> list[tuple[Drawing, int]]:
    """From lattices and values of p as people give them."""
    return [(on := params.lattice(name), params.density(on, p)) for name, p in typed]


def work(where: Iterable[tuple[Drawing, int]]) -> Work:
    runs = (depth_run(lattice, P).orientations for lattice, P in where if P or lattice.welds)
    return {run: PIECES // len(both) for both in runs for run in both}


def tails(where: Sequence[tuple[Drawing, int]], runner: Runner) -> list[Tail]:
    histograms = runner.samples(work(where), "calibrating")

    def tail(lattice: Drawing, P: int) -> Tail:
        if not (P or lattice.welds):
            return NO_EDGES
        step = math.ceil(lattice.spacing**2) + 1 if lattice.welds else 0
        first, *other = (
            replace(Tail.of(histograms[run], run.L), stretch=run.stretch_to(P) * bool(P), step=step)
            for run in depth_run(lattice, P).orientations
        )
        return replace(first, across=other[0]) if other else first

    return [tail(*point) for point in where]


def tail_at(lattice: Drawing, P: int, runner: Runner) -> Tail:
    return tails([(lattice, P)], runner)[0]


def fitted_ell(lattice: Drawing, P: int, tail: Tail, L: int, risk: float) -> int:
    """The calibrated margin, if the box has room for it."""
    ell = tail.margin(L, risk)
    if L - 2 * ell >= MIN_SIDE:
        return ell
    enough = L
    while 10 * tail.margin(enough, risk) > enough:  # a box of mostly margin tells nothing
        enough = params.valid_size(lattice, math.ceil(1.05 * enough))
    possible = enough <= MAX_L and kinds.fits(Run("thresholds", lattice.key, P, enough, 1, 0))
    way_out = f"use L = {enough} or more" if possible else "choose a smaller p"
    raise InputError(
        f"L = {L} has no room for the margin ell = {ell} that p = {P / SCALE:.9g} needs on the "
        f"{lattice.name} lattice; {way_out}"
    )


def count_escapes(
    lattice: Drawing, P: int, L: int, ells: Iterable[int], boxes: int, runner: Runner
) -> dict[int, int]:
    """For each margin, how many of the same boxes escape."""
    runs = {Run("escapes", lattice.key, P, L, ell, SEED): boxes for ell in sorted(ells)}
    found = runner.samples(runs, "counting escapes")
    return {run.ell: records.count((1,)) for run, records in found.items()}
