"""Is r_c affine on the square lattice? What the pilot predicts for the planned tests."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from dacnb import inference
from dacnb.box import SCALE
from dacnb.inference.scatter import SHRINK
from dacnb.methods.one_sided import Attempts
from dacnb.paper import studies
from dacnb.presentation.tables import Table
from dacnb.results import Crossings
from dacnb.run import Run
from dacnb.samples.store import shipped

RISK = 1e-5
"""The escape probability for which the plan's margins were calibrated."""


@functools.lru_cache(maxsize=32)
def law(pilot: Crossings) -> Any:
    """The distribution of how far beyond r_c a sample first succeeds, times s^(3/4).

    By duality the two sides share one limit law, so they are pooled. A skew-normal fit steadies
    the far tail.
    """
    from scipy import stats

    pooled = np.r_[pilot.samples.black - pilot.estimate, pilot.estimate - pilot.samples.white]
    return stats.skewnorm(*stats.skewnorm.fit(pooled * pilot.s**SHRINK))


def power(run: Run, n: int, m: int, pilot: Crossings) -> float:
    """The probability that m of n samples of a one-sided run succeed, if the pilot is right."""
    distance = run.level / SCALE - pilot.estimate
    if run.kind == "lower":
        distance = -distance
    has_crossings = float(law(pilot).cdf(distance * run.box.s**SHRINK))
    return inference.binomial_tail(n, m, has_crossings * (1 - RISK))


def planned_attempts(pilot: list[Crossings], project: Path | None = None) -> Table:
    """Tabulate every attempt that plans/open_question.yml allows, whether it was needed or not.

    Parameters
    ----------
    pilot : list of Crossings
        The pilot's points in one size of box. They predict the power of each attempt.
    project : path, optional
        The project whose plan is read. By default it is the one that ships with dacnb.

    Returns
    -------
    Table

    Examples
    --------
    >>> pilot = [point for point in dacnb.load("pilot") if point.L == 4000]
    >>> [row["seed"] for row in dacnb.paper.open_question.planned_attempts(pilot).rows]
    [101, 102, 201, 202]
    """
    by_p = {point.p: point for point in pilot}
    rows = []
    for attempts in studies.find("open_question", Path(project or shipped())):
        assert isinstance(attempts, Attempts)
        for test in attempts.tests:
            run = test.run_with(test.ell or 1)
            chance = power(run, test.n, test.m, by_p[run.p])
            rows.append(
                {
                    "side": test.side,
                    "p": run.p,
                    "r": f"{test.level / SCALE:.6f}",
                    **{key: getattr(test, key) for key in ("L", "ell", "n", "m", "eps", "seed")},
                    "power, if the pilot is right": f"{chance:.3f}",
                }
            )
    return Table(rows)
