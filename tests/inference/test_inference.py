import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dacnb
from dacnb import inference
from dacnb.box import SCALE
from dacnb.inference import Samples, shape
from dacnb.methods.one_sided import BoundQuestion
from dacnb.presentation.wording import down, up


def exact_tail(n, m, q=Fraction(8639, 10000)):
    return sum(math.comb(n, k) * q**k * (1 - q) ** (n - k) for k in range(m, n + 1))


def test_the_ranks_that_the_docs_quote():
    assert dacnb.rank(400, 1e-6) == 377
    assert dacnb.rank(153, 1e-6) == 150
    assert dacnb.rank(400, 1e-6, bound=0.8457) <= 373
    assert float(exact_tail(400, 373)) == pytest.approx(9.98e-6, rel=1e-3)


@given(st.integers(1, 300), st.floats(1e-12, 0.5))
def test_the_rank_is_the_least_with_a_small_enough_tail(n, error):
    m = inference.one_sided_rank(n, error)
    assert exact_tail(n, m) <= error < exact_tail(n, m - 1)
    assert (m <= n) == (n >= inference.least_n(error))


def test_both_order_statistics_on_made_up_thresholds():
    k = np.random.default_rng(0).permutation(400) + 1
    odd = k % 2
    # max(a, d) = 5000 + k and min(b, c) = k, taken in turn from either threshold.
    records = np.column_stack(
        [5000 + k - 900 * odd, k + 900 * odd, k + 900 * (1 - odd), 4100 + k + 900 * odd, 0 * k]
    )
    assert inference.ends(Samples.of(records), 377) == (24 / SCALE, (5377 + 1) / SCALE)

    records[k == 200, 4] = 1  # an escape counts against both ends
    assert inference.ends(Samples.of(records), 377) == (23 / SCALE, (5378 + 1) / SCALE)
    records[:, 4] = k <= 24
    assert inference.ends(Samples.of(records), 377) == (0, 1)


def test_the_estimate_weighs_the_four_thresholds_and_keeps_escaped_samples():
    samples = Samples.of([(10, 20, 30, 40, 0), (20, 30, 40, 50, 1)] * 5)
    assert np.array(inference.mean_and_error(samples)) * SCALE == pytest.approx([24, 5 / 3])


@given(st.floats(0, 1))
def test_printed_ends_round_outward(x):
    assert Fraction(down(x)) <= x <= Fraction(up(x)) <= Fraction(down(x)) + Fraction(1, 10**5)


@given(st.floats(1e-9, 1, exclude_max=True))
def test_a_level_is_rounded_so_that_the_claim_implies_the_typed_one(r):
    tests = (BoundQuestion.of(lattice="square", p=0, side=side, r=r) for side in ("upper", "lower"))
    upper, lower = (test.level for test in tests)
    assert Fraction(upper, SCALE) <= r <= Fraction(lower, SCALE) <= Fraction(upper + 1, SCALE)


@pytest.mark.parametrize(("side", "success"), [("upper", (1, 1, 0)), ("lower", (0, 0, 0))])
def test_a_one_sided_test_counts_only_complete_successes(side, success):
    test = BoundQuestion.of(lattice="square", p=0, side=side, r=0.5, L=64, n=159, eps=2.5e-7)
    run, escaped = test.run_with(1), (*success[:2], 1)
    failures = [(1, 0, 0), (0, 1, 0), escaped]
    verdict = test.verdict(run, [success] * 156 + failures)
    assert (verdict.m, verdict.successes, verdict.passed) == (dacnb.rank(159, 5e-7), 156, True)
    assert not test.verdict(run, [success] * 155 + [escaped] + failures)


def curve(*rows):
    return [SimpleNamespace(p=p, lower=lower, upper=upper) for p, lower, upper in rows]


def test_statements_about_the_shape():
    bent = curve((0, 0.69, 0.7), (0.125, 0.68, 0.695), (0.25, 0.66, 0.67), (0.5, 0.5, 0.52))
    assert shape.decreases(bent) == {0: 0.25, 0.125: 0.25, 0.25: 0.5}
    assert shape.above_half(bent) == [0, 0.125, 0.25]
    assert shape.bend(bent) == ((0, 0.25, 0.5), pytest.approx(0.05))
    assert shape.bend(curve((0, 0.6, 0.7), (0.25, 0.5, 0.54), (0.5, 0.5, 0.6))).gap < 0
    assert shape.chord(0.25, 0.625) == Fraction(9, 16)


@given(st.lists(st.tuples(st.floats(1e-6, 0.1), st.floats(1e-6, 0.1)), max_size=8))
def test_intervals_round_a_line_show_no_bend(reaches):
    rows = (
        (k / 16, 0.6 - k / 90 - low, 0.6 - k / 90 + high) for k, (low, high) in enumerate(reaches)
    )
    assert shape.bend(curve(*rows)) is None
