"""What each study that ships costs from nothing, estimated by timing a few of its samples."""

import time

import numpy as np
from common import ROOT, seconds, yardstick

from dacnb.kernels import compiling
from dacnb.methods import steps
from dacnb.paper import plans, studies
from dacnb.paper.plans import Study
from dacnb.run import CHACHA20, Run
from dacnb.samples.costs import effort
from dacnb.samples.kinds import KINDS, compute
from dacnb.samples.store import Store

SECONDS_PER_STUDY = 40


def stored_counts(study: Study) -> dict[Run, int]:
    """The number of samples in each run that the study reads."""
    store = Store(also_read=(ROOT / "samples",))
    for question in study:
        steps.stored(question.steps(), store)
    return {run: len(records) for run, records in store._known.items() if records}


def seconds_per_effort(run: Run, index: int) -> float:
    if "bonds" in KINDS[run.kind].parts:
        compute(run, index)  # all samples of a run share the guess of the window
    return seconds(lambda: compute(run, index)) / effort(run)


def core_seconds(study: Study) -> float:
    """Estimate the time that one core needs for all samples of the study.

    A sample's effort is the work that the forecast expects of it. We time some samples to learn
    the seconds per unit of effort, and pick more of them from the runs that hold more effort.
    """
    counts = stored_counts(study)
    runs = list(counts)
    efforts = np.array([effort(run) * counts[run] for run in runs])
    random = np.random.default_rng(0)
    rates = []
    deadline = time.monotonic() + SECONDS_PER_STUDY
    while time.monotonic() < deadline:
        run = runs[random.choice(len(runs), p=efforts / efforts.sum())]
        index = int(random.integers(counts[run]))
        rates.append(seconds_per_effort(run, index))
    return efforts.sum() * np.mean(rates)


if __name__ == "__main__":
    unit = yardstick()
    compiling.load(compiling.PARTS)
    compute(Run("upper", "square", 0, 8, 1, 0, field=CHACHA20), 0)
    for name in ("paper", *plans.files(ROOT)):
        spent = core_seconds(studies.find(name, ROOT))
        print(f"{name}: {spent / unit:.0f} yardsticks, {spent / 3600:.1f} core-hours")
