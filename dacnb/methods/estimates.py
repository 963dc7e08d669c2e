"""Two non-rigorous methods: an estimate of r_c, and the thresholds of many boxes.

Near p_c an estimate is *paired*. With black paths on every edge of the grid, the same clusters and
marks give an estimate whose mean is exactly 1/2, since that graph is a triangulation. The
difference of the two estimates r_c - 1/2, and most of the noise cancels in it.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dacnb import inference, params
from dacnb.errors import InputError
from dacnb.inference import Samples
from dacnb.lattices import SCALE, Drawing, Record, Run, correlation_length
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
    def is_paired(self) -> bool:
        """Whether r_c - 1/2, about (1 - p/p_c)^(11/9), is likely small beside one box's scatter."""
        if self.lattice.present.all():
            return True
        gap = max(0, 1 - self.lattice.closeness(self.P))
        return gap ** (20 / 9) * self.L**0.75 < 2

    @property
    def batch_size(self) -> int:
        """The largest that divides n."""
        most = max(1, min(LARGEST_BATCH, BATCH_SITES // (2 * self.L**2)))
        return max(size for size in range(1, most + 1) if self.n % size == 0)

    def steps(self, runner: Runner) -> Steps[Estimate]:
        kind = "paired" if self.is_paired else "sums"
        run = Run(kind, self.lattice.key, self.P, self.L, 1, self.seed, batch_size=self.batch_size)
        batches = yield from obtain(runner, Phase.SAMPLING, {run: self.n // self.batch_size})
        estimate, stderr = self._mean_and_error(batches[run])
        return Estimate(
            graph=self.lattice,
            p=run.p,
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
        if self.n == 1:
            return mean, math.nan
        variance = (squares - Fraction(total**2, self.n)) / (self.n - 1)
        return mean, math.sqrt(variance / self.n) / UNIT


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
