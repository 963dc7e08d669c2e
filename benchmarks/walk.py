"""One one-sided sample on Z^2, per site of its box, against the yardstick per site."""

import numpy as np
from common import SITES, peak_megabytes, seconds, yardstick

from dacnb.lattices import Run
from dacnb.samples.kinds import compute

POINTS = {0: (1, 0.59275, 1.5), 0.35: (57, 0.52714, 4.0)}
"""The margin, r_c, and the pilot's c such that 99% of samples succeed at r_c + c L^(-3/4)."""
SAMPLES = {2000: 100, 8000: 30, 32_000: 12}


def one_sided(p: float, L: int, passing: bool = False) -> Run:
    """Interfaces are longest at r_c itself. A test is run at a level where it can pass."""
    ell, r_c, reach = POINTS[p]
    r = r_c + passing * reach * L**-0.75
    return Run("upper", "square", round(p * 2**32), L, ell, 0, round(r * 2**32))


def per_site(run: Run) -> float:
    count = SAMPLES[run.L]
    return seconds(lambda: [compute(run, index) for index in range(count)]) / count / (2 * run.L**2)


if __name__ == "__main__":
    unit = yardstick() / SITES
    compute(one_sided(0, 200), 0)
    for p in POINTS:
        ratios = [per_site(one_sided(p, L)) / unit for L in SAMPLES]
        exponent = 2 + np.polyfit(np.log(list(SAMPLES)), np.log(ratios), 1)[0]
        print(f"p = {p}, at r_c, L = {list(SAMPLES)}: {np.round(ratios, 3)}, L^{exponent:.2f}")
        passing = per_site(one_sided(p, max(SAMPLES), passing=True)) / unit
        print(f"p = {p}, at the level of a test, L = {max(SAMPLES)}: {passing:.3f}")
    added = peak_megabytes(one_sided(0.35, 200_000), workers=1, count=1)
    print(f"L = 200000, p = 0.35: a worker adds {added:.0f} MB")
