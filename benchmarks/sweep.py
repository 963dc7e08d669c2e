"""The sweep at L = 8000 against the yardstick: time, threads, memory and growth."""

from unittest import mock

from common import paper_row, peak_megabytes, seconds, yardstick

from dacnb import threads
from dacnb.kernels import sweep
from dacnb.samples import Run, compute

ROWS = {
    ("square", 0.25): 60,
    ("hexagonal", 0.3): 60,
    ("square", 0.475): 20,
    ("hexagonal", 0.625): 40,
}
"""With their numbers of samples. The rows nearest to p_c are the slowest and the largest."""


def per_sample(run: Run, count: int, workers: int = 1) -> float:
    tasks = [(run, index) for index in range(count)]
    return (
        seconds(lambda: threads.compute_all(tasks, lambda *_: None, lambda: None, workers)) / count
    )


if __name__ == "__main__":
    unit, times = yardstick(), {}
    compute(paper_row("square", 0), 0)
    for row, count in ROWS.items():
        with mock.patch.object(sweep, "one_pass", wraps=sweep.one_pass) as passes:
            times[row] = per_sample(paper_row(*row), count)
        repeats = sum(call.args[1].L == 8000 for call in passes.call_args_list) - count
        print(
            f"{row[0]} {row[1]}: {times[row]:.3f} s, {times[row] / unit:.2f} of the yardstick "
            f"({count} samples with the guess of their window; {repeats} passes repeated)"
        )

    run = paper_row("square", 0.25)
    one, two = (per_sample(run, 24, workers) for workers in (1, 2))
    print(f"two threads: {one / two:.2f} times one")

    large = run._replace(L=25_300)
    compute(large, 0)
    growth = per_sample(large, 3) / large.L**2 / (one / run.L**2)
    print(f"time per site at L = {large.L}, ten times the sites: {growth:.2f} times")

    for row in list(ROWS)[2:]:
        alone, both = (peak_megabytes(paper_row(*row), workers, 2 * workers) for workers in (1, 2))
        print(f"{row[0]} {row[1]}: one worker adds {alone:.0f} MB, a second {both - alone:.0f} MB")
