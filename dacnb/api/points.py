"""Questions about one value of p."""

from typing import Any

from dacnb import inference, params
from dacnb.inference import BOUND
from dacnb.lattices import Lattice
from dacnb.methods import calibration, questions, steps
from dacnb.methods.estimates import EstimateQuestion
from dacnb.methods.plan import PlanQuestion
from dacnb.params import values
from dacnb.params.checks import USUAL_EPS, USUAL_N, USUAL_RISK
from dacnb.results import Estimate, Interval, Plan, Verdict
from dacnb.samples.runner import Runner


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
    store: Any = None,
    scheduler: Any = None,
) -> Interval:
    """Compute an interval that contains r_c(p), except with probability eps.

    The setting must be chosen before its samples are seen. Trying several and reporting the best
    voids the confidence level.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It must be below p_c.
    width : float, optional
        The width to reach. A pilot then chooses the box, and each end is shown by a sequential
        test. It takes the place of `L` and `n`.
    L : int, default 1000
        A box has 2L x L sites. L is rounded up to the period of the lattice.
    n : int, default 400
        The number of boxes.
    eps : float, default 1e-6
        The probability that the interval misses r_c(p).
    ell : int, optional
        The margin of a box. By default it is calibrated.
    risk : float, default 1e-3
        The probability of an escape that a calibrated margin aims at.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Interval
        With a `width`, it is a `Sequential`.

    Examples
    --------
    >>> dacnb.interval("square", 0.25, L=200, n=153, ell=20).ends
    '[0.49342, 0.59753]'
    >>> dacnb.interval("triangular", 0.1, width=0.1).width <= 0.1
    True
    """
    question = questions.interval(
        lattice, p, width=width, L=L, n=n, eps=eps, ell=ell, risk=risk, bound=bound, seed=seed
    )
    (result,) = steps.answer([question], Runner.of(store, workers, scheduler))
    return result


def plan(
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
    store: Any = None,
    scheduler: Any = None,
) -> Plan:
    """Forecast, in a few seconds, what `interval` would take and give with the same arguments.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It must be below p_c.
    width : float, optional
        The width to reach. A pilot then chooses the box, and each end is shown by a sequential
        test. It takes the place of `L` and `n`.
    L : int, default 1000
        A box has 2L x L sites. L is rounded up to the period of the lattice.
    n : int, default 400
        The number of boxes.
    eps : float, default 1e-6
        The probability that the interval misses r_c(p).
    ell : int, optional
        The margin of a box. By default it is calibrated.
    risk : float, default 1e-3
        The probability of an escape that a calibrated margin aims at.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Plan
        The expected box, number of samples, width and time. None of it is rigorous.

    Examples
    --------
    >>> round(dacnb.plan("square", 0.25, L=8000).width, 3)
    0.005
    """
    question = questions.interval(
        lattice, p, width=width, L=L, n=n, eps=eps, ell=ell, risk=risk, bound=bound, seed=seed
    )
    (result,) = steps.answer([PlanQuestion(question)], Runner.of(store, workers, scheduler))
    return result


def certify(
    lattice: Lattice | str,
    p: float | tuple[float, float],
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    L: int | None = None,
    n: int = USUAL_N,
    eps: float = USUAL_EPS,
    ell: int | None = None,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Verdict:
    """Test one bound on r_c(p). This allows far larger boxes than `interval` does.

    The level must be chosen before these samples are seen.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float or (float, float)
        The density of open edges, which must be below p_c. With two, the claim is about every p of
        the strip between them.
    at_most, at_least : float
        The level r of the claim r_c(p) <= r, or of the claim r_c(p) >= r. Give one of the two.
    L : int, default 1000
        A box has 2L x L sites. L is rounded up to the period of the lattice.
    n : int, default 400
        The number of boxes.
    eps : float, default 1e-6
        The probability that a false claim passes.
    ell : int, optional
        The margin of a box. By default it is calibrated.
    risk : float, default 1e-3
        The probability of an escape that a calibrated margin aims at.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Verdict
        It is true if the test passed. A test that fails shows nothing.

    Examples
    --------
    >>> verdict = dacnb.certify("square", 0.25, at_most=0.625, L=300, n=153)
    >>> verdict.claim, verdict.passed
    ('r_c(0.25) <= 0.6250000', True)
    """
    setting = {"L": L, "n": n, "eps": eps, "ell": ell, "risk": risk, "bound": bound, "seed": seed}
    question = questions.bound(lattice, p, at_most=at_most, at_least=at_least, **setting)
    (result,) = steps.answer([question], Runner.of(store, workers, scheduler))
    return result


def estimate(
    lattice: Lattice | str,
    p: float,
    *,
    L: int | None = None,
    n: int = USUAL_N,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Estimate:
    """Estimate r_c(p) without rigour. This needs no margin, so it also works very near p_c.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It must be below p_c.
    L : int, optional
        A box has 2L x L sites. By default L is about six correlation lengths, from 256 to 3000.
    n : int, default 400
        The number of boxes.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> round(dacnb.estimate("square", 0, n=100).estimate, 2)
    0.59
    """
    question = EstimateQuestion.checked(lattice, p, L=L, n=n, seed=seed)
    (result,) = steps.answer([question], Runner.of(store, workers, scheduler))
    return result


def margin(
    lattice: Lattice | str,
    p: float,
    *,
    L: int,
    risk: float = USUAL_RISK,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> int:
    """Find the least margin at which escapes are rare enough. This is an estimate.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It must be below p_c.
    L : int
        A box has 2L x L sites.
    risk : float, default 1e-3
        The largest acceptable probability that a box escapes.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    int
        The margin ell.

    Examples
    --------
    >>> dacnb.margin("square", 0.25, L=8000)
    19
    """
    lattice = params.lattice(lattice)
    P = params.density(lattice, p)
    L = params.size(lattice, L)
    risk = values.probability("risk", risk)
    runner = Runner.of(store, workers, scheduler)
    tail = steps.follow(calibration.measure(lattice, P, runner), runner)
    return calibration.fitted_ell(lattice, P, tail, L, risk)


def rank(n: int, eps: float, *, bound: float = BOUND) -> int:
    """Find how many of n samples must succeed at each end of an interval.

    Parameters
    ----------
    n : int
        The number of samples.
    eps : float
        The probability that the interval misses r_c. Each end has half of it.
    bound : float, default 0.8639
        The density at which every 1-dependent bond model on Z^2 is known to percolate.

    Returns
    -------
    int
        The least m with P(Binomial(n, bound) >= m) <= eps / 2.

    Examples
    --------
    >>> dacnb.rank(400, 1e-6)
    377
    """
    eps = values.probability("eps", eps)
    bound = values.probability("bound", bound)
    return inference.rank(params.count(n, eps, bound), eps / 2, bound)
