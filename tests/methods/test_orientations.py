"""Intervals, tests, bets and margins on drawings that are not symmetric."""

import numpy as np
import pytest

import dacnb
from dacnb import SizeWarning, inference, params
from dacnb.lattices import LATTICES, Drawing
from dacnb.methods import calibration, sequential
from dacnb.params import Question
from dacnb.samples.runner import Runner


def stretched():
    """The square lattice with each vertex four sites wide."""
    states = np.zeros((3, 4, 4), int)
    states[0], states[1, :, 0] = (2, 2, 2, 1), 1
    return Drawing.of(states)


def test_the_worse_orientation_sets_each_end():
    setting = {"L": 128, "ell": 8, "n": 153}
    for on in stretched().orientations:
        ci = dacnb.interval(on, 0, eps=2e-6, **setting)
        narrow, wide = sorted(
            (inference.ends(each, ci.m) for each in (ci.samples, ci.vertical)), key=np.ptp
        )
        assert wide[0] < narrow[0] < 0.5927 < narrow[1] < wide[1]
        assert (ci.lower, ci.upper) == wide
        assert dacnb.thresholds(on, 0, L=128, ell=8, index=3, vertical=True)[0] == ci.vertical.a[3]
        assert dacnb.certify(on, 0, at_most=wide[1], **setting)
        assert dacnb.certify(on, 0, at_least=wide[0], **setting)
        assert not dacnb.certify(on, 0, at_most=narrow[1], **setting)
        assert not dacnb.certify(on, 0, at_least=narrow[0], **setting)


def test_a_bet_needs_both_orientations_in_the_same_stage(monkeypatch):
    """Each orientation succeeds in every other stage, which must never add up to a win."""
    asked = Question.of(stretched(), 0, width=0.2, eps=0.1, risk=1e-3, bound=0.8639, seed=0)
    runner = Runner()
    sequential.shares([asked], runner)
    known, first = runner.known, asked.on.key

    def rigged(run):
        good = (run.lattice == first) == (run.seed % 2 == 0)
        return dict.fromkeys(range(10**4), (good, good, 0)) if run.kind == "upper" else known(run)

    monkeypatch.setattr(runner, "known", rigged)
    game, due = sequential._replay(asked, "upper", runner)
    assert (game.end, due, any(game.outcomes)) == (1, {}, False)


def test_a_width_on_an_asymmetric_drawing():
    ci = dacnb.interval("kagome", 0, width=0.04)
    assert ci.lower < LATTICES["kagome"].site_threshold < ci.upper <= ci.lower + 0.04
    assert (ci.lattice, ci.L % 3) == ("kagome", 0)


def test_L_is_rounded_up_to_the_period_with_a_word():
    with pytest.warns(SizeWarning, match="L = 64 is rounded up to 70"):
        assert dacnb.interval("maple leaf", 0, L=64, n=100).L == 70


@pytest.mark.slow
@pytest.mark.parametrize("on", LATTICES.values(), ids=LATTICES)
def test_every_lattice_gives_its_known_values(on):
    """At p = 0 that is the site threshold, and on a triangulation 1/2 at every p."""
    for share in (0, 0.3, 0.7) if on.site_threshold == 0.5 else (0,):
        ci = dacnb.interval(on, round(share * on.p_c, 2), L=336, n=153, risk=1e-4)
        assert ci.lower < on.site_threshold < ci.upper < ci.lower + 0.4
        assert abs(ci.estimate - on.site_threshold) < 4 * ci.stderr


@pytest.mark.parametrize(
    ("on", "p"),
    [
        (stretched(), 0.2),
        (LATTICES["asanoha"], 0.15),
        (LATTICES["cross"], 0.45),
        (LATTICES["cairo"], 0.3),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_calibrated_escapes_match_counted_ones_in_both_orientations(on, p):
    runner, P, L, boxes = Runner(), params.density(on, p), 336, 1000
    tail = calibration.tail_at(on, P, runner)
    ell = tail.margin(L, 0.3)
    for drawing, seen in zip(on.orientations, tail.orientations, strict=True):
        count = calibration.count_escapes(drawing, P, L, [ell], boxes, runner)[ell]
        assert count > 20
        assert abs(seen.surprise(L, ell, count, boxes)) < 3.5
