import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import FIRST_THREE

import dacnb
from dacnb.box import SCALE
from dacnb.inference.escapes import Tail
from dacnb.kernels.field import make_field, words
from dacnb.kernels.walk.reach import depths
from dacnb.lattices import DRAWINGS
from dacnb.model import Configuration
from dacnb.paper import margins


@pytest.mark.parametrize("closeness", [0, 0.3, 0.7, 0.85])
@pytest.mark.parametrize("lattice", FIRST_THREE, ids=lambda each: each.name)
def test_depths_equal_the_definition(lattice, closeness):
    length, height, P = 5001, 160, round(closeness * lattice.p_c * SCALE)
    field = make_field("depths", 0, lattice.name, P, length, 0)
    clusters = Configuration(lattice, words(field, length, height), P / SCALE).clusters
    deepest = np.zeros(clusters.size, int)
    np.maximum.at(deepest, clusters, np.arange(height)[:, None])
    expected = np.bincount(deepest[np.unique(clusters[0])])
    assert len(expected) < height
    assert depths(lattice, field, length) == tuple(expected)


@pytest.mark.parametrize(
    ("name", "p", "L"),
    [("square", 0.21, 300), ("square", 0.468, 700), ("hexagonal", 0.44, 400), ("T", 0.27, 300)],
)
def test_the_calibrated_risk_agrees_with_counted_escapes(name, p, L):
    (calibration,) = margins.calibrate(name, [p])
    (count,) = margins.count_escapes([calibration.margin(L, 0.2)], n=1500)
    assert count.escaped > 50
    assert abs(count.surprise) < 3


@pytest.mark.parametrize("name", [name for name, each in DRAWINGS.items() if each.welds])
def test_the_risk_of_a_welded_drawing_agrees_with_escapes_at_two_margins_in_a_row(name):
    """At this L, both margins lie beyond the counted depths, where the tail is continued."""
    (calibration,) = margins.calibrate(name, [round(0.3 * DRAWINGS[name].p_c, 2)])
    first = calibration.margin(2016, 0.06)
    counts = margins.count_escapes([first, replace(first, ell=first.ell + 1)], n=600)
    assert counts[0].escaped > 5
    assert [abs(count.surprise) < 3 for count in counts] == [True, True]


@pytest.mark.parametrize("name", [name for name, each in DRAWINGS.items() if each.welds])
def test_without_open_edges_the_margin_is_the_least_that_no_weld_crosses(name):
    def some_box_escapes(ell):
        boxes = (dacnb.thresholds(name, 0, L=168, ell=ell, index=0, vertical=x) for x in (0, 1))
        return any(box.escaped for box in boxes)

    ell = dacnb.margin(name, 0, L=168)
    assert not some_box_escapes(ell)
    assert ell == 1 or some_box_escapes(ell - 1)


@pytest.mark.parametrize("period", [2, 3])
def test_a_periodic_factor_is_continued_with_the_exponential(period):
    def reached(depth):
        return 10**7 * 0.5**depth * (1 + 0.4 * (depth % period))

    counts = np.array([*map(reached, range(20)), 0]).round().astype(int)
    tail = Tail(reached=counts, sites=1, period=period)
    for ell in range(20, 30):
        assert tail.rate(ell)[0] == pytest.approx(reached(ell), rel=0.02)


def test_a_geometric_tail_is_recovered_with_an_honest_error():
    rng, scores = np.random.default_rng(0), []
    for _ in range(200):
        histogram = rng.poisson(1e6 * 0.2 * 0.8 ** np.arange(150))
        rate, error = Tail.of([tuple(histogram)], 10**6).rate(80)
        scores.append(math.log(rate / 0.8**80) / error)
    assert abs(np.mean(scores)) < 0.4
    assert 0.75 < np.std(scores) < 1.25


def test_the_margin_is_the_least_and_moves_the_right_way():
    tail = margins.calibrate("square", [0.3])[0].tail
    ell = dacnb.margin("square", 0.3, L=8000)
    assert tail.escape_probability(8000, ell) <= 1e-3 < tail.escape_probability(8000, ell - 1)
    assert dacnb.margin("square", 0.3, L=200) < ell < dacnb.margin("square", 0.3, L=8000, risk=1e-6)
    assert abs(ell - 26) <= 1  # as printed


def test_any_density_below_critical_has_a_margin():
    found = [dacnb.margin("square", p, L=10**6) for p in (0, 1e-9, 1e-3, 0.48, 0.49, 0.499)]
    assert found[0] == 1
    assert found == sorted(set(found))


def test_the_size_that_a_refusal_names_is_mostly_rectangle():
    with pytest.raises(dacnb.InputError, match="no room") as refusal:
        dacnb.margin("hexagonal", 0.62, L=200)
    enough = int(str(refusal.value).split("use L = ")[1].split()[0])
    assert enough / 12 < dacnb.margin("hexagonal", 0.62, L=enough) <= enough / 10
    with pytest.raises(dacnb.InputError, match="smaller p"):
        dacnb.margin("square", 0.4999999, L=1000)
