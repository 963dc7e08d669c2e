"""A non-rigorous estimate of r_c, which near p_c cancels most of its noise.

With black paths on every edge of the grid, the same clusters and marks give an estimate whose
mean is exactly 1/2, since that graph is a triangulation. The difference estimates r_c - 1/2.
"""

import math
from fractions import Fraction

from dacnb.inference.results import Estimate
from dacnb.lattices import SCALE, Drawing, Run, Work, correlation_length
from dacnb.params import valid_size
from dacnb.samples.runner import Runner

LENGTHS, SMALLEST, LARGEST = 5.9, 256, 3000
"""The default L is so many correlation lengths, within these limits."""
BATCH_SITES, BATCH = 2 * 10**7, 100


def _closeness(on: Drawing, P: int) -> float:
    return min(1, P / SCALE / on.orientations[0].p_c)


def size(on: Drawing, P: int, lengths: float) -> int:
    """So many correlation lengths, in sites of the grid."""
    return round(lengths * on.spacing**2 * correlation_length(_closeness(on, P)))


def default_size(on: Drawing, P: int) -> int:
    return valid_size(on, min(LARGEST, max(SMALLEST, size(on, P, LENGTHS))))


def pairs(on: Drawing, P: int, L: int) -> bool:
    """Whether r_c - 1/2, about (1 - p/p_c)^(11/9), is likely small beside one box's scatter."""
    return bool(on.cell.all()) or (1 - _closeness(on, P)) ** (20 / 9) * L**0.75 < 2


def work(on: Drawing, P: int, L: int, n: int, seed: int) -> Work:
    """Boxes 0 to n - 1, in equal batches. An estimate ignores escapes, so the margin is 1."""
    batch = max(
        k for k in range(1, 1 + max(1, min(BATCH, BATCH_SITES // (2 * L**2)))) if n % k == 0
    )
    kind = "paired" if pairs(on, P, L) else "sums"
    return {Run(kind, on.key, P, L, 1, seed, batch): n // batch}


def estimate(on: Drawing, needed: Work, runner: Runner) -> Estimate:
    ((run, batches),) = runner.samples(needed).items()
    own, *filled, squares = map(sum, zip(*batches, strict=True))
    n, total, unit = len(batches) * run.level, own - sum(filled), 10 * SCALE
    variance = (squares - Fraction(total**2, n)) / (n - 1) if n > 1 else math.nan
    mean, stderr = total / n / unit + 0.5 * len(filled), math.sqrt(variance / n) / unit
    return Estimate(on.name, run.p, run.L, n, run.seed, bool(filled), mean, stderr)
