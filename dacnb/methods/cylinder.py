"""A non-rigorous estimate of r_c from transfer matrices on cylinders, with no random numbers.

dacnb.model.cylinder defines the two sectors. The *root* of a cylinder is the level at which they
have the same eigenvalue, and the roots tend to r_c as the cylinders grow.
"""

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING

from dacnb import params
from dacnb.docstrings import shared_parameters
from dacnb.lattices import Lattice, helix
from dacnb.methods import cylinder_sizes
from dacnb.params import profiles, values
from dacnb.results import Curve, CylinderEstimate
from dacnb.status import progress

if TYPE_CHECKING:
    from dacnb.kernels.cylinder import Sector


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
        The density of open edges, or several. Each must be below the p_c of percolation.
    q : float, default 1
        The weight of each bond cluster, from 1 to a million. The paper's model has q = 1, and any
        other q gives the fuzzy Potts model.
    cells : int, optional
        The largest circumference, in unit cells. By default it is what takes a few seconds, or up
        to a minute if no smaller one gives an estimate.

    Returns
    -------
    CylinderEstimate or Curve
        A list of p gives a curve, in the order of that list.

    Examples
    --------
    >>> round(dacnb.cylinder("square", 0, cells=9).estimate, 6)
    0.592746
    >>> round(dacnb.cylinder("square", 0.1, q=2, cells=7).estimate, 4)
    0.5827
    """
    from dacnb.kernels import compiling

    graph = params.lattice(lattice)
    if values.is_list(p):
        densities = [each for _, each in profiles.points([graph], p)]
    else:
        densities = [params.checked({"lattice": graph, "p": p})["p"]]
    q = params.check("q", q)
    cells = params.check("cells", cells)

    compiling.ensure(["cylinder"])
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
    from dacnb.kernels.cylinder import Sector

    cut = helix.best_cut(graph.unit)

    @functools.lru_cache(maxsize=1)
    def sectors(n: int, has_bonds: bool) -> tuple[Sector, Sector]:
        steps = helix.steps(helix.in_best_order(cut, n), n)
        return Sector(steps, True, has_bonds), Sector(steps, False, has_bonds)

    roots: dict[float, dict[int, float]] = {p: {} for p in largest}
    with progress("solving the cylinders") as bar:
        for n in range(helix.FEWEST_CELLS, max(largest.values()) + 1):
            for p in sorted(p for p in largest if largest[p] >= n):
                roots[p][n] = _root(*sectors(n, p > 0), p, q, n, guess=roots[p].get(n - 1, 0.6))
                bar.update()
    return roots


def _root(along: "Sector", unwound: "Sector", p: float, q: float, n: int, guess: float) -> float:
    """Use the secant method on the log-odds of r, in which the difference is nearly straight."""
    from scipy.optimize import newton
    from scipy.special import expit, logit

    def difference(log_odds: float) -> float:
        r = expit(log_odds)
        return along.log_eigenvalue(p, r, q, n) - unwound.log_eigenvalue(p, r, q, n)

    start = logit(guess)
    return float(expit(newton(difference, start, x1=start + 1e-4, tol=1e-5)))
