"""Questions about one value of p."""

from typing import Any

from dacnb import inference, params
from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.inference.results import Estimate, Interval, Plan, Verdict
from dacnb.lattices import Lattice
from dacnb.methods import calibration, paired, questions
from dacnb.params import Question, values
from dacnb.params.checks import MAX_N
from dacnb.params.profiles import check_keys
from dacnb.samples.runner import Runner


def interval(
    lattice: Lattice | str,
    p: float,
    *,
    width: float | None = None,
    L: int | None = None,
    n: int | None = None,
    eps: float = 1e-6,
    ell: int | None = None,
    risk: float = 1e-3,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Interval:
    """An interval that contains r_c(p), except with probability eps.

    With a `width`, a pilot chooses the box, and each end is bet on until it is shown. Otherwise
    the interval comes from n boxes of 2L x L sites: by default 400, of the valid size nearest 1000.
    ell=None calibrates the margin so that a box escapes with probability `risk`. `bound` is the
    density at which 1-dependent bond models are known to percolate.

    `store` is a folder that keeps the samples, so that a rerun computes only the missing ones.
    They are computed on `workers` threads, or on dask if `scheduler` is an address or a Client.
    """
    setting = {"L": L, "n": n, "eps": eps, "ell": ell, "risk": risk, "bound": bound, "seed": seed}
    asked = Question.of(lattice, p, width=width, **setting)
    return questions.answer([asked], Runner.of(store, workers, scheduler))[0]


def plan(lattice: Lattice | str, p: float, **arguments: Any) -> Plan:
    """What `interval` would take with the same arguments: L, ell, n, the width and the seconds."""
    setting, runner = completed(arguments)
    return questions.plan(Question.of(lattice, p, **setting), runner)


def completed(arguments: dict[str, Any]) -> tuple[dict[str, Any], Runner]:
    """Keyword arguments of `interval` with its defaults, and the runner that they describe."""
    setting = {**(interval.__kwdefaults__ or {}), **arguments}
    check_keys(arguments, list(interval.__kwdefaults__ or {}))
    return setting, Runner.of(*map(setting.pop, ("store", "workers", "scheduler")))


def certify(
    lattice: Lattice | str,
    p: float,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    L: int | None = None,
    n: int = 400,
    eps: float = 1e-6,
    ell: int | None = None,
    risk: float = 1e-3,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Verdict:
    """Test r_c(p) <= at_most, or r_c(p) >= at_least, by walking interfaces.

    A false claim passes with probability eps at most, provided that the level was chosen
    before these samples were seen. The other arguments are those of `interval`.
    """
    setting = {"L": L, "n": n, "eps": eps, "ell": ell, "risk": risk, "bound": bound, "seed": seed}
    asked = Question.of(lattice, p, *claim(at_most, at_least), **setting)
    return questions.answer([asked], Runner.of(store, workers, scheduler))[0]


def claim(at_most: Any, at_least: Any) -> tuple[str, Any]:
    if (at_most is None) == (at_least is None):
        raise InputError("a test has one side; give either at_most or at_least")
    return ("upper", at_most) if at_least is None else ("lower", at_least)


def estimate(
    lattice: Lattice | str,
    p: float,
    *,
    L: int | None = None,
    n: int = 400,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Estimate:
    """A non-rigorous estimate of r_c(p), with its standard error, at any p below p_c.

    It needs no margin. L=None is about six correlation lengths, from 256 to 3000.
    """
    on, runner = params.lattice(lattice), Runner.of(store, workers, scheduler)
    P, n = params.density(on, p), values.integer("n", n, 1, MAX_N)
    L = paired.default_size(on, P) if values.is_none(L) else params.size(on, L)
    needed = paired.work(on, P, L, n, params.seed(seed))
    runner.announce(needed)
    return paired.estimate(on, needed, runner)


def margin(lattice: Lattice | str, p: float, *, L: int, risk: float = 1e-3) -> int:
    """The least ell at which a box escapes with an estimated probability of `risk` at most."""
    on = params.lattice(lattice)
    P, L, risk = params.density(on, p), params.size(on, L), values.probability("risk", risk)
    tail = calibration.tail_at(on, P, Runner.of(None, None, None))
    return calibration.fitted_ell(on, P, tail, L, risk)


def rank(n: int, eps: float, *, bound: float = BOUND) -> int:
    """The least m with P(Binomial(n, bound) >= m) <= eps / 2."""
    eps, bound = values.probability("eps", eps), values.probability("bound", bound)
    return inference.rank(params.count(n, eps, bound), eps / 2, bound)
