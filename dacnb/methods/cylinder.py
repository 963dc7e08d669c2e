"""A non-rigorous estimate of r_c from transfer matrices on cylinders, with no random numbers.

dacnb.model.cylinder defines the two sectors. The *root* of a cylinder is the level at which they
have the same eigenvalue, and the roots tend to r_c as the cylinders grow.
"""

import functools
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from dacnb import params
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError
from dacnb.inference import thickness
from dacnb.lattices import Lattice, helix
from dacnb.methods import cylinder_sizes
from dacnb.params import profiles, values
from dacnb.results import Curve, CylinderEstimate
from dacnb.status import progress

if TYPE_CHECKING:
    from dacnb.kernels.cylinder import Sector

_FIRST_STEP = 1e-4
_CLEAR_DIFFERENCE, _LEAST_DIFFERENCE = 1e-7, 1e-10
"""Two logarithms of eigenvalues that differ by less have few digits to spare, and none."""


@shared_parameters
def cylinder(
    lattice: Lattice | str, p: float | Iterable[float], *, q: float = 1, cells: int | None = None
) -> CylinderEstimate | Curve:
    """Estimate r_c(p) from cylinders of growing circumference. This is not rigorous.

    It is far more precise than `estimate` while the bond clusters are small. Nearer to p_c it gives
    no estimate, and says what would give one.

    Parameters
    ----------
    %(lattice)s
    p : float, or list of float
        The density of open edges, or several. Each must be below 1. There is an estimate only
        well below the critical point of the bonds, which grows with q.
    q : float, default 1
        The weight of each bond cluster, from 1 to a million. The paper's model has q = 1, and any
        other q gives the fuzzy Potts model.
    cells : int, optional
        The largest circumference, in unit cells. By default it is what takes a few seconds, or up
        to a minute if no smaller one gives an estimate. If you give it, the result has its `roots`
        at any p.

    Returns
    -------
    CylinderEstimate or Curve
        A list of p gives a curve, in the order of that list.

    References
    ----------
    At p = 0 this is the method of Jacobsen, J. Phys. A 48, 454003. The fuzzy Potts model is that of
    Häggström, Ann. Appl. Probab. 9 (1999), 1149–1159.

    Examples
    --------
    >>> round(dacnb.cylinder("square", 0, cells=9).estimate, 6)
    0.592746
    >>> round(dacnb.cylinder("square", 0.1, q=2, cells=7).estimate, 4)
    0.5827
    """
    graph = params.lattice(lattice)
    densities = profiles.densities(p) if values.is_list(p) else [params.check("p", p)]
    if max(densities) == 1:
        raise InputError("p = 1 leaves one cluster, so no cylinder has a root; use p < 1")
    q = params.check("q", q)
    cells = params.check("cells", cells)

    chosen = {each: cylinder_sizes.choose(graph, each, q, cells) for each in densities}
    cylinder_sizes.announce(chosen.values())
    roots = _roots(graph, q, {each: size.cells for each, size in chosen.items()})
    found = [
        CylinderEstimate(graph=graph, p=each, q=q, roots=roots[each], advice=chosen[each].advice)
        for each in densities
    ]
    return Curve(found) if values.is_list(p) else found[0]


def _roots(graph: Lattice, q: float, largest: dict[float, int]) -> dict[float, dict[int, float]]:
    """Solve every cylinder up to the largest of each density. Densities share their moves."""
    sectors = functools.lru_cache(maxsize=1)(functools.partial(thickness.sectors, graph))
    roots: dict[float, dict[int, float]] = {p: {} for p in largest}
    with progress("solving the cylinders") as bar:
        for n in range(helix.FEWEST_CELLS, max(largest.values()) + 1):
            for p in sorted(p for p in largest if largest[p] >= n):
                roots[p][n] = _root(*sectors(n, p > 0), p, q, n, guess=roots[p].get(n - 1, 0.6))
                bar.update()
    return roots


def _root(along: "Sector", unwound: "Sector", p: float, q: float, n: int, guess: float) -> float:
    """Use the secant method on the log-odds of r, in which the difference is nearly straight."""
    from scipy.optimize import brentq, newton
    from scipy.special import expit, logit

    @functools.cache
    def difference(log_odds: float) -> float:
        r = expit(log_odds)
        return along.log_eigenvalue(p, r, q, n) - unwound.log_eigenvalue(p, r, q, n)

    start = logit(0.5 if math.isnan(guess) else guess)
    if abs(difference(start) - difference(start + _FIRST_STEP)) > _CLEAR_DIFFERENCE:
        return float(expit(newton(difference, start, x1=start + _FIRST_STEP, tol=1e-5)))
    # One cluster fills the cylinder, and the level matters too little for so short a step.
    if not (difference(-2) < -_LEAST_DIFFERENCE and difference(2) > _LEAST_DIFFERENCE):
        return math.nan
    return float(expit(brentq(difference, -2, 2, xtol=1e-9)))
