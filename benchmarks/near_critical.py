"""The sweep near p_c, and far from it, against that of version 1.0.0 in the same run."""

import numpy as np
from common import in_turns, paper_row, versions, yardstick

from dacnb.lattices import SCALE, Run

SMALL, BATCH = Run("thresholds", "square", round(0.475 * SCALE), 320, 1, seed=0), 100
ROWS = ("square", 0.25), ("hexagonal", 0.3), ("square", 0.475), ("hexagonal", 0.625)
TRIANGULAR = Run("thresholds", "triangular", round(0.2 * SCALE), 8000, 60, seed=0)

if __name__ == "__main__":
    for name, then, now in versions():
        print(name)
        paired = SMALL._replace(kind="paired", level=BATCH)
        turns = [
            (then(SMALL, range(i * BATCH, (i + 1) * BATCH))[0], now(paired, range(i, i + 1))[0] / 2)
            for i in range(9)
        ]
        old, new = 1e9 * np.mean(turns[1:], 0) / BATCH / (2 * SMALL.L**2)
        print(f"L = 320, ns per site and graph: {old:.1f} then, {new:.1f} now, {new / old:.2f}")

        unit = yardstick()
        for run in (*(paper_row(*row) for row in ROWS), TRIANGULAR):
            old, new = in_turns(then, now, run, 5).mean(0) / unit
            print(f"{run}, in yardsticks: {old:.2f} then, {new:.2f} now, {new / old:.2f}")
