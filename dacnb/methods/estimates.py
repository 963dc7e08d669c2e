"""A non-rigorous estimate of r_c, from the mean thresholds of many boxes.

Near p_c an estimate is *paired*. With black paths on every edge of the grid, the same clusters and
marks give an estimate whose mean is exactly 1/2, since that graph is a triangulation. The
difference of the two estimates r_c - 1/2, and most of the noise cancels in it.
"""

import itertools
import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypedDict, overload

from dacnb import params
from dacnb.box import SCALE, shortest
from dacnb.docstrings import shared_parameters
from dacnb.errors import EstimateWarning
from dacnb.inference.ranks import FEWEST
from dacnb.lattices import Drawing, Lattice
from dacnb.methods.steps import LOOK, Need, PointQuestion, Steps, answer, answer_all, recorded
from dacnb.params import MAX_N, checks, profiles, values
from dacnb.params.checks import USUAL_N
from dacnb.results import Curve, Estimate
from dacnb.run import Record, Run, Work
from dacnb.samples.runner import Runner, StoreLike

USUAL_LENGTHS, SMALLEST_L, LARGEST_L = 5.9, 256, 3000
"""The default L is so many correlation lengths, within these limits."""
LARGEST_BATCH, BATCH_SITES = 100, 2 * 10**7
"""The most boxes, and the most sites, that one record adds up."""
UNIT = 10 * SCALE
"""A record counts each box's estimate in 1 / UNIT, so that its sums are exact."""


@overload
def estimate(lattice: Lattice | str, p: float, **others: Any) -> Estimate: ...
@overload
def estimate(lattice: Lattice | str, p: Iterable[float], **others: Any) -> Curve: ...
@shared_parameters  # type: ignore[misc]  # the overloads leave out the other parameters
def estimate(
    lattice: Lattice | str,
    p: float | Iterable[float],
    *,
    L: int | None = None,
    n: int = USUAL_N,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Estimate | Curve:
    """Estimate r_c(p) without rigour. This needs no margin, so it also works very near p_c.

    Parameters
    ----------
    %(lattice)s
    p : float, or list of float
        The density of open edges, or several. Each must be below p_c.
    L : int, optional
        A box has 2L x L sites. By default L is about six correlation lengths, from 256 to 3000.
    %(n)s
    %(seed)s
    %(means)s

    Returns
    -------
    Estimate or Curve
        A list of p gives a curve of estimates, in the order of that list.

    References
    ----------
    The pairing near p_c rests on r_c = 1/2 for the triangular lattice, by Bálint, Camia and
    Meester, arXiv:0708.3349.

    Examples
    --------
    >>> round(dacnb.estimate("square", 0, n=100).estimate, 2)
    0.59
    >>> dacnb.estimate("square", [0, 0.25], n=100).to_pandas().estimate.round(2).tolist()
    [0.59, 0.55]
    """
    runner = Runner.of(store, workers, scheduler)
    graph = params.lattice(lattice)
    size = None if values.is_none(L) else checks.size(graph, L)  # so that it warns only once
    setting = {"lattice": graph, "L": size, "n": n, "seed": seed}
    if not values.is_list(p):
        return answer(EstimateQuestion.of(p=p, **setting).steps(), runner)
    questions = [EstimateQuestion.of(p=each, **setting) for _, each in profiles.points([graph], p)]
    return Curve(answer_all(questions, runner))


def size_in_sites(lattice: Drawing, P: int, lengths: float) -> int:
    """Convert a number of correlation lengths into sites of the grid."""
    return round(lengths * lattice.spacing**2 * lattice.cluster_size(P))


class EstimateDesign(TypedDict):
    kind: str
    """The kind of the run, which is paired or sums."""
    batches: list[tuple[int, int, int]]
    """For each size of batch: that size, and the range of the indices of its records."""


@dataclass(frozen=True, kw_only=True)
class EstimateQuestion(PointQuestion[Estimate]):
    """Roughly where is r_c(p)? Escapes do not matter to that, so the margin is 1."""

    L: int
    n: int = USUAL_N
    seed: int = 0

    @classmethod
    def of(cls, **typed: object) -> "EstimateQuestion":
        question = super().of(**typed)
        if not values.is_none(typed.get("L")):
            return question
        usual = size_in_sites(question.graph, question.P, USUAL_LENGTHS)
        L = params.valid_size(question.graph, min(LARGEST_L, max(SMALLEST_L, usual)))
        return replace(question, L=L)

    def steps(self) -> Steps[Estimate]:
        design: EstimateDesign = yield from recorded(self.setting("estimate"), self._design())
        records = yield Need(self._work(design))
        is_paired = design["kind"] == "paired"
        mean, stderr = self._mean_and_error(list(itertools.chain(*records.values())), is_paired)
        return Estimate(
            graph=self.graph,
            p=shortest(self.P),
            L=self.L,
            n=self.n,
            seed=self.seed,
            paired=is_paired,
            estimate=mean,
            stderr=stderr,
        )

    @property
    def _share_that_differs(self) -> float:
        """Roughly r_c - 1/2, which is about (1 - p/p_c)^(11/9), over the scatter of one box."""
        gap = max(0, 1 - self.graph.closeness(self.P))
        return gap ** (20 / 9) * self.L**0.75

    @property
    def is_paired(self) -> bool:
        return bool(self.graph.present.all()) or self._share_that_differs < 2

    def _design(self) -> Steps[EstimateDesign]:
        """The boxes 0 to n - 1 in batches of 100, then of 10, then of 1, which another n shares."""
        kind = "paired" if self.is_paired else "sums"
        most = max(1, min(LARGEST_BATCH, BATCH_SITES // (2 * self.L**2)))

        # An older store may have one size of batch: the largest that divides n.
        divisor = max(size for size in range(1, most + 1) if self.n % size == 0)
        uniform = EstimateDesign(kind=kind, batches=[(divisor, 0, self.n // divisor)])
        store = yield LOOK
        if not store.missing(self._work(uniform)):
            return uniform

        batches = []
        covered = 0
        for size in (size for size in (100, 10, 1) if size <= most):
            if self.n - covered >= size:
                batches.append((size, covered // size, self.n // size))
                covered = self.n // size * size
        return EstimateDesign(kind=kind, batches=batches)

    def _work(self, design: EstimateDesign) -> Work:
        run = Run(design["kind"], self.graph.key, self.P, self.L, 1, self.seed)
        return {run._replace(batch_size=size): range(*ends) for size, *ends in design["batches"]}

    def _mean_and_error(self, batches: list[Record], is_paired: bool) -> tuple[float, float]:
        sums = [sum(column) for column in zip(*batches, strict=True)]
        if is_paired:
            on_lattice, on_triangulation, squares = sums
            total = on_lattice - on_triangulation
            # The triangulation's estimate has mean 1/2 exactly, so its deviation is pure noise.
            mean = total / self.n / UNIT + 0.5
        else:
            total, squares = sums
            mean = total / self.n / UNIT
        if self.graph.present.all():  # every difference is zero, by a theorem
            return mean, 0.0

        # Most differences are zero, and a few are large. This is about the number of large ones.
        counting = self.n if not is_paired else total**2 / max(1, squares)
        if counting < FEWEST:
            self._warn_of_few(counting, is_paired)
            return mean, math.nan
        variance = (squares - Fraction(total**2, self.n)) / (self.n - 1)
        return mean, math.sqrt(variance / self.n) / UNIT

    def _warn_of_few(self, counting: float, is_paired: bool) -> None:
        cause, enough = "too few boxes", FEWEST
        if is_paired:
            cause = "too few boxes differ from their triangulation"
            share = counting / self.n if counting >= 3 else min(0.3, self._share_that_differs)
            enough = max(2 * self.n, int(float(f"{3 * FEWEST / max(share, 1e-12):.0e}")))
        way_out = f"n = {enough} should do" if enough <= MAX_N else "choose a smaller p"
        message = f"{self.graph.name}, p = {shortest(self.P)}: {cause} for a standard error"
        warnings.warn(f"{message}; {way_out}", EstimateWarning, stacklevel=2)
