"""The margin ell(p), from the depths of clusters along lines of their own."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from dacnb import params
from dacnb.errors import InputError
from dacnb.inference.escapes import Tail
from dacnb.lattices import SCALE, Lattice, Run, Work, correlation_length
from dacnb.params.checks import MAX_L, MIN_SIDE
from dacnb.samples.runner import Runner

PIECES, SEED = 16, 0
CLOSEST = 0.975
"""Nearer to p_c than this share of it, depths are those at this share, stretched."""


NO_EDGES = Tail(np.zeros(2, np.int64), sites=0)
"""At p = 0 nothing escapes."""


def depth_run(lattice: Lattice, P: int) -> Run:
    """The line is shorter near p_c, where each of its sites takes longer."""
    P = min(P, round(CLOSEST * lattice.p_c * SCALE))
    closeness = P / SCALE / lattice.p_c
    halvings = sum(closeness > step for step in (0.55, 0.77, 0.88))
    return Run("depths", lattice.name, P, 2**20 >> halvings, ell=0, seed=SEED)


def work(points: Iterable[tuple[Lattice, int]]) -> Work:
    return {depth_run(lattice, P): PIECES for lattice, P in points if P}


def tails(points: Sequence[tuple[Lattice, int]], runner: Runner) -> list[Tail]:
    histograms = runner.samples(work(points), "calibrating")

    def tail(lattice: Lattice, P: int) -> Tail:
        run = depth_run(lattice, P)
        there, here = (correlation_length(each.closeness) for each in (run._replace(P=P), run))
        return Tail.of(histograms[run], run.L, there / here)

    return [tail(lattice, P) if P else NO_EDGES for lattice, P in points]


def tail_at(lattice: Lattice, P: int, runner: Runner) -> Tail:
    return tails([(lattice, P)], runner)[0]


def fitted_ell(lattice: Lattice, P: int, tail: Tail, L: int, risk: float) -> int:
    """The calibrated margin, if the box has room for it."""
    ell = tail.margin(L, risk)
    if L - 2 * ell >= MIN_SIDE:
        return ell
    enough = L
    while enough - 2 * tail.margin(enough, risk) < enough / 5:
        enough = params.valid_size(lattice, math.ceil(1.05 * enough))
    way_out = f"use L = {enough} or more" if enough <= MAX_L else "choose a smaller p"
    raise InputError(
        f"L = {L} has no room for the margin ell = {ell} that p = {P / SCALE:.9g} needs on the "
        f"{lattice.name} lattice; {way_out}"
    )


def count_escapes(
    lattice: Lattice, P: int, L: int, ells: Iterable[int], boxes: int, runner: Runner
) -> dict[int, int]:
    """For each margin, how many of the same boxes escape."""
    runs = {Run("escapes", lattice.name, P, L, ell, SEED): boxes for ell in sorted(ells)}
    found = runner.samples(runs, "counting escapes")
    return {run.ell: records.count((1,)) for run, records in found.items()}
