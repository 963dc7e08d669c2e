"""Every printed claim, with a test that fails when it is turned round."""

import json
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import dacnb
from dacnb import RigourWarning, inference, plots
from dacnb.box import SCALE, Box
from dacnb.inference import Samples, shape
from dacnb.inference.betting import Bet, Game
from dacnb.lattices import SQUARE
from dacnb.methods.intervals import IntervalQuestion
from dacnb.methods.one_sided import BoundQuestion
from dacnb.methods.sequential import WidthQuestion
from dacnb.paper import comparison
from dacnb.presentation import wording
from dacnb.reports.tables import for_reading, in_full
from dacnb.results import Guarantee, Interval, Plan
from dacnb.run import Run


def interval(p=0.25, lower=0.5400019, upper=0.5600011, **changes):
    setting = {"L": 128, "ell": 12, "n": 400, "m": 377, "eps": 1e-6, "bound": 0.8639, "seed": 7}
    found = {"escaped": 2, "estimate": 0.55, "stderr": 0.001, "samples": None}
    return Interval(graph=SQUARE, p=p, lower=lower, upper=upper, **setting | found | changes)


def verdict(side, r, p=0.25, successes=159):
    test = BoundQuestion.of(lattice="square", p=p, side=side, r=r, L=64, n=159, eps=2.5e-7, seed=7)
    records = [inference.ranks.SUCCESS[side]] * successes + [(1, 0, 1)] * (159 - successes)
    return test.verdict(test.run_with(12), records)


def test_an_interval_in_words():
    assert repr(interval()).splitlines() == [
        "r_c(0.25) is in [0.5400, 0.5601] with confidence 1 - 1e-06",
        "non-rigorous estimate: 0.5500 +- 0.0010",
        "square lattice, L = 128, ell = 12, n = 400, m = 377, seed 7, 2 escaped",
    ]
    assert (
        interval()
        ._repr_markdown_()
        .startswith(r"$r_c(0.25) \in [0.5400, 0.5601]$ with confidence $1 - 10^{-6}$")
    )
    assert repr(interval(lower=0.570001)).startswith(
        "no interval: the ends [0.57000, 0.56001] cross"
    )
    assert interval(lower=0.4199, upper=0.7001).ends == "[0.419, 0.701]"
    assert interval(lower=0.5599).ends == "[0.559899, 0.560002]"
    assert "+-" not in repr(interval(stderr=math.nan))


@given(st.floats(0, 1), st.floats(0, 1))
def test_printed_and_tabled_ends_are_rounded_outward(one, other):
    ci = interval(0.1, *sorted((one, other)))
    row = in_full([ci]).rows[0]
    for lower, upper in (ci.ends.strip("[]").split(", "), (row["lower"], row["upper"])):
        assert "E" not in lower + upper
        assert Fraction(lower) <= ci.lower <= ci.upper <= Fraction(upper)
        assert float(upper) - float(lower) <= 1.02 * ci.width + 2.1e-7
    assert ci.ends in dacnb.Curve([ci]).to_latex()


def test_what_lies_in_an_interval():
    ci = interval(lower=0.25, upper=0.625)
    assert [r in ci for r in (0.24, 0.25, 0.5, 0.625, 0.63)] == [False, True, True, True, False]
    assert (ci.width, ci.matching) == (0.375, (0.375, 0.75))


def test_a_verdict_in_words():
    assert verdict("upper", 0.55 + 1e-9).claim == "r_c(0.25) <= 0.5500001"
    assert verdict("lower", 0.55 - 1e-9).claim == "r_c(0.25) >= 0.5499999"
    assert verdict("lower", 1 / SCALE).claim == "r_c(0.25) >= 0.0000000"
    assert repr(verdict("upper", 0.5, successes=156)).splitlines() == [
        "r_c(0.25) <= 0.5000000 with confidence 1 - 2.5e-07",
        "156 of 159 samples succeed, and 156 are needed",
        "square lattice, L = 64, ell = 12, n = 159, m = 156, seed 7, 3 escaped",
    ]
    assert repr(verdict("upper", 0.5, successes=155)).startswith(
        "r_c(0.25) <= 0.5000000 is not shown"
    )


def test_a_guarantee_never_promises_more_than_it_has():
    assert (
        Guarantee.of(1.2345611e-6, 0.8457, SQUARE).words()
        == "with confidence 1 - 1.23457e-06 (constant 0.8457)"
    )
    assert (
        Guarantee.of_all([interval()] * 46).words(math=True)
        == r"with confidence $1 - 4.6 \times 10^{-5}$"
    )
    assert Guarantee.of_all([interval(bound=0.9), interval(bound=0.85)]) == Guarantee(2e-6, 0.85)
    assert Guarantee(0.1, 0.9).noun("interval") == "confidence interval"
    for void in (Guarantee.of(1e-6, 0.8456, SQUARE), Guarantee.of_all([interval(eps=0.5)] * 2)):
        assert "confidence" not in void.words() + void.noun("interval")
    both = [interval(), interval(L=256, eps=0.01, seed=8, bound=0.85)]
    assert (
        "$L$ = 128 to 256, $n$ = 400, $m$ = 377; each with confidence 99% (constant 0.85)"
        in for_reading(both).caption
    )


def test_an_unsupported_constant_runs_warns_and_claims_no_confidence(command):
    flags = "triangular", "0", "--L", "8", "--bound", "0.001"
    for done in (command("certify", *flags, "--at-most", "0.48"), command("interval", *flags)):
        assert (done.status, "warning: no theorem" in done.err, "confidence" in done.out) == (
            0,
            True,
            False,
        )
    assert json.loads(command("interval", *flags, "--json").out)["rigorous"] is False
    with pytest.warns(RigourWarning):
        dacnb.interval("T", 0, width=0.5, bound=0.8)
    with pytest.warns(RigourWarning):
        curve = dacnb.curve("T", [0], L=64, bound=0.8)
    one, other = Figure().subplots(2)
    axes = plots.critical_curve(one, curve), plots.order_statistics(other, curve[0])
    labels = [label for ax in axes for label in ax.get_legend_handles_labels()[1]]
    texts = (
        *labels,
        curve.to_latex(),
        repr(curve),
        curve._repr_markdown_(),
        curve[0]._repr_markdown_(),
    )
    assert "non-rigorous interval" in labels
    assert not any("confidence" in text for text in texts)


def test_the_comparison_with_a_published_interval():
    def pair(lower, upper):
        return comparison.Pair(interval(lower=0.48, upper=0.52), lower, upper, dashed=0.54)

    assert [
        pair(*ends).overlap for ends in ((0.4, 0.47), (0.4, 0.48), (0.52, 0.6), (0.53, 0.6))
    ] == [False, True, True, False]
    assert pair(0.5, 0.54).width_ratio() == pytest.approx(0.5)  # ours is cut at 1/2 too
    assert pair(0.5, 0.54).shift == pytest.approx(0.01)


def test_the_shape_in_words():
    arch = [interval(0, 0.69, 0.7), interval(0.25, 0.66, 0.67), interval(0.5, 0.5, 0.52)]
    bowl = [interval(0, 0.69, 0.7), interval(0.25, 0.5, 0.51), interval(0.5, 0.51, 0.52)]
    assert (
        "at p = 0.25 it lies above its chord from 0 to 0.5, by 0.05000 or more"
        in comparison.bend(arch)
    )
    assert "it lies below" in comparison.bend(bowl)
    assert "three points" in comparison.bend(arch[:2])
    assert comparison.above_half(arch) == "$r_c(p) > 1/2$ at every point from p = 0 to 0.25."
    assert comparison.above_half(arch[1:]) == "$r_c(p) > 1/2$ at p = 0.25."
    assert comparison.above_half(bowl) == "$r_c(p) > 1/2$ at p = 0 and 0.5."
    assert comparison.above_half(arch[2:]).startswith("No point")
    assert comparison.decrease(arch).endswith(
        "lower at each point than at the one before, from p = 0 to 0.5."
    )
    assert comparison.decrease(bowl).endswith("from p = 0 to 0.25.")
    assert comparison.decrease(bowl[1:]).startswith("No interval")
    assert comparison.decrease([arch[0], interval(0.25, 0.5, 0.7), arch[2]]).endswith(
        "$r_c(0.5) < r_c(0)$."
    )
    assert shape.decreases([interval(0, 0.6, 0.7), interval(0.1, 0.5, 0.6)]) == {}


def test_the_chance_of_a_void_interval_is_that_of_one_escape_too_many():
    assert inference.chance_of_void(3, 3, 0.1) == pytest.approx(1 - 0.9**3)
    assert inference.chance_of_void(3, 1, 0.1) == pytest.approx(0.1**3)


def test_the_partition_has_the_papers_labels():
    at = {
        text.get_text(): np.array(text.get_position())
        for text in plots.partition(Figure().subplots(), Box(32, 5)).texts
    }
    assert (at["$V_{1,1}$"] - at["$S_{1,1}$"]).tolist() == [-16, 0]
    assert (at["$H_{1,1}$"] - at["$S_{1,1}$"]).tolist() == [0, -16]


def test_durations_plans_and_levels_in_words():
    seconds = 0.1, 119, 120, 600, 7200, 2 * 86400
    assert [*map(wording.duration, seconds)] == [
        "2 seconds",
        "119 seconds",
        "2.0 minutes",
        "10 minutes",
        "2.0 hours",
        "2.0 days",
    ]
    assert "a width of 0.002 in about 10 minutes\nL = 9, ell = 2, n = 7" in repr(
        Plan(graph=SQUARE, p=0.3, L=9, ell=2, n=7, width=0.002, seconds=600)
    )
    frame = Samples.of([(2**31, 2**30, 0, 2**29, 1)]).to_pandas()
    assert frame.to_dict("records") == [{"a": 0.5, "b": 0.25, "c": 0, "d": 0.125, "escaped": True}]


def test_the_worse_of_two_orientations_counts():
    both = interval(0, 0.5, 0.6, escaped=1, stderr=0.003).worse(
        interval(0, 0.52, 0.63, estimate=0.57, stderr=0.004)
    )
    assert (both.lower, both.upper, both.escaped) == (0.5, 0.63, 2)
    assert (both.estimate, both.stderr) == pytest.approx((0.56, 0.0025))
    good, poor = verdict("upper", 0.5), verdict("upper", 0.5, successes=150)
    assert good.worse(poor) == poor.worse(good) == poor


def test_an_interval_has_half_the_error_on_each_side():
    assert IntervalQuestion.of(lattice="square", p=0, n=400, eps=1e-6).m == 377
    assert [inference.least_n(error, 0.5) for error in (0.13, 0.125, 0.12)] == [3, 3, 4]
    assert inference.one_sided_rank(3, 0.125, 0.5) == 3
    assert repr(interval(lower=0.5, upper=0.5)).startswith("r_c")


def test_a_bet_claims_its_last_level_only_once_it_is_won():
    bet, samples = Bet(0.25, 0.5), Samples.of([(1, 2, 3, 4, 0)])  # a success gains 85%
    near, far = (
        Run("upper", "square", 0, L, 2, 0, level) for L, level in ((8, 2**31), (16, 3 * 2**30))
    )
    won = Game("upper", bet, (near, *[far] * 6), (False, *[True] * 6), escaped=1)
    begun = Game("lower", bet, (near,), (True,), escaped=2)
    assert (won.end, won.evidence, won.score) == (0.75, 1, (6, 1))
    assert (begun.end, begun._replace(side="upper").end) == (0, 1)
    assert begun.evidence == pytest.approx(math.log(1.85) / math.log(4))
    assert begun._replace(outcomes=(False,)).evidence == 0
    assert bet.log_wealth(*won.score) == pytest.approx(math.log(won.wealth[-1]))
    assert (bet.to_win(0, 1), bet.to_win(5, 1)) == (6, 1)
    assert bet.expected(1) == pytest.approx(math.log(4) / math.log(1.85))

    question = WidthQuestion.of(lattice="square", p=0, width=0.5, eps=0.5)
    ci = question.result(begun, won, samples, near.box)
    assert (ci.lower, ci.upper, ci.eps, ci.L, ci.n, ci.m, ci.escaped) == (0, 0.75, 0.5, 16, 8, 7, 3)


def test_the_clearest_bend_is_found_among_later_points():
    rows = (
        (0.125, 0.6, 0.6),
        (0.25, 0.7, 0.7),
        (0.375, 0.5, 0.9),
        (0.5, 0.5, 0.5),
        (0.625, 0.5, 0.9),
    )
    assert shape.bend([interval(*row) for row in rows]) == (
        (0.125, 0.25, 0.5),
        pytest.approx(0.4 / 3),
    )


def test_the_least_supported_constant_is_rigorous():
    guarantee = Guarantee.of(0.1, 0.8457, SQUARE)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        guarantee.warn()
    assert guarantee.rigorous
