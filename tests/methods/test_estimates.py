import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import dacnb
from dacnb.box import SCALE, Box, centre
from dacnb.kernels.sweep import passes
from dacnb.kernels.sweep.bonds import Window
from dacnb.lattices import TRIANGULAR
from dacnb.methods import estimates
from dacnb.samples import kinds, workers


def plain_estimates(lattice, p, L, index):
    """On the lattice, and with the same marks on every edge of the grid."""
    sample = dacnb.configuration(lattice, p, L=L, index=index)
    marks = np.array([sample.marks] * 4, np.uint32)
    filled = replace(sample, lattice=TRIANGULAR, words=marks, p=0)
    return [centre(*each.thresholds(Box(L, 1))[:4]) / SCALE for each in (sample, filled)]


@pytest.mark.parametrize(
    ("lattice", "p"), [("square", 0.45), ("H", 0.6), ("kagome", 0.5), ("union jack", 0.3)]
)
def test_both_estimates_equal_the_plain_models(lattice, p, monkeypatch):
    monkeypatch.setattr(estimates, "LARGEST_BATCH", 10)
    monkeypatch.setattr(estimates, "FEWEST", 0)
    own, filled = np.array([plain_estimates(lattice, p, 24, index) for index in range(33)]).T
    for pairs, values in ((True, 0.5 + own - filled), (False, own)):
        monkeypatch.setattr(estimates.EstimateQuestion, "is_paired", pairs)
        found = dacnb.estimate(lattice, p, L=24, n=33)
        assert (found.estimate, found.stderr) == pytest.approx(
            (values.mean(), stats.sem(values)), abs=1e-12
        )
        assert found.paired is pairs


def test_a_window_that_misses_on_either_graph_changes_nothing(monkeypatch):
    expected = dacnb.estimate("H", 0.6, L=40, n=60)
    monkeypatch.setattr(passes, "guess_window", lambda *_: Window(2**31, 2**31 + 2**26))
    assert dacnb.estimate("H", 0.6, L=40, n=60) == expected
    assert expected.paired


@pytest.mark.parametrize("p", [0, 0.34])
def test_the_difference_is_exactly_zero_on_the_triangular_lattice(p):
    found = dacnb.estimate("T", p, L=100, n=20)
    assert (found.estimate, found.stderr) == (0.5, 0)


@pytest.mark.slow
@pytest.mark.parametrize("p", [0.1, 0.42])
def test_the_stated_error_matches_the_scatter_between_seeds(p):
    found = [dacnb.estimate("square", p, L=40, n=100, seed=seed) for seed in range(50)]
    assert found[0].paired == (p > 0.4)
    stated = np.sqrt(np.mean([each.stderr**2 for each in found]))
    assert 0.7 < np.std([each.estimate for each in found], ddof=1) / stated < 1.3


def test_the_default_box_follows_the_correlation_length_up_to_a_limit():
    sizes = [
        estimates.EstimateQuestion.of(lattice="square", p=p).L
        for p in (0.1, 0.475, 0.49, 0.4999999)
    ]
    assert sizes == [256, 320, 1087, 3000]


def test_the_command_stores_verifies_and_claims_no_confidence(command, tmp_path, monkeypatch):
    flags = "estimate", "square", "0.44", "--L", "50", "--n", "202", "--store", tmp_path
    said = command(*flags).out
    assert ("non-rigorous" in said, "confidence" in said) == (True, False)
    assert "4 were recomputed, and all agree" in command("verify", tmp_path, "--all").out
    expected = dacnb.estimate("square", 0.44, L=50, n=202, workers=1).as_dict()
    monkeypatch.setattr(workers, "finished", None)
    assert json.loads(command(*flags, "--json").out) == expected


def test_another_n_reuses_the_boxes_of_an_earlier_one(tmp_path, monkeypatch):
    setting = {"lattice": "square", "p": 0, "L": 32}
    dacnb.estimate(**setting, n=400, store=tmp_path)
    fresh = dacnb.estimate(**setting, n=453)
    boxes, compute = [], kinds.compute
    monkeypatch.setattr(
        kinds, "compute", lambda run, *rest: boxes.append(run.batch_size) or compute(run, *rest)
    )
    assert dacnb.estimate(**setting, n=453, store=tmp_path) == fresh
    assert sum(boxes) == 53
    dacnb.estimate(**setting, n=420, store=tmp_path)
    assert sum(boxes) == 53


def test_a_list_of_p_gives_a_curve_of_estimates_that_claims_no_confidence():
    curve = dacnb.estimate("square", np.array([0.2, 0]), L=64, n=20)
    assert list(curve) == [dacnb.estimate("square", p, L=64, n=20) for p in (0.2, 0)]
    for text in (repr(curve), curve.to_latex(), curve._repr_markdown_()):
        assert ("Non-rigorous" in text, "confidence" in text) == (True, False)
    with pytest.raises(dacnb.InputError, match="not rigorous"):
        _ = curve.guarantee
