"""A test of one bound on r_c, at a level that is fixed in advance. The walk decides each box."""

import functools
import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

from dacnb import inference
from dacnb.box import SCALE
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError
from dacnb.inference.ranks import BOUND, SUCCESS
from dacnb.lattices import Lattice
from dacnb.methods.fixed_size import FixedSize
from dacnb.methods.steps import Question, Steps, answer
from dacnb.params import values
from dacnb.params.checks import USUAL_EPS, USUAL_N, USUAL_RISK
from dacnb.results import Guarantee, StripVerdict, Verdict
from dacnb.run import PHILOX, Record, Run
from dacnb.samples.runner import Runner, StoreLike


@shared_parameters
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
    store: StoreLike = None,
    scheduler: object = None,
) -> Verdict:
    """Test one bound on r_c(p). This allows far larger boxes than `interval` does.

    The setting must be chosen before these samples are seen. If you test a claim again, even with
    the same seed and a larger n, the errors of all your tests add up. The `attempts` of a plan do
    that sum for you.

    Parameters
    ----------
    %(lattice)s
    p : float or (float, float)
        The density of open edges, which must be below p_c. With two, the claim is about every p of
        the strip between them.
    at_most, at_least : float
        The level r of the claim r_c(p) <= r, or of the claim r_c(p) >= r. Give one of the two.
    %(L)s
    %(n)s
    eps : float, default 1e-6
        The probability that a false claim passes.
    %(ell)s
    %(risk)s
    %(bound)s
    %(seed)s
    %(means)s

    Returns
    -------
    Verdict
        It is true if the test passed. A test that fails shows nothing.

    References
    ----------
    The criterion is that of Bálint, Beffara and Tassion, ALEA 10 (2013), 667–679. Riordan and
    Walters, Phys. Rev. E 76, 011110, test bounds for ordinary percolation in this way.

    Examples
    --------
    >>> verdict = dacnb.certify("square", 0.25, at_most=0.625, L=300, n=153)
    >>> verdict.claim, verdict.passed
    ('r_c(0.25) <= 0.6250000', True)
    """
    if (at_most is None) == (at_least is None):
        raise InputError("a test has one side; give either at_most or at_least")
    side, r = ("upper", at_most) if at_least is None else ("lower", at_least)
    setting = {"L": L, "n": n, "eps": eps, "ell": ell, "risk": risk, "bound": bound, "seed": seed}
    question = BoundQuestion.of(lattice=lattice, p=p, side=side, r=r, **setting)
    return answer(question.steps(), Runner.of(store, workers, scheduler))


@dataclass(frozen=True, kw_only=True)
class BoundQuestion(FixedSize[Verdict]):
    """Is r an upper (or lower) bound? With `p_from`, the claim is about every density up to p."""

    side: str
    r: float
    field: str = PHILOX
    p_from: float | None = None

    SIDES = 1
    WHEN_VOID = "the test fails"

    @classmethod
    def of(cls, **typed: object) -> "BoundQuestion":
        if isinstance(strip := typed["p"], list | tuple):
            if len(strip) != 2:
                raise InputError(f"p = {values.shown(strip)} is not a range; give (p_from, p_to)")
            typed["p_from"], typed["p"] = strip
        return super().of(**typed)

    @property
    def m(self) -> int:
        """The number of samples that must succeed."""
        return inference.one_sided_rank(self.n, self.eps, self.bound)

    @property
    def level(self) -> int:
        """r times 2^32, rounded so that the claim about the level implies the claim about r."""
        return math.floor(self.r * SCALE) if self.side == "upper" else math.ceil(self.r * SCALE)

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee.of(self.eps, self.bound, self.graph, self.side)

    def run_with(self, ell: int) -> Run:
        key = self.graph.key
        run = Run(self.side, key, self.P, self.L, ell, self.seed, self.level, field=self.field)
        return run if self.p_from is None else run.on_strip(self.p_from, self.p)

    def steps(self) -> Steps[Verdict]:
        """Settle the margin, draw n boxes, and count those that succeed."""
        self.guarantee.warn()
        run = self.run_with((yield from self.margin()))
        orientations = yield from self.samples(run)
        verdicts = [self.verdict(run, records) for records in orientations]
        return functools.reduce(Verdict.worse, verdicts)

    def verdict(self, run: Run, records: list[Record]) -> Verdict:
        successes = records.count(SUCCESS[self.side])
        fields = self.statement(run, records)
        fields |= {"side": self.side, "r": self.level / SCALE, "field": self.field}
        fields |= {"successes": successes, "passed": successes >= self.m}
        if self.p_from is None:
            return Verdict(**fields)
        fields["p"] = self.p
        return StripVerdict(**fields, p_from=self.p_from, p_to=self.p)


@dataclass(frozen=True, kw_only=True)
class Attempts(Question[list[Verdict]]):
    """Tests of one bound. Each is made only if those before it failed, but all errors count."""

    tests: tuple[BoundQuestion, ...]

    def steps(self) -> Steps[list[Verdict]]:
        planned: dict[Hashable, Guarantee] = {test: test.guarantee for test in self.tests}
        verdicts = []
        for test in self.tests:
            verdict = yield from test.steps()
            verdicts.append(replace(verdict, attempts=planned))
            if verdict.passed:
                break
        return verdicts
