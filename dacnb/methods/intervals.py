"""The paper's method: an interval from a number of boxes that is fixed in advance."""

import functools
from dataclasses import dataclass

from dacnb import inference, params
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError
from dacnb.inference import BOUND, Samples
from dacnb.lattices import Lattice
from dacnb.methods.fixed_size import FixedSize
from dacnb.methods.sequential import WidthQuestion
from dacnb.methods.steps import Steps, answer
from dacnb.params import checks, values
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.results import Guarantee, Interval
from dacnb.run import Record, Run
from dacnb.samples.runner import Runner, StoreLike


@shared_parameters
def interval(
    lattice: Lattice | str,
    p: float,
    *,
    width: float | None = None,
    L: int | None = None,
    n: int | None = None,
    eps: float = USUAL_EPS,
    ell: int | None = None,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Interval:
    """Compute an interval that contains r_c(p), except with probability eps.

    The setting must be chosen before its samples are seen. If you try several, their errors add up.

    Parameters
    ----------
    %(lattice)s
    %(p)s
    %(width)s
    %(L)s
    %(n)s
    eps : float, default 1e-6
        The probability that the interval misses r_c(p).
    %(ell)s
    %(risk)s
    %(bound)s
    %(seed)s
    %(means)s

    Returns
    -------
    Interval
        With a `width`, it is a `Sequential`.

    References
    ----------
    The method is that of Bálint, Beffara and Tassion, ALEA 10 (2013), 667–679. Its constant is from
    Balister, Bollobás and Walters, Random Structures Algorithms 26 (2005), 392–403.

    Examples
    --------
    >>> dacnb.interval("square", 0.25, L=200, n=153, ell=20).ends
    '[0.493, 0.598]'
    >>> dacnb.interval("triangular", 0.1, width=0.1).width <= 0.1
    True
    """
    question = interval_question(
        lattice, p, width=width, L=L, n=n, eps=eps, ell=ell, risk=risk, bound=bound, seed=seed
    )
    return answer(question.steps(), Runner.of(store, workers, scheduler))


def interval_question(
    lattice: object, p: object, *, L: object, n: object, width: object = None, **others: object
) -> "IntervalQuestion | WidthQuestion":
    if values.is_none(width):
        return IntervalQuestion.of(lattice=lattice, p=p, L=L, n=n, **others)
    for name, value in (("L", L), ("n", n)):
        if not values.is_none(value):
            raise InputError(f"a width chooses L and n itself; give width or {name}, not both")
    return WidthQuestion.of(lattice=lattice, p=p, width=width, **others)


@dataclass(frozen=True, kw_only=True)
class IntervalQuestion(FixedSize[Interval]):
    """Between which levels does r_c(p) lie? The sweep finds the thresholds of each box."""

    SIDES = 2
    WHEN_VOID = "the interval is [0, 1]"

    @property
    def m(self) -> int:
        """The number of samples that must succeed at each end, which has half of the error."""
        return inference.one_sided_rank(self.n, self.eps / 2, self.bound)

    def run_with(self, ell: int) -> Run:
        return Run("thresholds", self.graph.key, self.P, self.L, ell, self.seed)

    def steps(self) -> Steps[Interval]:
        """Settle the margin, draw n boxes, and take the two order statistics."""
        Guarantee.of(self.eps, self.bound, self.graph).warn()
        run = self.run_with((yield from self.margin()))
        orientations = yield from self.samples(run)
        intervals = [self._interval(run, records) for records in orientations]
        return functools.reduce(Interval.worse, intervals)

    def _interval(self, run: Run, records: list[Record]) -> Interval:
        samples = Samples.of(records)
        lower, upper = inference.ends(samples, self.m)
        estimate, stderr = inference.mean_and_error(samples)
        return Interval(
            **self.statement(run, records),
            lower=lower,
            upper=upper,
            estimate=estimate,
            stderr=stderr,
            samples=samples,
        )


@shared_parameters
def rank(n: int, eps: float, *, bound: float = BOUND) -> int:
    """Find how many of n samples must succeed at each end of an interval.

    Parameters
    ----------
    n : int
        The number of samples.
    eps : float
        The probability that the interval misses r_c. Each end has half of it.
    %(bound)s

    Returns
    -------
    int
        The least m with P(Binomial(n, bound) >= m) <= eps / 2.

    Examples
    --------
    >>> dacnb.rank(400, 1e-6)
    377
    """
    n, eps, bound = params.check("n", n), params.check("eps", eps), params.check("bound", bound)
    checks.check_count(n, eps, bound)
    return inference.one_sided_rank(n, eps / 2, bound)
