"""One one-sided sample on Z^2, per site of its box, against the yardstick per site."""

import numpy as np
from common import SITES, peak_megabytes, seconds, yardstick

from dacnb.samples import Run, compute

POINTS = {0: (1, 0.59275), 0.35: (57, 0.52714)}
"""The margin, and a level at r_c, where interfaces are longest."""
SAMPLES = {2000: 100, 8000: 30, 32_000: 12}


def critical(p: float, L: int) -> Run:
    ell, r = POINTS[p]
    return Run("upper", "square", round(p * 2**32), L, ell, 0, round(r * 2**32))


def per_sample(run: Run, count: int) -> float:
    return seconds(lambda: [compute(run, index) for index in range(count)]) / count


if __name__ == "__main__":
    unit = yardstick() / SITES
    compute(critical(0, 200), 0)
    for p in POINTS:
        times = {L: per_sample(critical(p, L), count) for L, count in SAMPLES.items()}
        ratios = ", ".join(f"{t / (2 * L**2) / unit:.3f} at L = {L}" for L, t in times.items())
        exponent = np.polyfit(np.log(list(times)), np.log(list(times.values())), 1)[0]
        print(f"p = {p}: {ratios}; time grows like L^{exponent:.2f}")
    added = peak_megabytes(critical(0.35, 200_000), workers=1, count=1)
    print(f"L = 200000, p = 0.35: a worker adds {added:.0f} MB")
