"""The sweep at L = 8000 against the yardstick: time, threads, growth and memory."""

from collections.abc import Iterable

import numpy as np
from common import paper_row, peak_megabytes, seconds, yardstick

from dacnb.kernels.sweep import passes
from dacnb.lattices import LATTICES, SQUARE
from dacnb.run import Run
from dacnb.samples.kinds import compute
from dacnb.samples.runner import Runner
from dacnb.samples.workers import batches, finished, threads

ROWS = ("square", 0.25), ("hexagonal", 0.3), ("square", 0.475), ("hexagonal", 0.625)
"""The rows nearest to p_c are the slowest, and take the most memory."""
N, TIMED = 400, 16


def total(run: Run, indices: Iterable[int], workers: int = 1) -> float:
    work = batches({run: list(indices)})
    with threads(workers) as pool:
        return seconds(lambda: list(finished(pool, work)))


def per_sample(run: Run, count: int, workers: int = 1) -> float:
    return total(run, range(count), workers) / count


def mean_of_row(run: Run) -> tuple[float, int]:
    """The mean over the row's 400 samples, and how many of them miss the window.

    The stored thresholds tell which those are. All of them are timed, and some of the others.
    """
    guessing = seconds(lambda: passes.guess_window(LATTICES[run.key], run.box, run.P))
    first, last = passes.guess_window(LATTICES[run.key], run.box, run.P)
    stored = np.array(Runner.of(None).store.samples({run: range(N)})[run])[:, :4]
    missed = ((stored < first) | (stored > last)).any(axis=1)
    usual = total(run, np.flatnonzero(~missed)[:TIMED].tolist()) / TIMED
    misses = total(run, np.flatnonzero(missed).tolist())
    return (guessing + misses + usual * (~missed).sum()) / N, missed.sum()


if __name__ == "__main__":
    unit = yardstick()
    compute(paper_row("square", 0), 0)
    for lattice, p in ROWS:
        mean, missed = mean_of_row(paper_row(lattice, p))
        print(f"{lattice} {p}: {mean:.2f} s, {mean / unit:.2f} of the yardstick; {missed} missed")

    run = paper_row("square", 0.25)
    large = run._replace(L=25_300)
    passes.guess_window(SQUARE, large.box, large.P)
    # In turns, and by the median, since the speed of a shared machine drifts.
    turns = [(per_sample(run, 12, 2), per_sample(run, 12), per_sample(large, 1)) for _ in range(5)]
    two, one, long = np.array(turns).T
    print(f"two threads: {np.median(one / two):.2f} times one (turns: {np.round(one / two, 2)})")
    growth = long / large.L**2 / (one / run.L**2)
    print(f"time per site at ten times the sites: {np.median(growth):.2f} ({np.round(growth, 2)})")

    for row in ROWS[2:]:
        alone, both = (peak_megabytes(paper_row(*row), workers, 2 * workers) for workers in (1, 2))
        print(f"{row[0]} {row[1]}: one worker adds {alone:.0f} MB, a second {both - alone:.0f} MB")
