"""Check stored samples with the independent program, and list them in samples/checked.csv.

The rule looks at no result of a check. Of each chosen run it takes the first success and the first
failure. It chooses every test of the studies not_convex and not_concave, and ten runs of the study
narrow: those that are evenly spaced, in the order of their L, among the runs with both outcomes.

All of it takes a few core-hours. Samples that the file lists already are not checked again.
"""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import dacnb
from dacnb import independent
from dacnb.inference.ranks import SUCCESS
from dacnb.paper import studies
from dacnb.presentation.tables import Table
from dacnb.run import Run
from dacnb.samples.store import Store

NARROW_RUNS = 10
LIST = Path("samples/checked.csv")
STORE = Store(also_read=(Path("samples"),))


def chosen_runs() -> Iterator[Run]:
    runs = {run for ci in dacnb.load("narrow") for game in ci.games for run in game.runs}
    mixed = [run for run in runs if set(STORE.read(run).values()) > {SUCCESS[run.kind]}]
    mixed.sort(key=lambda run: (run.L, run))
    yield from (mixed[k] for k in np.linspace(0, len(mixed) - 1, NARROW_RUNS).round().astype(int))

    for name in ("not_convex", "not_concave"):
        for attempts in studies.find(name, Path()):
            yield from filter(STORE.read, (test.run_with(test.ell) for test in attempts.tests))


def chosen_samples(run: Run) -> list[int]:
    records = STORE.read(run)
    successes = [index for index in records if records[index] == SUCCESS[run.kind]]
    return [min(successes), min(records.keys() - successes)]


if __name__ == "__main__":
    rows = list(csv.DictReader(LIST.read_text("utf-8").splitlines())) if LIST.exists() else []
    for run in chosen_runs():
        for index in chosen_samples(run):
            sample = {"lattice": run.key, "p": str(run.p), "side": run.kind}
            sample |= {"L": str(run.L), "seed": str(run.seed), "index": str(index)}
            if any(sample.items() <= row.items() for row in rows):
                continue
            record = STORE.read(run)[index]
            agrees = independent.confirms(run.title_fields, index, record)
            rows.append(sample | {"success": record == SUCCESS[run.kind], "agrees": agrees})
            LIST.write_bytes(Table(rows).csv().encode())
            print(rows[-1], flush=True)
