import json
import random
import shutil
import warnings

import numpy as np
import pytest
from helpers import ROOT
from scipy import stats

import dacnb
from dacnb import InputError, WidthWarning
from dacnb.inference import Samples
from dacnb.inference.ranks import SUCCESS
from dacnb.inference.scatter import Scatter
from dacnb.methods import sizes
from dacnb.methods.sequential import WidthQuestion
from dacnb.samples import kinds, store, workers

FLAGS = "interval", "square", "0.2", "--width", "0.04", "--json"


@pytest.fixture(scope="module")
def usual():
    return dacnb.interval("square", 0.2, width=0.04)


def mislead(monkeypatch, shift=0.0, scale=1.0):
    stages = WidthQuestion.stages

    def wrong(question, scatter, tail):
        return stages(question, Scatter(scatter.centre + shift, scatter.scale * scale), tail)

    monkeypatch.setattr(WidthQuestion, "stages", wrong)


@pytest.mark.parametrize(
    ("lattice", "p", "width", "known"),
    [
        ("square", 0, 0.02, 0.59274605),
        ("H", 0, 0.03, 0.6970402),
        ("T", 0.25, 0.08, 0.5),
        ("T", 0, 0.9, 0.5),
    ],
)
def test_an_interval_has_the_width_and_contains_the_known_value(lattice, p, width, known):
    ci = dacnb.interval(lattice, p, width=width)
    assert known in ci
    assert 0.999 * width < ci.width <= width
    assert ci.stderr < width / 16
    for game in ci.games:
        assert game.wealth[:-1].max() < 2 / ci.eps <= game.wealth[-1]


def test_each_outcome_is_that_of_the_sample_with_its_index(usual):
    lower, upper = usual.games
    setting = {"L": usual.L, "ell": usual.ell}
    found = Samples.of([dacnb.thresholds("square", 0.2, **setting, index=i) for i in range(100)])
    assert list(upper.outcomes[:100]) == (found.uppers <= usual.upper).tolist()
    assert list(lower.outcomes[:100]) == (found.lowers >= usual.lower).tolist()


def test_workers_interruptions_and_extra_samples_change_nothing(usual, tmp_path, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 3)
    compute, calls = kinds.compute, []

    def failing(run, index, stop=None):
        calls.append((run, index))
        if len(calls) in (300, 650):
            raise KeyboardInterrupt
        return compute(run, index, stop)

    monkeypatch.setattr(kinds, "compute", failing)
    for count in (3, 1):
        with pytest.raises(KeyboardInterrupt):
            dacnb.interval("square", 0.2, width=0.04, store=tmp_path, workers=count)
    assert dacnb.interval("square", 0.2, width=0.04, store=tmp_path, workers=2) == usual
    assert len(calls) < 1.25 * len(set(calls))  # only the batches that were under way are redone

    dacnb.certify("square", 0.2, at_most=usual.upper, L=usual.L, ell=usual.ell, store=tmp_path)
    monkeypatch.setattr(workers, "finished", None)
    assert dacnb.interval("square", 0.2, width=0.04, store=tmp_path).games == usual.games


def test_shards_give_the_same_result(usual, command, tmp_path, monkeypatch):
    for i in (1, 2, 3):
        assert command(*FLAGS, "--store", tmp_path / f"{i}", "--shard", f"{i}/3").status == 0
        shutil.copytree(tmp_path / f"{i}", tmp_path / "all", dirs_exist_ok=True)
    (share,) = store.read_all(tmp_path / "1" / "upper").values()
    assert len({index % 3 for index in share}) == 1
    assert len(share) > 116 / 3
    assert json.loads(command(*FLAGS, "--store", tmp_path / "all").out) == usual.as_dict()


@pytest.mark.parametrize("wrong", [{"shift": 0.013}, {"shift": -0.013}, {"scale": 0.45}])
def test_a_poor_pilot_costs_larger_boxes_and_not_width(wrong, monkeypatch):
    mislead(monkeypatch, **wrong)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ci = dacnb.interval("T", 0.1, width=0.05, eps=1e-3)
    assert 0.5 in ci
    assert ci.width <= 0.05
    assert len({run.L for game in ci.games for run in game.runs}) > 1
    for game in ci.games:  # each stage is shown with its own size, seed and count
        for run in set(game.runs):
            stage = f"{game.runs.count(run)} samples, L = {run.L}, ell = {run.ell}, seed {run.seed}"
            assert f"{game.side} end: {stage}" in repr(ci)


@pytest.mark.parametrize("shift", [0.07, -0.07, 0.3, -0.49])
def test_a_wrong_pilot_widens_with_a_warning_and_still_covers(shift, monkeypatch):
    mislead(monkeypatch, shift)
    with pytest.warns(WidthWarning, match="rather than 0.1"):
        ci = dacnb.interval("T", 0.1, width=0.1, eps=1e-3)
    assert 0.5 in ci
    for game, outward in zip(ci.games, (-1, 1), strict=True):
        runs = list(dict.fromkeys(game.runs))
        assert len({run.seed for run in runs}) == len(runs)
        assert np.all(outward * np.diff([run.level for run in runs]) >= 0)
        assert game.end in (0, 1) or game.wealth[-1] >= 2000  # losses were carried over


def test_a_margin_that_is_too_thin_costs_only_time():
    ci = dacnb.interval("T", 0.2, width=0.1, ell=2, eps=1e-3)
    assert ci.escaped > 0
    assert ci.lower < 0.5 < ci.upper <= ci.lower + 0.1


@pytest.mark.slow
@pytest.mark.parametrize("shift", [0.16, -0.16])
def test_in_the_worst_case_an_end_is_wrong_almost_as_often_as_promised(shift, monkeypatch):
    """One end starts on the wrong side of 1/2, where its boxes succeed as often as they can.

    Real boxes succeed far less often there, so they would hide a fault in the bet.
    """
    compute = kinds.compute

    def toss(run, index, stop=None):
        if run.kind not in SUCCESS:
            return compute(run, index, stop)
        is_wrong = (run.level > 2**31) == (run.kind == "lower")
        coin = random.Random(f"{run.kind} {run.seed} {index}").random()
        return (0, 0, 1) if is_wrong and coin > 0.8639 else SUCCESS[run.kind]

    monkeypatch.setattr(kinds, "compute", toss)
    monkeypatch.setattr(sizes, "PILOT_N", 2)
    monkeypatch.setattr(sizes, "SURVEY_N", 2)
    monkeypatch.setattr(Scatter, "of", lambda *_: Scatter(0.5 + shift, 0.5))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", WidthWarning)
        found = [dacnb.interval("T", 0, width=0.3, eps=0.4, seed=100 * k) for k in range(200)]
    least, most = stats.binom.interval(0.99, len(found), 0.4 / 2)
    assert least / 2 <= sum(0.5 not in ci for ci in found) <= most


@pytest.mark.parametrize("key", ["L", "n"])
def test_a_width_with_a_size_is_refused(key):
    with pytest.raises(InputError, match=f"give width or {key}, not both"):
        dacnb.interval("square", 0.2, width=0.01, **{key: 400})


@pytest.mark.parametrize("p", [0, 0.3, 0.495])
def test_too_narrow_a_width_is_refused_with_the_narrowest_possible(p):
    with pytest.raises(InputError, match="narrowest possible") as refusal:
        dacnb.interval("square", p, width=1e-7)
    narrowest = float(str(refusal.value).split()[-1])
    assert 1e5 < dacnb.plan("square", p, width=narrowest, ell=9).L <= 1e6
    with pytest.raises(InputError, match="narrowest possible"):
        dacnb.plan("square", p, width=0.89 * narrowest)


def test_a_plan_foresees_the_box_the_samples_and_the_width(usual, command):
    plan = dacnb.plan("square", 0.2, width=0.04)
    assert (plan.L, plan.ell) == pytest.approx((usual.L, usual.ell), rel=0.2)
    assert 0.5 < plan.n / usual.n < 2
    assert json.loads(command("plan", *FLAGS[1:]).out)["L"] == plan.L

    setting = {"L": 8000, "ell": 37, "seed": 2013}
    stored = dacnb.plan("square", 0.35, **setting)
    assert (stored.n, stored.seconds) == (400, 0)
    assert stored.width == pytest.approx(dacnb.interval("square", 0.35, **setting).width, rel=0.2)
    assert dacnb.plan("square", 0.35, L=8000, ell=3).width == 1


def test_the_law_of_the_scatter_fits_the_pilot_of_the_open_question():
    stored = store.read_all(*(ROOT / "samples" / "thresholds").glob("*_L4000_*"))
    for chance in (0.9, 0.99):
        shares = []
        for run, records in stored.items():
            samples = Samples.of(list(records.values()))
            scatter = Scatter.of(samples, run.box.s)
            shares += list(samples.black <= scatter.centre + scatter.reach(chance, run.box.s))
        assert 1 - np.mean(shares) == pytest.approx(1 - chance, rel=0.2)


@pytest.mark.parametrize(
    ("setting", "message"),
    [({"width": 1e-300}, "narrowest possible"), ({"width": 0.001, "ell": 499_999}, "the limit is")],
)
def test_a_plan_beyond_the_limits_is_one_true_line(setting, message):
    with pytest.raises(InputError, match=message):
        dacnb.plan("square", 0.1, **setting)
