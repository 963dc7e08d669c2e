"""An error bar is honest or absent."""

import math
import re
import warnings

import numpy as np
import pytest

import dacnb
from dacnb import EstimateWarning

SQUARE, STAR = 0.59274605, dacnb.lattice("star").site_threshold
NEAR_P_C = 0.5078
"""r_c(0.45) on the square lattice, from the stored studies. It is good to 0.0001."""


def estimate(lattice, p, L, n):
    return lambda seed: dacnb.estimate(lattice, p, L=L, n=n, seed=seed, workers=1)


def interval(lattice, **setting):
    return lambda seed: dacnb.interval(lattice, 0, eps=0.5, seed=100 * seed, workers=1, **setting)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("result", "truth", "least_shown"),
    [
        (estimate("square", 0, L=40, n=10), SQUARE, 40),
        (estimate("star", 0, L=36, n=50), STAR, 40),
        (estimate("star", 0, L=12, n=100), STAR, 0),
        (estimate("square", 0.45, L=48, n=20), NEAR_P_C, 0),
        (estimate("square", 0.45, L=48, n=100), NEAR_P_C, 20),
        (estimate("square", 0.45, L=12, n=300), NEAR_P_C, 0),
        (interval("square", L=24, n=12), SQUARE, 40),
        (interval("star", L=36, n=25), STAR, 40),
        (interval("star", L=12, n=25), STAR, 0),
    ],
)
def test_over_many_seeds_the_errors_that_are_shown_match_the_misses(result, truth, least_shown):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EstimateWarning)
        shown = [found for found in map(result, range(40)) if "+-" in repr(found)]
    assert len(shown) >= least_shown
    scores = np.array([(found.estimate - truth) / found.stderr for found in shown])
    assert np.sum(abs(scores) > 3) <= 2
    assert not least_shown or 0.6 < np.sqrt(np.mean(scores**2)) < 1.6


def test_too_few_differences_give_no_error_and_an_n_that_does():
    with pytest.warns(EstimateWarning, match="too few boxes differ") as caught:
        few = dacnb.estimate("square", 0.47, L=32, n=10)
    assert math.isnan(few.stderr)
    assert "too few samples for an error bar" in repr(few)
    enough = int(re.search(r"n = (\d+)", str(caught[0].message))[1])
    assert dacnb.estimate("square", 0.47, L=32, n=enough).stderr > 0


def test_nine_boxes_state_no_error():
    with pytest.warns(EstimateWarning, match="n = 10 should do"):
        assert "+-" not in repr(dacnb.estimate("square", 0, L=64, n=9))
    assert "+-" not in repr(dacnb.interval("square", 0, L=64, n=9, eps=0.9))


def test_a_small_pilot_names_its_own_box_and_has_no_error_bar():
    ci = dacnb.interval("star", 0, width=0.1, eps=0.01)
    assert math.isnan(ci.error_bar)
    assert f"a pilot with L = {ci.pilot_box.L} (boxes too small for an error bar)" in repr(ci)
    assert ci.pilot_box.L < ci.L
    assert "+-" in repr(dacnb.load("narrow", "square")[0])
