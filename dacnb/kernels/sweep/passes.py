"""Run the steps of the sweep over a box.

A pass rests on two guesses: a window that holds all four thresholds, and a lag, which is a number
of rows that no bond cluster exceeds. A wrong guess is noticed and another pass made, so the
guesses change the time and never the answer.
"""

import functools
import math
import threading
from typing import NamedTuple

import numpy as np

from dacnb.box import SCALE, Box, Thresholds, centre
from dacnb.errors import InputError
from dacnb.kernels.bits import SLACK, Int64s
from dacnb.kernels.field import Field, make_field
from dacnb.kernels.jit import check
from dacnb.kernels.sweep import bonds, segments
from dacnb.kernels.sweep.bonds import Shades, Window
from dacnb.kernels.sweep.forest import NEVER, bottleneck
from dacnb.kernels.sweep.layout import Graph, Layout, lay_out
from dacnb.kernels.sweep.prune import prune
from dacnb.lattices import Drawing
from dacnb.run import Run

EVERY_MARK = Window(0, SCALE - 1)
BATCH_SITES = 2**21
"""About this many sites are swept between two returns to Python."""


class Found(NamedTuple):
    levels: Int64s
    """a, b, c and d: a row for the lattice and, if paired, one for the filled grid."""
    roots: Int64s
    """The first site of each probe's bond cluster."""


class Workspace:
    """Memory for one pass at a time. Small boxes share it, since fresh pages are slow.

    If `paired`, black paths are also sought on the filled grid, with the same bond clusters.
    """

    def __init__(self, lattice: Drawing, box: Box, paired: bool = False, batch: int = 0) -> None:
        self.lattice, self.box, self.paired = lattice, box, paired
        self.layout, self.batch = lay_out(lattice, box, paired), batch or batch_rows(box)
        stride, probes = self.layout.stride, len(self.layout.probes)
        self.paths = [
            segments.start(graph.edges, self.batch, probes) for graph in self.layout.graphs
        ]
        black, grey = np.empty((2, self.batch, stride // 64), np.uint64)
        xs, marks = (np.empty(self.batch * stride + SLACK, np.uint32) for _ in range(2))
        self.shades = Shades(black, grey, np.empty(self.batch + 1, np.int64), xs, marks)


def sums(run: Run, field: Field, stop: threading.Event | None) -> tuple[int, ...]:
    """Over a batch of boxes: ten times each one's estimate, and its square.

    A paired run has that sum on the lattice and on the filled grid, and the squared differences.
    """
    space = Workspace(run.drawing, run.box, run.kind == "paired")
    totals = [0] * len(space.paths)
    squares = 0
    for box in range(run.batch_size):
        sample = field._replace(sample=field.sample * run.batch_size + box)
        levels = _passes(space, sample, stop).levels
        estimates = [round(10 * each) for each in centre(*levels.T).tolist()]
        totals = [total + estimate for total, estimate in zip(totals, estimates, strict=True)]
        on_the_filled_grid = estimates[1] if space.paired else 0
        squares += (estimates[0] - on_the_filled_grid) ** 2
    return *totals, squares


def memory(run: Run) -> int:
    labels = bonds.buffer_size(2 * run.L + 64, run.L, guess_lag(run.drawing, run.box, run.P))
    return 50 * 2**20 + 4 * labels + 16 * batch_rows(run.box) * 2 * run.L


def sweep(
    lattice: Drawing,
    box: Box,
    field: Field,
    stop: threading.Event | None = None,
    *,
    window: Window | None = None,
    lag: int = 0,
    batch: int = 0,
) -> Thresholds:
    space = Workspace(lattice, box, batch=batch)
    levels, roots = _passes(space, field, stop, window, lag)
    a, b, c, d = levels[0].tolist()
    return Thresholds(a, b, c, d, _escaped(space.layout, roots))


def _passes(
    space: Workspace,
    field: Field,
    stop: threading.Event | None,
    window: Window | None = None,
    lag: int = 0,
) -> Found:
    lattice, box = space.lattice, space.box
    window = searched = window or guess_window(lattice, box, field.P, stop, space.paired)
    lag = lag or guess_lag(lattice, box, field.P)
    levels = np.full((len(space.paths), 4), NEVER)
    missing = levels == NEVER
    while True:
        while (found := one_pass(space, field, window, lag, stop)) is None:
            lag *= 2
        levels[missing] = found.levels[missing]
        missing = (levels < searched.first) | (levels > searched.last)
        if not missing.any():
            return Found(levels, found.roots)
        window = _beside(searched, below=levels.min() < searched.first)
        if window.first > window.last:
            raise InputError(f"no path crosses a box of side {box.s} on this lattice; raise L")
        searched = Window(min(searched.first, window.first), max(searched.last, window.last))


def one_pass(
    space: Workspace, field: Field, window: Window, lag: int, stop: threading.Event | None
) -> Found | None:
    """Sweep the box once, and return None if the lag is too short.

    A threshold outside the window comes out as 0 or NEVER.
    """
    layout, box, batch, shades = space.layout, space.box, space.batch, space.shades
    probes, stride, R = layout.probes, layout.stride, box.R
    labelled = bonds.start(field, window, layout.bond_edges, box.L, min(lag, box.L))
    roots, links = np.empty_like(probes), [0] * len(space.paths)
    for paths in space.paths:
        segments.clear(paths)

    for top, bottom in ((0, R.y0), (R.y0, R.y1), (R.y1, box.L)):
        for y0 in range(top, bottom, batch):
            check(stop)
            y1 = min(y0 + batch, bottom)
            labelled = bonds.make_room(labelled, y0, y1)
            first, last = probes.searchsorted((y0 * stride, y1 * stride))
            if not bonds.settle(labelled, y0, y1, shades, probes[first:last], roots[first:last]):
                return None
            for i, paths in enumerate(space.paths if top == R.y0 else ()):
                links[i] = _add_rows(space, paths, y0, y1, links[i])

    graphs = zip(layout.graphs, space.paths, links, strict=True)
    return Found(np.array([_crossings(layout, *each) for each in graphs]), roots)


def _add_rows(space: Workspace, paths: segments.Segments, y0: int, y1: int, links: int) -> int:
    """Prune and contract the rows that have just been settled. The result counts the links."""
    layout, shades = space.layout, space.shades
    first, last = layout.probes.searchsorted((y0 * layout.stride, y1 * layout.stride))
    black, grey = shades.black[: y1 - y0].copy(), shades.grey[: y1 - y0].copy()
    prune(black, grey, y0, paths.edges, layout.probed_columns, paths.contacts[0])
    pruned = shades._replace(black=black, grey=grey)
    return segments.contract(paths, y0, y1, pruned, layout.probes[:last], first, links)


def compile_first_step(lattice: Drawing, box: Box, field: Field) -> None:
    """Run the first step on no rows. The two halves of the sweep can then compile side by side."""
    space = Workspace(lattice, box)
    labelled = bonds.start(field, EVERY_MARK, space.layout.bond_edges, box.L, box.L)
    no_probes = space.layout.probes[:0]
    bonds.settle(labelled, 0, 0, space.shades, no_probes, no_probes)


def compile_later_steps(lattice: Drawing, box: Box) -> None:
    """Run the other steps on no rows."""
    space = Workspace(lattice, box)
    (graph,), (paths,) = space.layout.graphs, space.paths
    segments.clear(paths)
    _crossings(space.layout, graph, paths, _add_rows(space, paths, 0, 0, 0))


def _crossings(layout: Layout, graph: Graph, state: segments.Segments, count: int) -> list[int]:
    """Find the thresholds a, b, c and d. Without the seam, no path can leave S."""
    links, probed = state.links[:count], state.probed
    ends = probed.take(graph.seam, 0)
    seam = np.column_stack([ends[:, :, 0], np.maximum(ends[:, 0, 1], ends[:, 1, 1])])
    forest = state.forest[: len(probed) + layout.stride + 2]
    return [
        bottleneck(forest, usable, probed.take(one, 0), probed.take(other, 0))
        for usable, sides in ((np.concatenate([links, seam]), layout.R), (links, layout.S))
        for one, other in ((sides.left, sides.right), (sides.top, sides.bottom))
    ]


def _escaped(layout: Layout, roots: Int64s) -> bool:
    """A cluster that meets R and the outermost ring also meets a side of R."""
    ring, inner = (np.sort(roots[np.concatenate(sides)]) for sides in (layout.outer, layout.R))
    return bool((ring.take(ring.searchsorted(inner), mode="clip") == inner).any())


def _beside(searched: Window, below: bool) -> Window:
    """The marks to try next. Far from r_c few sites matter, so such a pass is cheap."""
    step = 2 * (searched.last - searched.first + 1)
    if below:
        return Window(max(0, searched.first - step), searched.first - 1)
    return Window(searched.last + 1, min(SCALE - 1, searched.last + step))


def batch_rows(box: Box) -> int:
    """Choose the rows of a batch. Each ends with work along the border, so a wide box has more."""
    rows = BATCH_SITES // (2 * box.L)
    return min(box.L, max(rows, min(128, 8 * rows), 32))


def guess_lag(lattice: Drawing, box: Box, P: int) -> int:
    """The tallest cluster has about (correlation length) x log(sites) rows."""
    length = 0.6 * lattice.spacing**2 * lattice.cluster_size(P)
    return min(box.L, math.ceil(length * math.log(2 * box.L**2)))


def guess_window(
    lattice: Drawing, box: Box, P: int, stop: threading.Event | None = None, paired: bool = False
) -> Window:
    """Scale the spread of a few thresholds in a smaller box by L^(-3/4)."""
    if box.s <= 64 * lattice.spacing**2:
        return EVERY_MARK
    known = _windows(lattice, box, P, paired)
    if not known:
        shrink = max(5, box.L / 2000)
        small = Box(math.ceil(box.L / shrink), max(1, int(box.ell / shrink)))
        fields = (make_field("window", 0, lattice.key, P, small.L, i) for i in range(20))
        space = Workspace(lattice, small)
        found = np.vstack([_passes(space, field, stop).levels for field in fields])
        middle = SCALE / 2 if paired else centre(*found.T).mean()
        # Paired graphs pay for each grey site twice, so more misses are worth it.
        reach = (3.1 if paired else 3.6) * found.std() * shrink ** (-3 / 4)
        known.append(Window(max(0, int(middle - reach)), min(SCALE - 1, int(middle + reach))))
    return known[0]


@functools.lru_cache(maxsize=1024)
def _windows(lattice: Drawing, box: Box, P: int, paired: bool) -> list[Window]:
    """A slot for the guess, so that `stop` need not be part of the cache's key."""
    return []
