"""A label is enough to make its result again, and a list comes back in the order given."""

import inspect
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dacnb
from dacnb.notebook import labels
from dacnb.paper import margins
from dacnb.reports.tables import in_full

pytestmark = pytest.mark.filterwarnings("ignore::dacnb.errors.Caution")
LATTICES = st.sampled_from(["square", "hexagonal"])
DENSITIES = st.lists(st.sampled_from([0, 0.05, 0.1]), min_size=1, max_size=4)
SEEDS = st.integers(0, 3)
SMALL = {"L": 32, "n": 40, "eps": 0.01}

ON_A_LIST = {
    "curve": lambda lattice, p, seed: dacnb.curve(lattice, p, **SMALL, ell=12, seed=seed),
    "estimate": lambda lattice, p, seed: dacnb.estimate(lattice, p, L=32, n=10, seed=seed),
    "crossings": lambda lattice, p, seed: dacnb.crossings(lattice, p, L=32, n=10, seed=seed),
    "cylinder": lambda lattice, p, seed: dacnb.cylinder(lattice, p, q=1 + seed, cells=4),
    "calibrate": lambda lattice, p, seed: margins.calibrate(lattice, p),
}
AT_ONE_POINT = {
    "interval": lambda lattice, p, k: dacnb.interval(lattice, p, **SMALL, risk=0.1**k / 9, seed=k),
    "width": lambda lattice, p, k: dacnb.interval(lattice, p, width=0.2 + k / 50, eps=0.1, seed=k),
    "certify": lambda lattice, p, k: dacnb.certify(lattice, p, at_most=0.8, **SMALL, seed=k),
    "strip": lambda lattice, p, k: dacnb.certify(lattice, (p, 0.12), at_least=k / 9 + 0.1, **SMALL),
    "band": lambda lattice, p, k: dacnb.band(lattice, 0, p / 10, width=0.3 + k / 50, eps=0.1),
    "configuration": lambda lattice, p, k: dacnb.configuration(lattice, 0.1, L=8, index=k).at(p),
}


def made_again(result):
    """Call the public function that the label points to, with nothing but the label."""
    label = dict(result.setting)

    def call(function, *left_out, **changes):
        accepted = inspect.signature(function).parameters.keys() - set(left_out)
        return function(**{key: label[key] for key in label if key in accepted} | changes)

    if "index" in label:
        return call(dacnb.configuration, p=label.get("boxes_of", label["p"])).at(label["p"])
    if "boxes_of" in label:
        return call(dacnb.crossings, p=[label["boxes_of"], label["p"]])[1]
    if "at_most" in label or "at_least" in label:
        return call(
            dacnb.certify, p=(label["p_from"], label["p"]) if "p_to" in label else label["p"]
        )
    if "p_to" in label:
        return call(dacnb.band)
    if "width" in label:
        return call(dacnb.interval, "L", "n", "ell")
    if "eps" in label:
        return call(dacnb.interval)
    if "cells" in label:
        return call(dacnb.cylinder)
    if "L" in label:
        return call(dacnb.crossings if "ell" in label else dacnb.estimate)
    return margins.calibrate(label["lattice"], [label["p"]])[0]


def assert_is_made_again(result):
    again = made_again(result)
    assert again.setting | {"risk": 0} == result.setting | {"risk": 0}  # ell was given this time
    if isinstance(result, dacnb.Configuration):
        assert np.array_equal(again.words, result.words)
    elif isinstance(result, dacnb.Band):
        assert again == result
    else:
        assert again.as_dict() == pytest.approx(result.as_dict(), nan_ok=True, abs=1e-9)


@pytest.mark.parametrize("function", ON_A_LIST)
@settings(max_examples=8)
@given(lattice=LATTICES, densities=DENSITIES, seed=SEEDS)
def test_a_list_keeps_its_order_and_each_result_its_label(function, lattice, densities, seed):
    results = ON_A_LIST[function](lattice, densities, seed)
    assert [result.p for result in results] == densities
    assert_is_made_again(results[-1])


@pytest.mark.parametrize("function", AT_ONE_POINT)
@settings(max_examples=4)
@given(lattice=LATTICES, p=st.sampled_from([0, 0.1]), seed=SEEDS)
def test_a_single_result_is_made_again_from_its_label(function, lattice, p, seed):
    assert_is_made_again(AT_ONE_POINT[function](lattice, p, seed))


def test_every_public_function_that_labels_a_result_is_tried():
    functions = {name for name in dacnb.__all__ if inspect.isfunction(getattr(dacnb, name))}
    without_a_label = {"graph_threshold", "lattice", "load", "margin", "plan", "rank", "thresholds"}
    assert functions - without_a_label <= {*ON_A_LIST, *AT_ONE_POINT}


def test_coupled_boxes_are_told_from_uncoupled_ones_in_every_form():
    alone = dacnb.crossings("square", 0.2, L=32, n=10)
    _, coupled = dacnb.crossings("square", [0.1, 0.2], L=32, n=10)
    forms = (
        repr,
        lambda result: labels.caption([result], ""),
        lambda result: labels.record([result]),
        lambda result: dacnb.Curve([result]).to_latex(),
        lambda result: in_full([result]).csv(),
    )
    for form in forms:
        assert re.search("boxes_of|with the random numbers of", str(form(coupled)))
        assert form(coupled) != form(alone)
    assert "with the random numbers of p = 0.1" in repr(dacnb.Curve([alone, coupled]))


def test_boxes_with_other_random_numbers_have_other_labels():
    boxes = [
        dacnb.configuration("square", 0.2, L=8),
        dacnb.configuration("square", 0.2, L=8, index=1),
        dacnb.configuration("square", 0.1, L=8).at(0.2),
        dacnb.Configuration.random("square", 0.2, width=16, height=8, seed=0),
    ]
    assert len({labels.caption([box], "") for box in boxes}) == len(set(map(repr, boxes))) == 4


def test_a_line_joins_the_points_from_left_to_right():
    from matplotlib.figure import Figure

    ax = dacnb.load("published", "square")[::-1].plot(Figure().subplots(), linestyle="--")
    assert (np.diff(ax.lines[0].get_xdata().astype(float)) > 0).all()
