"""Run the stages of the sweep over a box.

A pass rests on two guesses: a window that holds all four thresholds, and a band of rows taller
than any bond cluster. A wrong guess is noticed and the pass repeated, so the guesses change
the time and never the answer.
"""

import functools
import math
import threading

import numpy as np

from dacnb.errors import InputError
from dacnb.kernels.bits import SLACK, Int64s
from dacnb.kernels.field import Field, make_field
from dacnb.kernels.jit import check
from dacnb.kernels.sweep import bonds, runs
from dacnb.kernels.sweep.bonds import Shades, Window
from dacnb.kernels.sweep.forest import NEVER, bottleneck
from dacnb.kernels.sweep.layout import Layout, lay_out
from dacnb.kernels.sweep.prune import prune
from dacnb.lattices import SCALE, Box, Drawing, Run, correlation_length
from dacnb.lattices.box import Thresholds, centre

EVERY_MARK = Window(0, SCALE - 1)
BATCH_SITES = 2**21
"""About this many sites are swept between two returns to Python."""


def thresholds(run: Run, field: Field, stop: threading.Event | None) -> Thresholds:
    return sweep(run.on, run.box, field, stop)


def sums(run: Run, field: Field, stop: threading.Event | None) -> tuple[int, ...]:
    """Over a batch of boxes: ten times each one's estimate, and its square."""
    found = _estimates(run, field, stop, filled=False)
    return sum(found), sum(each**2 for each in found)


def paired_sums(run: Run, field: Field, stop: threading.Event | None) -> tuple[int, ...]:
    """The same on the lattice and on the filled grid, and the square of their difference."""
    own, filled = (_estimates(run, field, stop, each) for each in (False, True))
    return sum(own), sum(filled), sum((x - y) ** 2 for x, y in zip(own, filled, strict=True))


def _estimates(run: Run, field: Field, stop: threading.Event | None, filled: bool) -> list[int]:
    boxes = (field._replace(sample=field.sample * run.level + k) for k in range(run.level))
    return [round(10 * centre(*sweep(run.on, run.box, x, stop, filled=filled)[:4])) for x in boxes]


def memory(run: Run) -> int:
    labels = bonds.buffer_size(2 * run.L + 64, run.L, guess_band(run.on, run.box, run.P))
    return 50 * 2**20 + 4 * labels + 16 * batch_rows(run.box) * 2 * run.L


def sweep(
    lattice: Drawing,
    box: Box,
    field: Field,
    stop: threading.Event | None = None,
    *,
    window: Window | None = None,
    band: int | None = None,
    batch: int | None = None,
    filled: bool = False,
) -> Thresholds:
    window = window or guess_window(lattice, box, field.P, stop, filled)
    band = band or guess_band(lattice, box, field.P)
    batch = batch or batch_rows(box)
    while True:
        found = one_pass(lattice, box, field, window, band, batch, stop, filled)
        if found is None:
            band *= 2
        elif window.first <= min(found[:4]) and max(found[:4]) <= window.last:
            return found
        elif window == (window := _widened(window, found)):
            raise InputError(f"no path crosses a box of side {box.s} on this lattice; raise L")


def one_pass(
    lattice: Drawing,
    box: Box,
    field: Field,
    window: Window,
    band: int,
    batch: int,
    stop: threading.Event | None = None,
    filled: bool = False,
) -> Thresholds | None:
    """None if the band is too low. A threshold outside the window comes out as 0 or NEVER."""
    layout, R = lay_out(lattice, box, filled), box.R
    probes, stride = layout.probes, layout.stride
    labelled = bonds.start(field, window, layout.bond_edges, box.L, min(band, box.L))
    paths = runs.start(layout.path_edges, batch, len(probes))
    black, grey = np.empty((2, batch, stride // 64), np.uint64)
    xs, marks = (np.empty(batch * stride + SLACK, np.uint32) for _ in range(2))
    shades = Shades(black, grey, np.empty(batch + 1, np.int64), xs, marks)
    roots, links = np.empty_like(probes), 0

    for top, bottom in ((0, R.y0), (R.y0, R.y1), (R.y1, box.L)):
        for y0 in range(top, bottom, batch):
            check(stop)
            y1 = min(y0 + batch, bottom)
            labelled = bonds.make_room(labelled, y0, y1)
            here = slice(*np.searchsorted(probes, (y0 * stride, y1 * stride)))
            if not bonds.settle(labelled, y0, y1, shades, probes[here], roots[here]):
                return None
            if top == R.y0:
                rows = slice(y1 - y0)
                prune(
                    black[rows], grey[rows], y0, paths.edges, layout.probed_columns, paths.contacts
                )
                links = runs.contract(paths, y0, y1, shades, probes[: here.stop], here.start, links)

    a, b, c, d = _crossings(layout, paths.links[:links], paths.probed)
    return Thresholds(a, b, c, d, _escaped(layout, roots))


def _crossings(layout: Layout, links: Int64s, probed: Int64s) -> list[int]:
    """a, b, c and d. Without the seam, no path can leave S."""
    ends = probed[layout.seam]
    seam = np.column_stack([ends[:, :, 0], np.maximum(ends[:, 0, 1], ends[:, 1, 1])])
    return [
        bottleneck(graph, probed[one], probed[other])
        for graph, sides in ((np.concatenate([links, seam]), layout.R), (links, layout.S))
        for one, other in ((sides.left, sides.right), (sides.top, sides.bottom))
    ]


def _escaped(layout: Layout, roots: Int64s) -> bool:
    """A cluster that meets R and the outermost ring also meets a side of R."""
    ring, inner = (np.sort(roots[np.concatenate(sides)]) for sides in (layout.outer, layout.R))
    return bool((ring.take(ring.searchsorted(inner), mode="clip") == inner).any())


def _widened(window: Window, found: Thresholds) -> Window:
    step = 2 * (window.last - window.first + 1)
    return Window(
        max(0, window.first - step * (min(found[:4]) < window.first)),
        min(SCALE - 1, window.last + step * (max(found[:4]) == NEVER)),
    )


def batch_rows(box: Box) -> int:
    """Each batch ends with work along the whole border, so a wide box needs larger ones."""
    rows = BATCH_SITES // (2 * box.L)
    return min(box.L, max(rows, min(128, 8 * rows), 32))


def guess_band(lattice: Drawing, box: Box, P: int) -> int:
    """The tallest cluster has about (correlation length) x log(sites) rows."""
    length = 0.6 * lattice.spacing**2 * correlation_length(P / SCALE / lattice.p_c)
    return min(box.L, math.ceil(length * math.log(2 * box.L**2)))


def guess_window(
    lattice: Drawing, box: Box, P: int, stop: threading.Event | None = None, filled: bool = False
) -> Window:
    """Scale the spread of a few thresholds in a smaller box by L^(-3/4)."""
    if box.s <= 64 * lattice.spacing**2:
        return EVERY_MARK
    known = _windows(lattice, box, P, filled)
    if not known:
        shrink = max(5, box.L / 2000)
        small = Box(math.ceil(box.L / shrink), max(1, int(box.ell / shrink)))
        fields = (make_field("window", 0, lattice.key, P, small.L, i) for i in range(20))
        found = np.array(
            [sweep(lattice, small, field, stop, filled=filled)[:4] for field in fields]
        )
        middle = centre(*found.T).mean()
        reach = 3.6 * found.std() * shrink ** (-3 / 4)
        known.append(Window(max(0, int(middle - reach)), min(SCALE - 1, int(middle + reach))))
    return known[0]


@functools.lru_cache(maxsize=1024)
def _windows(lattice: Drawing, box: Box, P: int, filled: bool) -> list[Window]:
    """A slot for the guess, so that `stop` need not be part of the cache's key."""
    return []
