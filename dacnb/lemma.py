"""A proof of the lemma behind the constant 0.8639, which this file finds and checks in seconds.

A bond model on Z^2 is *1-dependent* if two sets of edges that share no site are independent.

**Lemma.** Let each edge of such a model be open with probability 0.8639 or more. Then there is an
infinite open cluster with positive probability, and almost surely an open circuit surrounds any
given bounded set.

The proof renormalises in the manner of Balister, Bollobas and Walters (2005). Cut Z^2 into blocks
of 2 x 2 sites. Open the *coarse edge* between two neighbouring blocks if one open component of
their 4 x 2 rectangle is `big` in both. Any two big sets of a block meet, so an open coarse path
contains an open fine one, and the coarse model is again 1-dependent.

If each edge is closed with probability q at most, then each coarse edge is closed with probability
`bound(q, certificate)` at most, and also 29 q^2 at most. The first bound takes q below 1/29, and
from there the second takes it to 0. docs/method.md draws the two conclusions from that.

SciPy only proposes the certificates. They are checked in exact fractions, so the solver need not be
trusted. The file imports nothing from dacnb, and `python lemma.py 0.8639` runs it.
"""

import itertools
import sys
from fractions import Fraction

Site = tuple[int, int]
Edge = frozenset[Site]
State = frozenset[Edge]
"""The closed edges of the rectangle."""
Certificate = dict[tuple[Edge, State], Fraction]
"""A weight, not negative, for an edge and a state of the edges that share no site with it."""

SITES = [(x, y) for x in range(4) for y in range(2)]
EDGES = [
    frozenset([(x, y), neighbour])
    for x, y in SITES
    for neighbour in ((x + 1, y), (x, y + 1))
    if neighbour in SITES
]
STATES = [
    frozenset(closed)
    for count in range(len(EDGES) + 1)
    for closed in itertools.combinations(EDGES, count)
]
DISTANT = {edge: frozenset(other for other in EDGES if not other & edge) for edge in EDGES}
DISTANT_PAIRS = [(e, f) for e, f in itertools.combinations(EDGES, 2) if not e & f]


class NoProof(ValueError):
    """The certificates do not prove the lemma."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of this file's source."""
        return [f"NoProof: {self}"]


def first_bound(constant: str | float) -> Fraction:
    """The q of the model itself."""
    q = 1 - Fraction(str(constant))
    if not 0 <= q <= 1:
        raise NoProof(f"the constant {constant} is not a probability; use 0 to 1")
    return q


def is_big(sites: set[Site], left: int) -> bool:
    """Return whether the block at the column `left` holds three sites, or two with its corner."""
    inside = {(x, y) for x, y in sites if left <= x <= left + 1}
    return len(inside) >= 3 or (len(inside) == 2 and (left, 0) in inside)


def component(site: Site, closed: State) -> set[Site]:
    reached = {site}
    for _ in SITES:  # no path is longer than that
        for edge in EDGES:
            if edge not in closed and edge & reached:
                reached |= edge
    return reached


def closes_coarse_edge(closed: State) -> bool:
    components = (component(site, closed) for site in SITES)
    return not any(is_big(sites, left=0) and is_big(sites, left=2) for sites in components)


BAD = {state for state in STATES if closes_coarse_edge(state)}


def bound(q: Fraction, certificate: Certificate) -> Fraction:
    """An upper bound on the probability that the coarse edge is closed.

    An edge e is independent of the state s of the edges that are distant from it. So the product
    (1[e is closed] - q) * 1[s] has mean 0 at most, and so has any sum of such terms with weights
    that are not negative. Subtracting that sum from 1[the state is bad] cannot lower its mean, and
    a mean is at most the largest value.
    """
    if any(weight < 0 for weight in certificate.values()):
        raise NoProof("a certificate has a negative weight")

    def value(state: State) -> Fraction:
        total = Fraction(state in BAD)
        for edge in EDGES:
            weight = certificate.get((edge, state & DISTANT[edge]), 0)
            total -= weight * ((edge in state) - q)
        return total

    return max(map(value, STATES))


def rounded_up(q: Fraction) -> Fraction:
    """Round up to four decimals, which keeps the fractions short."""
    return Fraction(-(-q * 10_000 // 1), 10_000)


def tends_to_zero(q: Fraction) -> bool:
    """Every bad state has two distant edges closed, so the next q is at most 29 q^2."""
    has_pair = (any({e, f} <= state for e, f in DISTANT_PAIRS) for state in BAD)
    return len(DISTANT_PAIRS) * q < 1 and all(has_pair)


def check(constant: str | float, certificates: list[Certificate]) -> list[Fraction]:
    """Check a proof of the lemma in exact arithmetic.

    Parameters
    ----------
    constant : str or float
        The least probability that an edge is open. It is read as a decimal.
    certificates : list of dict
        One for each step of the renormalisation.

    Returns
    -------
    list of Fraction
        The bound q on the probability of a closed edge, at first and after each step.

    Raises
    ------
    NoProof
        If the certificates do not take q below 1/29.

    Examples
    --------
    >>> bounds = dacnb.lemma.check("0.95", dacnb.lemma.find_certificates("0.95"))
    >>> [float(q) for q in bounds]
    [0.05, 0.0173]
    """
    bounds = [first_bound(constant)]
    for certificate in certificates:
        bounds.append(rounded_up(bound(bounds[-1], certificate)))
    if not tends_to_zero(bounds[-1]):
        raise NoProof(f"the constant {constant} is not proved: q ends at {float(bounds[-1])}")
    return bounds


# Nothing below has to be trusted.


def best_certificate(q: Fraction) -> Certificate:
    """Find weights by the dual of the linear programme that makes a bad state likeliest."""
    from scipy.optimize import linprog
    from scipy.sparse import lil_matrix

    keys = dict.fromkeys((edge, state & DISTANT[edge]) for edge in EDGES for state in STATES)
    row_of = {key: row for row, key in enumerate(keys)}
    constraints = lil_matrix((len(keys), len(STATES)))
    for (column, state), edge in itertools.product(enumerate(STATES), EDGES):
        constraints[row_of[edge, state & DISTANT[edge]], column] = (edge in state) - float(q)
    solution = linprog(
        c=[-float(state in BAD) for state in STATES],
        A_ub=constraints,
        b_ub=[0] * len(keys),
        A_eq=[[1] * len(STATES)],
        b_eq=[1],
    )
    millionths = [max(0, round(-1e6 * price)) for price in solution.ineqlin.marginals]
    return {key: Fraction(weight, 10**6) for key, weight in zip(keys, millionths, strict=True)}


def find_certificates(constant: str | float) -> list[Certificate]:
    """Renormalise until q is below 1/29, or until it no longer falls.

    Parameters
    ----------
    constant : str or float
        The least probability that an edge is open.

    Returns
    -------
    list of dict
        A certificate for each step. It maps an edge and a state of the distant edges to a weight.

    Examples
    --------
    >>> len(dacnb.lemma.find_certificates("0.95"))
    1
    """
    certificates = []
    q = first_bound(constant)
    while not tends_to_zero(q):
        certificates.append(best_certificate(q))
        previous, q = q, rounded_up(bound(q, certificates[-1]))
        if q >= previous:
            break
    return certificates


def main(constant: str = "0.8639") -> None:
    try:
        bounds = check(constant, find_certificates(constant))
    except ValueError as error:
        sys.exit(f"No proof: {error}.")
    print("q falls:", ", ".join(f"{float(q):.4f}" for q in bounds))
    print(f"That is below 1/{len(DISTANT_PAIRS)}, so the lemma holds with {constant}.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
