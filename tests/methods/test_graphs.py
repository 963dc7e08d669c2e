"""The threshold of any graph equals its plain definition."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dacnb
from dacnb.box import Box
from dacnb.lattices import DRAWINGS
from dacnb.model import graphs

PATH = {"edges": [(0, 1), (1, 2)], "marks": [0.1, 0.5, 0.2], "start": [0], "end": [2]}


@pytest.mark.parametrize("lattice", DRAWINGS.values(), ids=DRAWINGS)
def test_it_equals_the_threshold_of_a_configuration(lattice):
    L = lattice.period * math.ceil(24 / lattice.period)
    box = dacnb.configuration(lattice, 0.7 * lattice.p_c, L=L)
    for area in (box.outer, Box(L, 3).S):
        edges = box.edges[box.within(area).ravel()[box.edges].all(axis=1)]
        for horizontal in (True, False):
            start, end = map(box.within, area.sides(horizontal))
            found = dacnb.graph_threshold(edges, box.marks, start, end)
            assert (found, type(found)) == (box.threshold(area, horizontal), int)


@given(
    st.data(), st.lists(st.integers(-2, 4) | st.floats(allow_nan=False), min_size=1, max_size=12)
)
def test_it_is_the_least_mark_at_which_a_path_exists(data, marks):
    sites = st.integers(0, len(marks) - 1)
    edges = data.draw(st.lists(st.tuples(sites, sites), max_size=25))
    start, end = (data.draw(st.lists(sites, max_size=3)) for _ in range(2))

    def joins(mark):
        labels = graphs.components_among(np.less_equal(marks, mark), np.int64(edges).reshape(-1, 2))
        return bool(set(labels[start]) & set(labels[end]) - {-1})

    expected = min(filter(joins, marks), default=math.inf)
    assert dacnb.graph_threshold(edges, marks, start, end) == expected


def test_it_keeps_large_integers_exact_and_its_arguments_unchanged():
    marks = np.uint64([1, 2**64 - 3, 2])
    assert dacnb.graph_threshold(**PATH | {"marks": marks}) == 2**64 - 3
    assert marks.tolist() == [1, 2**64 - 3, 2]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [(0, 3)]}, "edges has the site 3"),
        ({"start": [-1]}, "start has the site -1"),
        ({"marks": [0.1, math.nan, 0.2]}, "NaN"),
        ({"marks": ["a", "b", "c"]}, "no number"),
        ({"edges": [(0, 1, 2), (1, 2, 0)]}, "shape"),
        ({"edges": [(0, 1.5)]}, "whole numbers"),
        ({"end": [True, False]}, "mask of 2"),
    ],
)
def test_what_makes_no_graph_is_refused(change, cause):
    with pytest.raises(dacnb.InputError, match=cause):
        dacnb.graph_threshold(**PATH | change)
