"""Each step of the sweep against a plain version, so that a failure names its step."""

import numpy as np
import pytest
from helpers import FIRST_THREE, plain, random_case
from hypothesis import given
from hypothesis import strategies as st

from dacnb.box import SCALE
from dacnb.kernels import sweep
from dacnb.kernels.bits import SLACK, pack
from dacnb.kernels.sweep import bonds, prune, segments
from dacnb.kernels.sweep.forest import NEVER, bottleneck, drop_repeats
from dacnb.kernels.sweep.layout import lay_out
from dacnb.lattices import SQUARE
from dacnb.model import Configuration, graphs

WINDOW = bonds.Window(int(0.45 * SCALE), int(0.65 * SCALE))


@pytest.fixture(params=FIRST_THREE, ids=lambda each: each.name)
def cases(request):
    rng, lattice = np.random.default_rng(5), request.param
    drawn = (random_case(rng, lattice, 150) for _ in range(25))
    return [(box, field, lay_out(lattice, box), plain(lattice, box, field)) for box, field in drawn]


def unpack(bits, width):
    return np.unpackbits(bits.view(np.uint8), axis=-1, bitorder="little")[:, :width].astype(bool)


def plain_shades(sample):
    black = sample.marks < WINDOW.first
    return black, ~black & (sample.marks <= WINDOW.last)


def path_edges(sample, box):
    """The edges of R, without those from S to the rest."""
    y, x = np.divmod(sample.edges, 2 * box.L)
    return sample.edges[
        box.R.contains(x, y).all(1) & ((x[:, 0] < box.S.x1) == (x[:, 1] < box.S.x1))
    ]


def plain_bottleneck(links, sources, targets):
    for level in sorted({each[-1] for each in (*links, *sources, *targets)} - {NEVER}):
        usable = np.array([link[:2] for link in links if link[2] <= level], int).reshape(-1, 2)
        label = graphs.components(usable, 12)
        one, other = (
            {label[node] for node, at in side if at <= level} for side in (sources, targets)
        )
        if one & other:
            return level
    return NEVER


def test_the_worked_example_follows_from_its_sample():
    picture = sweep.__doc__.splitlines()[6:10]
    rows = [picture[0], picture[1], picture[3]]
    words = np.full((4, 3, 5), SCALE - 1, np.uint32)
    words[3] = [[int(row[4 + 4 * x : 6 + 4 * x]) for x in range(5)] for row in rows]
    words[0, 0, 0] = words[0, 1, 2] = words[1, 1, 1] = 0
    sample = Configuration(SQUARE, words, 0.5)
    assert sample.marks.tolist() == [list(map(int, row[29:47].split())) for row in rows]
    shades = np.select([sample.marks < 40, sample.marks <= 60], ["#", "g"], ".")
    assert shades.tolist() == [row[54:63].split() for row in rows]
    assert sample.threshold(sample.outer, horizontal=True) == 55


def test_bonds_give_each_site_the_shade_and_mark_of_its_cluster(cases):
    for box, field, layout, sample in cases:
        state = bonds.start(field, WINDOW, layout.bond_edges, box.L, lag=box.L)
        xs, marks = np.empty((2, box.L * layout.stride + SLACK), np.uint32)
        bits = np.empty((2, box.L, layout.stride // 64), np.uint64)
        shades = bonds.Shades(*bits, np.empty(box.L + 1, np.int64), xs, marks)
        roots = np.empty_like(layout.probes)
        assert bonds.settle(state, 0, box.L, shades, layout.probes, roots)

        black, grey = plain_shades(sample)
        assert np.array_equal(unpack(shades.black, 2 * box.L), black)
        assert np.array_equal(unpack(shades.grey, 2 * box.L), grey)
        listed = slice(shades.greys[-1])
        assert np.array_equal(marks[listed][xs[listed] < 2 * box.L], sample.marks[grey])
        firsts = sample.clusters[np.divmod(layout.probes, layout.stride)]
        assert np.array_equal(np.divmod(roots, layout.stride), np.divmod(firsts, 2 * box.L))


def test_prune_whitens_dead_ends_and_nothing_else(cases):
    whitened = 0
    for box, _, layout, sample in cases:
        (black, grey), R, rows = plain_shades(sample), box.R, slice(box.R.y0, box.R.y1)
        alive, edges = (black | grey).ravel(), path_edges(sample, box)
        x = np.arange(2 * box.L)
        free = (
            (x >= 64)
            & (x < layout.stride - 64)
            & ~np.isin(x, (R.x0, box.S.x1 - 1, box.S.x1, R.x1 - 1))
        )
        by_row = {y: edges[(edges // len(x) == y).any(axis=1)] for y in range(R.y0 + 1, R.y1 - 1)}
        for turn in range(prune.PASSES):
            for y in sorted(by_row, reverse=turn % 2):
                live = by_row[y][alive[by_row[y]].all(axis=1)]
                neighbours = np.bincount(live[live // len(x) == y] % len(x), minlength=len(x))
                alive[y * len(x) + x[free & (neighbours < 2)]] = False

        found, spare = [pack(each[rows]) for each in (black, grey)], layout.probed_columns.copy()
        prune.prune(*found, R.y0, layout.graphs[0].edges, layout.probed_columns, spare)
        for bits, shade in zip(found, (black, grey), strict=True):
            assert np.array_equal(unpack(bits, len(x)), (shade & alive.reshape(shade.shape))[rows])
        whitened += (black | grey).sum() - alive.sum()
    assert whitened > 1000


def test_runs_keep_which_probed_sites_are_connected_at_each_level(cases):
    for box, _, layout, sample in cases:
        (black, grey), R, probes = plain_shades(sample), box.R, layout.probes
        state, count = segments.start(layout.graphs[0].edges, 5, len(probes)), 0
        segments.clear(state)
        for y0 in range(R.y0, R.y1, 5):
            rows = slice(y0, min(y0 + 5, R.y1))
            greys = np.r_[0, grey[rows].sum(axis=1).cumsum()]
            xs, marks = np.uint32([np.nonzero(grey[rows])[1], sample.marks[rows][grey[rows]]])
            shades = bonds.Shades(pack(black[rows]), pack(grey[rows]), greys, xs, marks)
            first, last = probes.searchsorted(
                [rows.start * layout.stride, rows.stop * layout.stride]
            )
            count = segments.contract(state, y0, rows.stop, shades, probes[:last], first, count)

        y, x = np.divmod(probes, layout.stride)
        edges, links = path_edges(sample, box), state.links[:count]
        for level in np.linspace(*WINDOW, 5):
            alive = (sample.marks <= level) & (black | grey)
            expected = graphs.components(edges[alive.ravel()[edges].all(axis=1)], alive.size)
            found = graphs.components(links[links[:, 2] <= level, :2], len(state.parent))
            seen = R.contains(x, y) & alive[y, x]
            assert np.array_equal(seen, R.contains(x, y) & (state.probed[:, 1] <= level))
            labels = expected[(y * 2 * box.L + x)[seen]], found[state.probed[seen, 0]]
            assert len({*zip(*labels, strict=True)}) == len({*labels[0]}) == len({*labels[1]})


NODES, LEVELS = st.integers(0, 11), st.integers(0, 20)
SIDES = st.lists(st.tuples(NODES, LEVELS | st.just(NEVER)), min_size=1, max_size=4)


@given(st.lists(st.tuples(NODES, NODES, LEVELS), min_size=1, max_size=25), SIDES, SIDES)
def test_the_forest_finds_the_least_level_that_joins_two_sides(links, sources, targets):
    found = bottleneck(np.empty((14, 2), np.int64), *map(np.array, (links, sources, targets)))
    assert found == plain_bottleneck(links, sources, targets)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), LEVELS), min_size=1, max_size=25))
def test_dropping_repeats_keeps_the_lowest_link_between_any_two_nodes(links):
    def lowest(links):
        return {frozenset((u, v)): at for u, v, at in sorted(links, key=lambda x: -x[2]) if u != v}

    doubled = np.repeat(links, 2, axis=0)
    kept = drop_repeats(np.zeros((4, 2), np.int64), doubled)
    assert lowest(doubled[:kept].tolist()) == lowest(links)
    assert kept <= len(links)
