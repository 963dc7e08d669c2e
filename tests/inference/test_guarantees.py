"""Every printed confidence is the union bound over what was planned."""

import re
import warnings
from decimal import ROUND_CEILING, Context
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dacnb
from dacnb import InputError, RigourWarning
from dacnb.lattices import SQUARE
from dacnb.methods import steps
from dacnb.methods.one_sided import Attempts, BoundQuestion
from dacnb.samples.runner import Runner

RUNNER = Runner()
BOX = {"lattice": "square", "p": 0, "L": 32, "ell": 1, "n": 120, "workers": 1, "store": RUNNER}
ERRORS = st.sampled_from(["0.000001", "0.00000025", "0.003", "0.01", "0.05"])
BOUNDS = st.sampled_from([0.8639, 0.85])
TESTS = st.tuples(ERRORS, st.booleans())
"""The error of a test, and whether it is to pass."""
PARTS = st.one_of(
    st.tuples(st.just("interval"), BOUNDS, st.lists(TESTS, min_size=1, max_size=1)),
    st.tuples(st.just("test"), BOUNDS, st.lists(TESTS, min_size=1, max_size=1)),
    st.tuples(st.just("attempts"), BOUNDS, st.lists(TESTS, min_size=1, max_size=5)),
)


def printed_errors(text):
    """The chances of an error that a text states."""
    plain = re.sub(r"(?:(\S+) \\times )?10\^\{(-\d+)\}", lambda x: f"{x[1] or 1}e{x[2]}", text)
    found = re.findall(r"confidence \$?(?:1 - ([\d.e-]*\d)|([\d.]+)%)", plain)
    return [Fraction(error) if error else 1 - Fraction(level) / 100 for error, level in found]


def rounded_up(error):
    """To the six digits that are printed."""
    return Fraction(Context(prec=6, rounding=ROUND_CEILING).divide(*error.as_integer_ratio()))


def results_of(kind, bound, tests, seed):
    (eps, passes), *_ = tests
    setting = BOX | {"eps": eps, "bound": bound, "seed": seed}
    if kind == "interval":
        return [dacnb.interval(**setting)]
    if kind == "test":
        return [dacnb.certify(**setting, at_most=0.99 if passes else 0.01)]
    del setting["workers"], setting["store"]
    questions = [
        BoundQuestion.of(
            **setting | {"eps": eps}, side="upper", r=(0.9 if passes else 0.1) + k / 99
        )
        for k, (eps, passes) in enumerate(tests)
    ]
    return steps.answer(Attempts(graph=SQUARE, tests=tuple(questions)).steps(), RUNNER)


@given(st.lists(PARTS, min_size=1, max_size=4))
def test_a_curve_or_a_study_of_mixed_parts_prints_the_union_bound(parts):
    made = [results_of(*part, seed) for seed, part in enumerate(parts)]
    planned = [sum(Fraction(eps) for eps, _ in tests) for *_, tests in parts]
    curve = dacnb.Curve(result for results in made for result in results)

    for results, error in zip(made, planned, strict=True):
        for result in results:
            assert printed_errors(repr(result)) == ([rounded_up(error)] if result else [])
    if not any(curve):
        with pytest.raises(InputError, match="a test that failed states nothing"):
            _ = curve.guarantee
        return
    assert (
        printed_errors(curve.guarantee.words()) == [rounded_up(sum(planned))] or sum(planned) >= 1
    )
    assert curve.guarantee.bound == min(bound for _, bound, _ in parts)
    assert printed_errors(dacnb.Guarantee.of_each(curve).words()) == [rounded_up(max(planned))]

    # A table gives the weakest of its intervals, and then the weakest of its tests.
    intervals = [e for e, (kind, *_) in zip(planned, parts, strict=True) if kind == "interval"]
    tests = [e for e, (kind, *_) in zip(planned, parts, strict=True) if kind != "interval"]
    weakest = [rounded_up(max(errors)) for errors in (intervals, tests) if errors]
    assert printed_errors(curve._repr_markdown_()) == weakest


@given(st.lists(st.tuples(ERRORS, BOUNDS), min_size=1, max_size=6))
def test_a_joined_band_prints_the_union_bound(parts):
    bands = [
        dacnb.Band(
            graph=SQUARE,
            strips=(dacnb.Strip(k / 16, (k + 1) / 16, 0.5, 0.6, games=()),),
            eps=float(eps),
            bound=bound,
            seed=k,
            risk=1e-3,
        )
        for k, (eps, bound) in enumerate(parts)
    ]
    band = sum(bands[1:], start=bands[0])
    for text in (repr(band), band._repr_markdown_(), band.table().caption):
        assert printed_errors(text) == [rounded_up(sum(Fraction(eps) for eps, _ in parts))]
        assert ("constant 0.85" in text) == any(bound == 0.85 for _, bound in parts)


@pytest.mark.parametrize("study", ["open_question", "replication"])
def test_a_shipped_study_counts_the_attempts_that_it_did_not_need(study):
    assert dacnb.load(study).guarantee.eps == 1e-6


@pytest.mark.parametrize(
    ("lattice", "claim", "bound", "is_proved"),
    [
        ("kagome", {"at_least": 0.1}, 0.8457, False),
        ("kagome", {"at_least": 0.1}, 0.85, True),
        ("kagome", {"at_most": 0.99}, 0.8457, True),
        ("square", {"at_least": 0.1}, 0.8457, True),
        ("square", {"at_most": 0.99}, 0.8456, False),
    ],
)
def test_an_end_that_needs_circuits_has_no_guarantee_below_our_own_proof(
    lattice, claim, bound, is_proved
):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        verdict = dacnb.certify(lattice, 0, **claim, L=36, ell=2, n=100, bound=bound)
    assert verdict.passed
    assert ("confidence" in repr(verdict), verdict.guarantee.rigorous) == (is_proved, is_proved)
    assert [each.category for each in caught] == ([] if is_proved else [RigourWarning])
    mixed = dacnb.Curve([dacnb.interval(**BOX), verdict])
    assert mixed.guarantee.rigorous == is_proved


def test_a_failed_test_says_that_the_errors_of_further_tests_add_up():
    assert "errors of the tests add up" in repr(dacnb.certify(**BOX, at_most=0.01))
