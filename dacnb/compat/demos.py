"""Two helpers of the released notebook 1."""

from pathlib import Path
from typing import Any

from dacnb import params
from dacnb.errors import InputError
from dacnb.inference import Samples
from dacnb.lattices import SCALE, Floats, Run
from dacnb.model import Configuration
from dacnb.notebook import demos
from dacnb.params import MAX_N, values
from dacnb.samples import files
from dacnb.samples.runner import Runner


def crossing_levels(lattice: Any, p: float, side: int, n: int, seed: int) -> Floats:
    """The levels at which n squares are first crossed from left to right. No size is rounded."""
    if values.share("p", p) > 0.999:
        raise InputError(f"p = {p} leaves one cluster, with nothing to simulate; use 0.999 or less")
    L = values.integer("side", side, 2, 10_000) + 2
    P = round(values.share("p", p) * SCALE)
    run = Run("thresholds", params.lattice(lattice).key, P, L, 1, params.seed(seed))
    records = Runner().samples({run: values.integer("n", n, 1, MAX_N)})
    return Samples.of(records[run]).c / SCALE


def animate(path: Path, lattice: Any, p: float, seed: int, frames: int = 16) -> bytes:
    gif = demos.film(Configuration.random(lattice, p, demos.SIDE, demos.SIDE, seed), frames)
    files.write(path, gif)
    return gif
