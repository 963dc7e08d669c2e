"""The walk at a test's level and L = 16,000, against the yardstick and the independent program.

Without AVX-512: NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES= python benchmarks/walk.py
"""

import numpy as np
from common import peak_megabytes, seconds, yardstick

from dacnb import independent
from dacnb.inference.scatter import Scatter
from dacnb.lattices import SCALE, Run
from dacnb.lattices.run import CHACHA20
from dacnb.samples.kinds import compute, title_fields

L, SAMPLES = 16_000, 3
POINTS = {
    ("square", 0.1): (11, Scatter(0.57391, 0.66)),
    ("square", 0.35): (40, Scatter(0.52710, 1.49)),
    ("hexagonal", 0.55): (100, Scatter(0.53634, 2.20)),
}


def one_sided(lattice: str, p: float, side: str, size: int = L) -> Run:
    ell, scatter = POINTS[lattice, p]
    distance = scatter.reach(0.99, size)
    r = scatter.centre + distance if side == "upper" else scatter.centre - distance
    return Run(side, lattice, round(p * SCALE), size, ell, 0, round(r * SCALE))


def in_turns(run: Run, index: int) -> list[float]:
    """The seconds of the walk, and of the independent program with each of its generators."""
    return [
        seconds(lambda: compute(run, index)),
        seconds(lambda: independent.record(title_fields(run), index)),
        seconds(lambda: compute(run._replace(field=CHACHA20), index)),
    ]


if __name__ == "__main__":
    unit = yardstick()
    in_turns(one_sided("square", 0.1, "upper", size=100), 0)  # compile
    for point in POINTS:
        runs = [one_sided(*point, side) for side in ("lower", "upper")]
        turns = [in_turns(run, index) for run in runs for index in range(SAMPLES)]
        walk, philox, chacha20 = np.mean(turns, axis=0)
        print(
            f"{point}: {walk / unit:.2f} yardsticks; the independent program takes "
            f"{philox / walk:.1f} times as long, and {chacha20 / walk:.1f} with ChaCha20"
        )
    added = peak_megabytes(one_sided("hexagonal", 0.55, "upper", 100_000), workers=1, count=1)
    print(f"L = 100000, hexagonal 0.55: a worker adds {added:.0f} MB")
