"""Check samples of the narrow study with the independent program, and list them in samples/.

The rule looks at no result of a check. Of the study's runs that have both a success and a failure,
in the order of their L, it takes ten that are evenly spaced, the first and the last included. Of
each it takes the first success and the first failure. It takes about a quarter of a core-hour.
"""

from pathlib import Path

import numpy as np

import dacnb
from dacnb import independent
from dacnb.inference.ranks import SUCCESS
from dacnb.presentation.tables import Table
from dacnb.samples.store import Store

RUNS = 10

if __name__ == "__main__":
    store = Store(also_read=(Path("samples"),))
    runs = {run for ci in dacnb.load("narrow") for game in ci.games for run in game.runs}
    mixed = [run for run in runs if set(store.read(run).values()) > {SUCCESS[run.kind]}]
    mixed.sort(key=lambda run: (run.L, run))

    rows = []
    for k in np.linspace(0, len(mixed) - 1, RUNS).round().astype(int):
        run, records = mixed[k], store.read(mixed[k])
        for is_success in (True, False):
            index = min(i for i in records if (records[i] == SUCCESS[run.kind]) == is_success)
            rows.append(
                {
                    "lattice": run.lattice,
                    "p": run.p,
                    "side": run.kind,
                    "L": run.L,
                    "seed": run.seed,
                    "index": index,
                    "success": is_success,
                    "agrees": independent.confirms(run.title_fields, index, records[index]),
                }
            )
            print(rows[-1], flush=True)
    Path("samples/checked.csv").write_bytes(Table(rows).csv().encode())
