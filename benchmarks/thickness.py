"""The scan that chose the least thickness of a cylinder. It takes a few minutes.

For each thickness, it prints the largest distance between an estimate and that from more cells, in
units of the first one's error. Above 1, that error does not cover.
"""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

import dacnb
from dacnb.inference import thickness

CELLS = {"square": 8, "hexagonal": 6, "kagome": 5, "dice": 5, "elongated-triangular": 7}
WEIGHTS = 1, 2, 4, 30
LEAST = thickness.THINNEST


def comparisons(name: str, q: int) -> list[dict[str, object]]:
    lattice, cells = dacnb.lattice(name), CELLS[name]

    def thickness_of(cells: int, p: float) -> float:
        return thickness.circumference(lattice, cells) / thickness.correlation_length(lattice, p, q)

    densities = [k / 200 for k in range(1, 200) if thickness_of(cells, k / 200) > 2]
    rows = []
    for best in dacnb.cylinder(lattice, densities, q=q, cells=cells):
        for fewer in range(4, cells):
            ours = replace(best, roots={n: best.roots[n] for n in range(2, fewer + 1)})
            distance = abs(ours.estimate - best.estimate)
            point = {"lattice": name, "q": q, "p": best.p, "cells": fewer, "distance": distance}
            rows.append(
                point | {"thickness": thickness_of(fewer, best.p), "ratio": distance / ours.error}
            )
    return rows


if __name__ == "__main__":
    thickness.THINNEST = 0  # so that every cylinder gives an estimate
    found = pd.concat(pd.DataFrame(comparisons(*x)) for x in itertools.product(CELLS, WEIGHTS))
    ranges = pd.cut(found.thickness, [0, 2, 3, 3.5, 4, 5, 8, np.inf])
    print(found.groupby([ranges, "q"], observed=True).ratio.max().unstack().round(2))
    allowed = found[found.thickness >= LEAST]
    print(f"Of {len(allowed)} estimates that the rule allows, these are not covered:")
    print(allowed[allowed.ratio > 1])
