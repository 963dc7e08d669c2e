"""The kernels on drawings with welds, and the plain model on a drawing against its cell."""

import numba
import numpy as np
import pytest
from helpers import plain

import dacnb
from dacnb import InputError
from dacnb.box import SCALE, Box, Rectangle
from dacnb.kernels.field import make_field, words
from dacnb.kernels.lanes import as_bits, load
from dacnb.kernels.sweep import bonds
from dacnb.kernels.sweep.passes import sweep
from dacnb.kernels.walk import interface, reach
from dacnb.lattices import DRAWINGS, Drawing
from dacnb.model import Configuration, graphs


def random_drawings(rng, count, monkeypatch):
    """Any states at all, if their welds stay finite. Estimating p_c would only cost time."""
    while count:
        period = int(rng.integers(2, 8))
        lattice = Drawing.of(rng.choice(3, (3, period, period), p=(0.25, 0.62, 0.13)))
        clusters = Configuration.random(lattice, 0, 60, 60, seed=0).clusters
        if lattice.welds and np.bincount(clusters.ravel()).max() < 12:
            for orientation in lattice.orientations:
                monkeypatch.setitem(vars(orientation), "p_c", 0.4)
            count -= 1
            yield from lattice.orientations


def test_sweep_walk_and_depths_equal_the_plain_model_in_both_orientations(monkeypatch):
    rng, compared = np.random.default_rng(6), 0
    for lattice in (
        *random_drawings(rng, 50, monkeypatch),
        *(x for each in DRAWINGS.values() for x in each.orientations),
    ):
        L, P = int(rng.integers(20, 90)), int(rng.choice([0, 0.2, 0.5]) * lattice.p_c * SCALE)
        box, field = Box(L, int(rng.integers(1, 8))), make_field("sample", 0, lattice.key, P, L, 0)
        try:
            a, b, c, d, escaped = expected = plain(lattice, box, field).thresholds(box)
        except InputError:
            with pytest.raises(InputError, match="no path crosses"):
                sweep(lattice, box, field)
            continue
        assert sweep(lattice, box, field) == expected
        for lengthwise, (R, S) in ((True, (a, d)), (False, (b, c))):
            for level in (R, R + 1, S, S + 1):
                assert interface.crossings(lattice, box, field, level, lengthwise) == (
                    level > R,
                    level > S,
                    escaped,
                )

        clusters = Configuration(lattice, words(field, 200, 300), P / SCALE).clusters
        deepest = np.zeros(clusters.size, int)
        np.maximum.at(deepest, clusters, np.arange(300)[:, None])
        if len(counts := np.bincount(deepest[np.unique(clusters[0])])) < 300:  # below p_c
            assert reach.depths(lattice, field, 200) == tuple(counts)
            compared += 1
    assert compared > 110


def test_a_weld_is_open_even_at_the_largest_word_and_a_random_edge_is_not():
    @numba.njit
    def closed(words, limits):
        return as_bits(bonds._closed(load(words, 0), limits))

    words = np.resize(np.uint32([SCALE - 1, SCALE - 1, 7, 6]), 32)
    limits = np.resize(np.uint32([SCALE - 1, SCALE - 2, 7, 7]), 32)
    assert closed(words, limits) == 0x66666666


@pytest.mark.parametrize("lattice", DRAWINGS.values(), ids=DRAWINGS)
def test_the_model_on_a_drawing_is_the_model_on_its_cell(lattice):
    """Vertices are told by their true positions, and their edges come straight from the cell."""
    sample = dacnb.configuration(
        lattice, 0.6 * lattice.p_c, L=lattice.period * (24 // lattice.period + 1)
    )
    height, width = sample.marks.shape
    y, x = np.mgrid[:height, :width]
    where = np.stack(lattice.position(x, y), axis=-1).reshape(-1, 2)
    cell, places = lattice.placed[0], np.indices((130, 130)).reshape(2, -1) - 65

    def names(points):
        return [*map(tuple, np.rint(points * 997 + 0.123).astype(int).tolist())]

    number = {name: k for k, name in enumerate(dict.fromkeys(names(where)))}
    vertex = np.array([number[name] for name in names(where)])
    ends = (
        (names(cell.at(u, *places)), names(cell.at(v, places[0] + i, places[1] + j)))
        for u, v, i, j in cell.edges
    )
    pairs = (pair for one, other in ends for pair in zip(one, other, strict=True))
    true = {frozenset((number[a], number[b])) for a, b in pairs if a in number and b in number}
    inner = set(vertex[sample.within(Rectangle(4, width - 4, 4, height - 4)).ravel()])

    drawn = [frozenset(pair) for pair in vertex[sample.edges].tolist() if pair[0] != pair[1]]
    assert sorted(sorted(x) for x in drawn if x & inner) == sorted(
        sorted(x) for x in true if x & inner
    )

    kept = np.isin(vertex, list(inner))
    opened = graphs.components(
        vertex[sample.open_edges[kept[sample.open_edges].all(axis=1)]], len(number)
    )
    direct = graphs.components(sample.open_edges[kept[sample.open_edges].all(axis=1)], vertex.size)
    assert len({*zip(opened[vertex[kept]], direct[kept], strict=True)}) == len(
        {*opened[vertex[kept]]}
    )
    between = vertex[sample.open_edges[:, 0]] != vertex[sample.open_edges[:, 1]]
    assert between.sum() / len(drawn) == pytest.approx(sample.p, abs=0.05)
