"""One sample: its thresholds, and the configuration that they come from."""

from typing import Any

from dacnb import params
from dacnb.errors import InputError
from dacnb.lattices import SCALE, Lattice, Run, shortest
from dacnb.lattices.box import Thresholds
from dacnb.model import Configuration
from dacnb.params import values
from dacnb.samples import resources
from dacnb.samples.runner import Runner

_BYTES_PER_SITE = 250


def thresholds(
    lattice: Lattice | str,
    p: float,
    *,
    L: int,
    ell: int,
    index: int,
    seed: int = 0,
    vertical: bool = False,
) -> Thresholds:
    """One sample, computed afresh: the integers a, b, c and d, and whether it escaped.

    Where a lattice's drawing is not symmetric, an interval takes the `vertical` boxes too.
    """
    on = params.lattice(lattice)
    P, L = params.density(on, p), params.size(on, L)
    run = Run("thresholds", on.key, P, L, params.ell(on, L, ell), params.seed(seed))
    found: list[int] = []
    task = run.orientations[-1 if vertical else 0], values.integer("index", index, 0, 2**32 - 1)
    Runner().compute([task], lambda _run, _index, record: found.extend(record), "sampling")
    a, b, c, d, escaped = found
    return Thresholds(a, b, c, d, bool(escaped))


class Sample(Configuration):
    """A configuration that draws itself."""

    def plot(self, ax: Any = None, r: float = 0.5) -> Any:
        """The open edges, and the colours at the level r. The result is the axes."""
        from dacnb import plots

        return plots.overview(plots.current_axes(ax), self, r)

    def _repr_png_(self) -> bytes:
        from matplotlib.figure import Figure

        from dacnb import plots

        return plots.png(self.plot(Figure((7, 3.6)).subplots()).figure)


def configuration(
    lattice: Lattice | str, p: float, *, L: int, index: int = 0, seed: int = 0
) -> Sample:
    """The very box of 2L x L sites that `thresholds` and the store see, as arrays.

    Here p may be anything from 0 to 1. The site (x, y) has the number 2L y + x.

    `edges`, `open_edges`: pairs of site numbers, with shape (edges, 2).
    `clusters[y, x]`: the number of the first site of that site's bond cluster.
    `marks[y, x]`: its cluster's mark, an integer below 2^32.
    `black(r)[y, x]`: whether that mark is below r 2^32.
    `positions[y, x]`: where the site lies in the plane. Welded sites share a place.
    `words[k, y, x]`: its random integers, for the edges right, up and diagonal, and its own mark.
    """
    from dacnb.kernels.field import make_field, words

    on = params.lattice(lattice)
    P, L = round(values.share("p", p) * SCALE), params.size(on, L)
    index = values.integer("index", index, 0, 2**32 - 1)
    if (room := resources.free_memory() / _BYTES_PER_SITE) < 2 * L**2:
        most = int(0.9 * (room / 2) ** 0.5) // on.period * on.period
        raise InputError(f"memory cannot hold the arrays of L = {L}; use L = {most} or less")
    field = make_field("sample", params.seed(seed), on.key, P, L, index)
    return Sample(on, words(field, 2 * L, L), shortest(P))
