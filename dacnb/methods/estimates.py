"""Two non-rigorous methods: an estimate of r_c, and the thresholds of many boxes.

Near p_c an estimate is *paired*. With black paths on every edge of the grid, the same clusters and
marks give an estimate whose mean is exactly 1/2, since that graph is a triangulation. The
difference of the two estimates r_c - 1/2, and most of the noise cancels in it.
"""

import itertools
import math
import warnings
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dacnb import inference, params
from dacnb.errors import EstimateWarning, InputError
from dacnb.inference import Samples
from dacnb.inference.ranks import FEWEST
from dacnb.lattices import SCALE, Drawing, Record, Run, Work, correlation_length, shortest
from dacnb.methods.steps import Phase, Steps, obtain
from dacnb.params import MAX_N, values
from dacnb.params.checks import USUAL_N
from dacnb.results import Crossings, Estimate
from dacnb.samples.runner import Runner

USUAL_LENGTHS, SMALLEST_L, LARGEST_L = 5.9, 256, 3000
"""The default L is so many correlation lengths, within these limits."""
LARGEST_BATCH, BATCH_SITES = 100, 2 * 10**7
"""One record adds up so many boxes and so many sites at most."""
UNIT = 10 * SCALE
"""A record counts each box's estimate in 1 / UNIT, so that its sums are exact."""


def size_in_sites(lattice: Drawing, P: int, lengths: float) -> int:
    """So many correlation lengths, in sites of the grid."""
    return round(lengths * lattice.spacing**2 * correlation_length(lattice.closeness(P)))


@dataclass(frozen=True, kw_only=True)
class EstimateQuestion:
    """Roughly where is r_c(p)? Escapes do not matter to that, so the margin is 1."""

    lattice: Drawing
    P: int
    L: int
    n: int
    seed: int

    @classmethod
    def checked(
        cls, lattice: Any, p: Any, *, L: Any = None, n: Any = USUAL_N, seed: Any = 0
    ) -> "EstimateQuestion":
        """From values as people type them."""
        lattice = params.lattice(lattice)
        P = params.density(lattice, p)
        if values.is_none(L):
            usual = min(LARGEST_L, max(SMALLEST_L, size_in_sites(lattice, P, USUAL_LENGTHS)))
            L = params.valid_size(lattice, usual)
        return cls(
            lattice=lattice,
            P=P,
            L=params.size(lattice, L),
            n=values.integer("n", n, 1, MAX_N),
            seed=params.seed(seed),
        )

    @property
    def _share_that_differs(self) -> float:
        """Roughly r_c - 1/2, which is about (1 - p/p_c)^(11/9), over the scatter of one box."""
        gap = max(0, 1 - self.lattice.closeness(self.P))
        return gap ** (20 / 9) * self.L**0.75

    @property
    def is_paired(self) -> bool:
        return bool(self.lattice.present.all()) or self._share_that_differs < 2

    def work(self, runner: Runner) -> Work:
        """The boxes 0 to n - 1 in batches of 100, then of 10, then of 1, which another n shares."""
        kind = "paired" if self.is_paired else "sums"
        run = Run(kind, self.lattice.key, self.P, self.L, 1, self.seed)
        most = max(1, min(LARGEST_BATCH, BATCH_SITES // (2 * self.L**2)))

        # Version 1.1.0 stored one size of batch: the largest that divides n.
        divisor = max(size for size in range(1, most + 1) if self.n % size == 0)
        stored_before = {run._replace(batch_size=divisor): self.n // divisor}
        if not runner.missing(stored_before):
            return stored_before

        work = {}
        covered = 0
        for size in (size for size in (100, 10, 1) if size <= most):
            if self.n - covered >= size:
                work[run._replace(batch_size=size, first=covered // size)] = self.n // size
                covered = self.n // size * size
        return work

    def steps(self, runner: Runner) -> Steps[Estimate]:
        records = yield from obtain(runner, Phase.SAMPLING, self.work(runner))
        estimate, stderr = self._mean_and_error(list(itertools.chain(*records.values())))
        return Estimate(
            graph=self.lattice,
            p=shortest(self.P),
            L=self.L,
            n=self.n,
            seed=self.seed,
            paired=self.is_paired,
            estimate=estimate,
            stderr=stderr,
        )

    def _mean_and_error(self, batches: list[Record]) -> tuple[float, float]:
        sums = [sum(column) for column in zip(*batches, strict=True)]
        if self.is_paired:
            on_lattice, on_triangulation, squares = sums
            total = on_lattice - on_triangulation
            # The triangulation's estimate has mean 1/2 exactly, so its deviation is pure noise.
            mean = total / self.n / UNIT + 0.5
        else:
            total, squares = sums
            mean = total / self.n / UNIT
        if self.lattice.present.all():  # every difference is zero, by a theorem
            return mean, 0.0

        # Most differences are zero, and a few are large. This is about the number of large ones.
        counting = self.n if not self.is_paired else total**2 / max(1, squares)
        if counting < FEWEST:
            self._warn_of_few(counting)
            return mean, math.nan
        variance = (squares - Fraction(total**2, self.n)) / (self.n - 1)
        return mean, math.sqrt(variance / self.n) / UNIT

    def _warn_of_few(self, counting: float) -> None:
        cause, enough = "too few boxes", FEWEST
        if self.is_paired:
            cause = "too few boxes differ from their triangulation"
            share = counting / self.n if counting >= 3 else min(0.3, self._share_that_differs)
            enough = max(2 * self.n, int(float(f"{3 * FEWEST / max(share, 1e-12):.0e}")))
        way_out = f"n = {enough} should do" if enough <= MAX_N else "choose a smaller p"
        message = f"{self.lattice.name}, p = {shortest(self.P)}: {cause} for a standard error"
        warnings.warn(f"{message}; {way_out}", EstimateWarning, stacklevel=2)


@dataclass(frozen=True, kw_only=True)
class CrossingsQuestion:
    """At which levels are n horizontal boxes crossed? Any p below 1 will do."""

    lattice: Drawing
    P: int
    L: int
    ell: int
    n: int
    seed: int

    @classmethod
    def checked(
        cls, lattice: Any, p: Any, *, L: Any, n: Any = USUAL_N, ell: Any = 1, seed: Any = 0
    ) -> "CrossingsQuestion":
        """From values as people type them."""
        lattice = params.lattice(lattice)
        P = round(values.share("p", p) * SCALE)
        if P == SCALE:
            raise InputError(f"p = {p} leaves one cluster, with nothing to simulate; use p < 1")
        L = params.size(lattice, L)
        return cls(
            lattice=lattice,
            P=P,
            L=L,
            ell=params.ell(lattice, L, ell),
            n=values.integer("n", n, 1, MAX_N),
            seed=params.seed(seed),
        )

    def steps(self, runner: Runner) -> Steps[Crossings]:
        run = Run("thresholds", self.lattice.key, self.P, self.L, self.ell, self.seed)
        records = yield from obtain(runner, Phase.SAMPLING, {run: self.n})
        samples = Samples.of(records[run])
        estimate, stderr = inference.estimate(samples)
        return Crossings(
            graph=self.lattice,
            p=run.p,
            L=self.L,
            ell=self.ell,
            n=self.n,
            seed=self.seed,
            paired=False,
            estimate=estimate,
            stderr=stderr,
            samples=samples,
        )
