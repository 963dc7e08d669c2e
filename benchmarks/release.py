"""Each kernel against that of the last release, taking turns in the same run."""

import numpy as np
from common import in_turns, paper_row, versions
from walk import POINTS, one_sided

from dacnb.lattices import SCALE, Run

TURNS = 15
RUNS = [
    paper_row("square", 0.25),
    paper_row("hexagonal", 0.625),
    Run("paired", "square", round(0.475 * SCALE), 320, 1, seed=0, batch_size=100),
    *(one_sided(*point, "upper") for point in POINTS),
]

if __name__ == "__main__":
    for processor, then, now in versions():
        print(processor)
        for run in RUNS:
            old, new = in_turns(then, now, run, TURNS).T
            least, median, most = np.quantile(new / old, [0, 0.5, 1])
            spread = f"{least:.2f} to {most:.2f}"
            print(f"  {run.kind} {run}: {median:.2f} of the release's time ({spread})")
