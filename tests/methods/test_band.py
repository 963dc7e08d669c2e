import json
import shutil
import warnings
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import dacnb
from dacnb import InputError, WidthWarning
from dacnb.box import SCALE
from dacnb.inference.scatter import Scatter
from dacnb.methods import landscape, sizes
from dacnb.methods.landscape import Landscape
from dacnb.notebook import labels
from dacnb.samples import kinds, runner, workers

SETTING = {"lattice": "square", "p_from": 0, "p_to": 0.1, "width": 0.12, "eps": 0.01}
FLAGS = "band", "square", "0", "0.1", "--width", "0.12", "--eps", "0.01", "--json"


@pytest.fixture(scope="module")
def usual():
    return dacnb.band(**SETTING)


def test_strips_share_their_ends_have_the_width_and_contain_the_narrow_intervals(usual):
    frame = usual.to_pandas()
    assert list(frame)[:6] == ["lattice", "p_from", "p_to", "lower", "upper", "eps"]
    assert len(frame) > 1
    assert [0, *frame.p_to] == [*frame.p_from, 0.1]
    assert np.all((frame.upper - frame.lower > 0.119) & (frame.upper - frame.lower <= 0.12))
    for ci in dacnb.load("narrow", "square")[:5]:
        lower, upper = usual.at(ci.p)
        assert lower < ci.lower < ci.upper < upper
    assert usual.at(1.1 - 1) == usual.at(0.1) != usual.at(0)
    with pytest.raises(InputError, match="outside this band"):
        usual.at(0.11)


def test_each_bet_has_its_share_of_the_error_and_covers_its_whole_strip(usual):
    for strip in usual.strips:
        for game in strip.games:
            assert game.wealth[-1] >= 2 * len(usual.strips) / 0.01 > game.wealth[:-1].max()
            for run in game.runs:
                assert run.P_from / SCALE <= strip.p_from < strip.p_to <= run.P / SCALE


def test_a_band_says_what_it_is_draws_itself_and_can_be_continued(usual):
    assert "for every p from 0.0 to 0.1, with confidence" in repr(usual)
    (shading,) = usual.plot(Figure().subplots(), label="mine").patches
    uppers, ends, lowers = shading.get_data()
    assert (ends[-1], lowers[0], uppers[0]) == (0.1, *usual.at(0))

    first, rest = (replace(usual, strips=part) for part in (usual.strips[:1], usual.strips[1:]))
    assert first + rest == replace(usual, eps=0.02)
    with pytest.raises(InputError, match="from where it ends"):
        rest + first


def test_workers_and_interruptions_change_nothing_and_there_is_one_forecast_and_one_bar(
    usual, tmp_path, monkeypatch, capsys, bars
):
    compute, calls = kinds.compute, []

    def failing(run, index, stop=None):
        calls.append((run, index))
        if len(calls) in (1000, 4000):
            raise KeyboardInterrupt
        return compute(run, index, stop)

    monkeypatch.setattr("joblib.cpu_count", lambda: 3)
    monkeypatch.setattr(kinds, "compute", failing)
    for count in (3, 1):
        with pytest.raises(KeyboardInterrupt):
            dacnb.band(**SETTING, store=tmp_path, workers=count)

    bars.clear()
    capsys.readouterr()
    assert dacnb.band(**SETTING, store=tmp_path, workers=2) == usual
    assert (bars.count("sampling"), capsys.readouterr().err.count("Expected time")) == (1, 1)
    assert len(calls) < 1.25 * len(set(calls))  # only the batches that were under way are redone

    monkeypatch.setattr(workers, "finished", None)
    assert dacnb.band(**SETTING, store=tmp_path) == usual


def test_shards_give_the_same_band_and_its_samples_can_be_verified(usual, command, tmp_path):
    assert command(*FLAGS, "--store", tmp_path / "1", "--shard", "1/2").status == 0
    shutil.copytree(tmp_path / "1", tmp_path / "all")
    assert json.loads(command(*FLAGS, "--store", tmp_path / "all", "--shard", "2/2").out) == {
        "shard": "2/2",
        "missing": 0,
    }
    assert json.loads(command(*FLAGS, "--store", tmp_path / "all").out) == usual.as_dict()
    for flags in ([], ["--independent"]):
        assert "all agree" in command("verify", tmp_path / "all" / "lower", *flags).out


def test_a_band_on_a_welded_drawing_with_two_orientations():
    band = dacnb.band("union jack", 0.05, 0.06, width=0.25, eps=0.01)
    assert all(strip.lower < 0.5 < strip.upper <= strip.lower + 0.25 for strip in band.strips)


@pytest.mark.slow
@pytest.mark.parametrize("shift", [0, 0.152, -0.152])
def test_the_triangular_lattice_is_missed_no_more_often_than_promised(shift, monkeypatch):
    """With a shift, one edge starts just on the wrong side of 1/2, which is the worst case."""
    monkeypatch.setattr(sizes, "PILOT_N", 4)
    monkeypatch.setattr(sizes, "SURVEY_N", 2)
    monkeypatch.setattr(Landscape, "scatter", lambda *_: Scatter(0.5 + shift, 0.3))
    monkeypatch.setattr(Landscape, "price", lambda *_: 1.5)
    monkeypatch.setattr(landscape, "anchor_densities", lambda *_: [0.05])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", WidthWarning)
        bands = [
            dacnb.band("T", 0, 0.05, width=0.3, eps=0.5, seed=100 * k, workers=1) for k in range(10)
        ]
    assert {len(band.strips) for band in bands} == {2}
    # Each of the 40 bets may be wrong with probability 1/8, but in such boxes none should be.
    assert all(strip.lower <= 0.5 <= strip.upper for band in bands for strip in band.strips)
    assert np.median([band.width for band in bands]) < 0.8  # [0, 1] would cover too
    if shift:  # the first level is wrong, so the bet on it has to be given up
        for strip in (strip for band in bands for strip in band.strips):
            first, *_, last = strip.games[shift < 0].runs
            assert (first.level - SCALE / 2) * shift > 0 > (last.level - SCALE / 2) * shift


@pytest.mark.parametrize(
    ("p_from", "p_to", "message"),
    [(0.1, 0.5, "not below p_c"), (0.2, 0.1, "swap them"), (-0.1, 0.1, "not a probability")],
)
def test_a_wrong_range_is_refused_before_any_sample(p_from, p_to, message, monkeypatch):
    monkeypatch.setattr(workers, "finished", None)
    with pytest.raises(InputError, match=message):
        dacnb.band("square", p_from, p_to, width=0.04)


@pytest.mark.parametrize(("p_to", "width"), [(0.4, 0.001), (0.1, 1e-300), (0.499, 0.02)])
def test_too_many_strips_or_too_large_a_box_is_refused_with_what_is_possible(p_to, width):
    patient = runner.Runner(max_minutes=1e-9)
    with pytest.raises(InputError, match="narrowest possible") as refusal:
        dacnb.band("square", 0, p_to, width=width, store=patient)
    narrowest = float(str(refusal.value).split("range is ")[1].split(",")[0])
    with pytest.raises(InputError, match="raise max_minutes"):  # so it got as far as a forecast
        dacnb.band("square", 0, p_to, width=narrowest, store=patient)


def test_a_figure_of_a_band_is_captioned_with_its_setting(usual):
    assert labels.caption([usual], note="") == "square lattice, width 0.12, seed 0"


def test_certify_takes_a_strip_which_needs_a_level_further_out(command):
    setting = {"at_most": 0.61, "L": 400, "n": 153}
    assert dacnb.certify("square", (0.2, 0.21), **setting).claim == (
        "r_c(p) <= 0.6100000 for every p from 0.2 to 0.21"
    )
    assert dacnb.certify("square", (0.2, 0.21), **setting)
    assert not dacnb.certify("square", (0.15, 0.21), **setting)
    said = command("certify", "square", 0.2, 0.21, "--at-least", 0.49, "--L", 400, "--n", 153).out
    assert "for every p from 0.2 to 0.21 with confidence" in said


def test_a_plan_can_keep_the_lower_edge_above_a_level_and_join_two_parts(project, command):
    (project / "plans" / "mine.yml").write_text(
        "lattice: square\neps: 0.005\npoints:\n"
        "  - {p_from: 0, p_to: 0.02, width: 0.15}\n"
        "  - {p_from: 0.02, p_to: 0.04, width: 0.3, above: 0.52}\n"
    )
    assert command("study", "mine").out.count("r_c lies in this band") == 2
    band = dacnb.load("mine", project=project)
    assert (band.p_from, band.p_to, band.eps) == (0, 0.04, 0.01)
    assert 0.52 < band.at(0.03)[0] < 0.53


def test_the_range_that_a_refusal_offers_is_possible():
    patient = runner.Runner(max_minutes=1e-9)
    with pytest.raises(InputError, match="possible up to p = ") as refusal:
        dacnb.band("square", 0.4, 0.4999, width=0.02, store=patient)
    with pytest.raises(InputError, match="raise max_minutes"):
        dacnb.band("square", 0.4, str(refusal.value).split()[-1], width=0.02, store=patient)


def test_a_joined_band_names_the_seed_and_the_risk_of_each_part(usual):
    first = replace(usual, strips=usual.strips[:1], seed=5, risk=0.1)
    joined = first + replace(usual, strips=usual.strips[1:], seed=6)
    assert (joined.seed, joined.risk) == ((5, 6), (0.1, usual.risk))
    assert joined.to_pandas().seed.tolist() == [5] + [6] * (len(usual.strips) - 1)
    assert [line[-6:] for line in repr(joined).splitlines()[-2:]] == ["seed 5", "seed 6"]


def test_a_band_is_read_off_with_the_digits_of_its_width_rounded_outward(usual):
    strip = usual.strips[0]._replace(lower=0.5123456, upper=0.5271234)
    band = replace(usual, strips=(strip,))
    assert band.at(0) == (0.5123456, 0.5271234)
    assert f"{band.at(0)}" == repr(band.at(0)) == "[0.5123, 0.5272]"
    shown = band.at(0)._repr_markdown_()
    assert shown == rf"$r_c(0.0) \in [0.5123, 0.5272]$ {band.guarantee.words(math=True)}"
    assert "|0.5123|0.5272|" in band.table().markdown().replace(" ", "")
