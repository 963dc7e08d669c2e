"""The calibration, as the released notebooks 3 and 4 ask for it. A point is (lattice, P)."""

from collections.abc import Iterable, Sequence
from typing import Any

from dacnb import params
from dacnb.inference.escapes import Tail
from dacnb.lattices import Drawing, Run, Work, combined
from dacnb.methods import calibration, steps
from dacnb.samples.runner import Runner


def points(typed: Iterable[tuple[Any, float]]) -> list[tuple[Drawing, int]]:
    lattices = [(params.lattice(name), p) for name, p in typed]
    return [(lattice, params.density(lattice, p)) for lattice, p in lattices]


def work(where: Iterable[tuple[Drawing, int]]) -> Work:
    return combined(*(calibration.lines(*point) for point in where))


def tails(where: Sequence[tuple[Drawing, int]], runner: Runner) -> list[Tail]:
    recipes = [calibration.measure(lattice, P, runner) for lattice, P in where]
    return steps.follow(steps.together(recipes), runner, announce=False)


def count_escapes(
    lattice: Drawing, P: int, L: int, ells: Iterable[int], boxes: int, runner: Runner
) -> dict[int, int]:
    runs = [Run("escapes", lattice.key, P, L, ell, calibration.SEED) for ell in sorted(ells)]
    records = runner.samples(dict.fromkeys(runs, boxes), "counting escapes")
    return {run.ell: records[run].count((1,)) for run in runs}
