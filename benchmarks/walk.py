"""The walk at a test's level and L = 16,000, and beside it strips and the independent program."""

import numpy as np
from common import on_each_processor, peak_megabytes, seconds, yardstick

from dacnb import independent
from dacnb.box import SCALE
from dacnb.inference.scatter import Scatter
from dacnb.methods.band import PRICE_SHARE
from dacnb.methods.landscape import usual_price
from dacnb.run import CHACHA20, Run
from dacnb.samples.kinds import compute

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


def on_strip(run: Run) -> Run:
    """The strip that a band would have for this box, with its level moved by the strip's price."""
    _, scatter = POINTS[run.key, run.p]
    shift = scatter.reach(0.99, run.L) * PRICE_SHARE / (1 - PRICE_SHARE)
    half = shift / usual_price(run.drawing, run.p) / 2
    level = run.level + round(SCALE * (shift if run.kind == "upper" else -shift))
    return run._replace(level=level).on_strip(run.p - half, run.p + half)


def in_turns(run: Run, index: int) -> list[float]:
    """The seconds of the walk at one p and on a strip, and of the independent program."""
    return [
        seconds(lambda: compute(run, index)),
        seconds(lambda: compute(on_strip(run), index)),
        seconds(lambda: independent.record(run.title_fields, index)),
        seconds(lambda: compute(run._replace(field=CHACHA20), index)),
    ]


def report() -> None:
    unit = yardstick()
    in_turns(one_sided("square", 0.1, "upper", size=100), 0)  # compile
    for point in POINTS:
        runs = [one_sided(*point, side) for side in ("lower", "upper")]
        turns = [in_turns(run, index) for run in runs for index in range(SAMPLES)]
        walk, strip, philox, chacha20 = np.mean(turns, axis=0)
        print(
            f"{point}: {walk / unit:.2f} yardsticks. A strip takes {strip / walk:.2f} times as "
            f"long, the independent code {philox / walk:.1f}, with ChaCha20 {chacha20 / walk:.1f}"
        )


if __name__ == "__main__":
    on_each_processor("import walk; walk.report()")
    added = peak_megabytes(one_sided("hexagonal", 0.55, "upper", 100_000), workers=1, count=1)
    print(f"L = 100000, hexagonal 0.55: a worker adds {added:.0f} MB")
