"""The paper's curves: an interval at each point of a grid, with the printed margins if asked."""

from collections.abc import Iterable

from dacnb.docstrings import shared_parameters
from dacnb.inference import BOUND
from dacnb.lattices import Lattice
from dacnb.methods.intervals import interval_question
from dacnb.methods.steps import Question, answer_all
from dacnb.paper import published
from dacnb.params import checks, profiles, values
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.params.lattices import lattices
from dacnb.results import Curve, Interval
from dacnb.samples.runner import Runner, StoreLike


@shared_parameters
def curve(
    lattice: Lattice | str | Iterable[Lattice | str],
    p_values: Iterable[float] | str = "grid",
    *,
    width: float | None = None,
    L: int | None = None,
    n: int | None = None,
    eps: float = USUAL_EPS,
    ell: int | str | None = None,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Curve:
    """Compute a confidence interval for r_c(p) at each of several values of p.

    Parameters
    ----------
    lattice : Lattice, str or list of them
        A lattice, its name in the catalogue, or the path of a lattice file; or several.
    p_values : list of float, or "grid"
        The densities of open edges. "grid" stands for the multiples of 0.025 below p_c.
    %(width)s
    %(L)s
    %(n)s
    eps : float, default 1e-6
        The probability that one given interval misses r_c(p).
    ell : int or "printed", optional
        The margin of a box. By default it is calibrated. "printed" takes the paper's margin at
        its own points and its own L = 8000, and calibrates elsewhere.
    %(risk)s
    %(bound)s
    %(seed)s
    %(means)s

    Returns
    -------
    Curve
        The intervals of each lattice, in the order of `p_values`.

    References
    ----------
    This is the main figure of Bálint, Beffara and Tassion, ALEA 10 (2013), 667–679.

    Examples
    --------
    >>> curve = dacnb.curve("square", [0, 0.25], L=200, n=153)
    >>> [0.5927 in interval for interval in curve]
    [True, False]
    >>> curve.guarantee.words()
    'with confidence 1 - 2e-06'
    """
    setting = {"width": width, "n": n, "eps": eps, "risk": risk, "bound": bound, "seed": seed}
    questions = curve_questions(lattices(lattice), p_values, L=L, ell=ell, **setting)
    return Curve(answer_all(questions, Runner.of(store, workers, scheduler)))


def curve_questions(
    chosen: list[Lattice], p_values: object, *, L: object, ell: object, n: object, **others: object
) -> list[Question[Interval]]:
    sizes = {each: None if values.is_none(L) else checks.size(each, L) for each in chosen}
    questions: list[Question[Interval]] = []
    for each, p in profiles.points(chosen, p_values):
        margin = margin_at(each, p, sizes[each], ell)
        questions.append(interval_question(each, p, L=sizes[each], n=n, ell=margin, **others))
    return questions


def margin_at(lattice: Lattice, p: float, L: int | None, ell: object) -> object:
    """The ell that a point is to have, or None for a calibrated one.

    A "printed" margin belongs to the paper's L and grid; elsewhere it is calibrated.
    """
    word = values.word("ell", ell, "printed", "calibrated")
    if word is None:
        return ell
    printed = published.sizes(lattice, p)
    return printed.ell if word == "printed" and printed and L == published.L else None
