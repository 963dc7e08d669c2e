"""Intervals, tests, bets and margins on drawings that are not symmetric."""

import numpy as np
import pytest

import dacnb
from dacnb import SizeWarning, inference
from dacnb.inference import betting
from dacnb.lattices import DRAWINGS, Drawing
from dacnb.paper import margins
from dacnb.run import Run
from dacnb.samples import kinds


def stretched():
    """The square lattice with each vertex four sites wide."""
    states = np.zeros((3, 4, 4), int)
    states[0], states[1, :, 0] = (2, 2, 2, 1), 1
    return Drawing.of(states)


def test_the_worse_orientation_sets_each_end():
    setting = {"L": 128, "ell": 8, "n": 153}
    for lattice in stretched().orientations:
        ci = dacnb.interval(lattice, 0, eps=2e-6, **setting)
        narrow, wide = sorted(
            (inference.ends(each, ci.m) for each in (ci.samples, ci.vertical)), key=np.ptp
        )
        assert wide[0] < narrow[0] < 0.5927 < narrow[1] < wide[1]
        assert (ci.lower, ci.upper) == wide
        assert (
            dacnb.thresholds(lattice, 0, L=128, ell=8, index=3, vertical=True)[0]
            == ci.vertical.a[3]
        )
        assert dacnb.certify(lattice, 0, at_most=wide[1], **setting)
        assert dacnb.certify(lattice, 0, at_least=wide[0], **setting)
        assert not dacnb.certify(lattice, 0, at_most=narrow[1], **setting)
        assert not dacnb.certify(lattice, 0, at_least=narrow[0], **setting)


def test_a_bet_needs_both_orientations_in_the_same_stage():
    """Each orientation succeeds in every other stage, which must never add up to a win."""
    first = stretched().key
    stages = [Run("upper", first, 0, 64, 8, seed, level=2**31) for seed in range(30)]

    def rigged(run):
        is_good = (run.key == first) == (run.seed % 2 == 0)
        return dict.fromkeys(range(10**4), (is_good, is_good, 0))

    game, due = betting.play("upper", betting.Bet(error=0.05, bound=0.8639), stages, rigged)
    assert (game.end, due, any(game.outcomes)) == (1, {}, False)
    assert len(set(game.runs)) == 30


def test_a_width_on_an_asymmetric_drawing():
    ci = dacnb.interval("kagome", 0, width=0.04)
    assert ci.lower < DRAWINGS["kagome"].site_threshold < ci.upper <= ci.lower + 0.04
    assert (ci.lattice, ci.L % 3) == ("kagome", 0)


def test_L_is_rounded_up_to_the_period_with_a_word():
    with pytest.warns(SizeWarning, match="L = 64 is rounded up to 70"):
        assert dacnb.interval("maple leaf", 0, L=64, n=100).L == 70


@pytest.mark.slow
@pytest.mark.parametrize("lattice", DRAWINGS.values(), ids=DRAWINGS)
def test_every_lattice_gives_its_known_values(lattice):
    """At p = 0 that is the site threshold, and on a triangulation 1/2 at every p."""
    for share in (0, 0.3, 0.7) if lattice.site_threshold == 0.5 else (0,):
        ci = dacnb.interval(lattice, round(share * lattice.p_c, 2), L=336, n=153, risk=1e-4)
        assert ci.lower < lattice.site_threshold < ci.upper < ci.lower + 0.4
        assert abs(ci.estimate - lattice.site_threshold) < 4 * ci.stderr


@pytest.mark.parametrize(
    ("lattice", "p"),
    [
        (stretched(), 0.2),
        (DRAWINGS["asanoha"], 0.15),
        (DRAWINGS["cross"], 0.45),
        (DRAWINGS["cairo"], 0.3),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_calibrated_escapes_match_counted_ones_in_both_orientations(lattice, p):
    (calibration,) = margins.calibrate(lattice, [p])
    margin = calibration.margin(336, 0.3)
    for drawing, tail in zip(lattice.orientations, margin.tail.orientations, strict=True):
        run = Run("escapes", drawing.key, round(p * 2**32), 336, margin.ell, seed=0)
        count = sum(kinds.compute(run, index) == (1,) for index in range(1000))
        assert count > 20
        assert abs(tail.surprise(336, margin.ell, count, 1000)) < 3.5
