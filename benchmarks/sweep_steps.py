"""Where the time of the sweep goes, in nanoseconds per site.

Without AVX-512: NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES= python benchmarks/sweep_steps.py
"""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from common import SITES, paper_row, seconds, yardstick

from dacnb.kernels.field import make_field, words
from dacnb.kernels.sweep import bonds, passes, segments
from dacnb.lattices import LATTICES
from dacnb.samples.kinds import compute

SAMPLES = 3
ROWS = ("square", 0.25), ("hexagonal", 0.3), ("square", 0.475), ("hexagonal", 0.625)
STEPS = {
    "words and bond clusters": (bonds, "settle"),
    "dead ends": (passes, "prune"),
    "black segments and window": (segments, "contract"),
    "bottlenecks": (passes, "bottleneck"),
}
spent: Counter[str] = Counter()


def timed(name: str, step: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        start = time.perf_counter()
        result = step(*arguments)
        spent[name] += time.perf_counter() - start
        return result

    return call


if __name__ == "__main__":
    unit = yardstick()
    for name, (module, function) in STEPS.items():
        setattr(module, function, timed(name, getattr(module, function)))
    for row in ROWS:
        run = paper_row(*row)
        passes.guess_window(LATTICES[run.key], run.box, run.P)
        passes.lay_out(LATTICES[run.key], run.box)
        spent.clear()
        total = seconds(lambda run=run: [compute(run, i) for i in range(SAMPLES)])
        spent["rest"] = total - spent.total()
        parts = ", ".join(f"{name} {1e9 * t / SAMPLES / SITES:.2f}" for name, t in spent.items())
        print(f"{row[0]} {row[1]}: {total / SAMPLES / unit:.2f} of the yardstick; {parts}")

    field = make_field("sample", 0, "square", 0, 8000, 0)
    words(field, 32, 1)
    alone = min(seconds(lambda: words(field, 1024, 8)) for _ in range(1000)) / (1024 * 8)
    print(f"random words alone, stored to memory: {1e9 * alone:.2f}")
