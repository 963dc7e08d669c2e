"""The walk at a test's level and L = 16,000, against that of version 1.0.0 in the same run."""

import numpy as np
from common import in_turns, peak_megabytes, versions

from dacnb.inference.scatter import Scatter
from dacnb.lattices import SCALE, Run

L, SAMPLES = 16_000, 6
POINTS = {
    ("square", 0.1): (11, Scatter(0.57391, 0.66)),
    ("square", 0.35): (40, Scatter(0.52710, 1.49)),
    ("hexagonal", 0.55): (100, Scatter(0.53634, 2.20)),
}


def one_sided(lattice: str, p: float, side: str, size: int = L) -> Run:
    ell, scatter = POINTS[lattice, p]
    r = scatter.centre + scatter.reach(0.99, size) * (1 if side == "upper" else -1)
    return Run(side, lattice, round(p * SCALE), size, ell, 0, round(r * SCALE))


if __name__ == "__main__":
    for name, *both in versions():
        for point in POINTS:
            sides = [in_turns(*both, one_sided(*point, x), SAMPLES) for x in ("lower", "upper")]
            then, now = np.mean(sides, (0, 1))
            print(f"{name}, {point}: {then:.2f} s then, {now:.2f} s now, ratio {then / now:.2f}")
    added = peak_megabytes(one_sided("hexagonal", 0.55, "upper", 100_000), workers=1, count=1)
    print(f"L = 100000, hexagonal 0.55: a worker adds {added:.0f} MB")
