"""Stored studies do not hang on how the present version would choose their boxes."""

import json
import shutil

import pytest
from helpers import ROOT

import dacnb
from dacnb import StoreError
from dacnb.inference import betting
from dacnb.methods import band, calibration, estimates, sizes
from dacnb.samples import workers

pytestmark = pytest.mark.filterwarnings("ignore::dacnb.errors.EscapeWarning")
OLD = ROOT / "tests" / "format1" / "1.2.0"
REQUESTS = [
    lambda store: dacnb.interval("kagome", 0.1, L=60, n=100, store=store),
    lambda store: dacnb.interval("square", 0.11, width=0.1, eps=0.01, store=store),
    lambda store: dacnb.band("square", 0.02, 0.04, width=0.2, eps=0.1, store=store),
    lambda store: dacnb.estimate("square", 0.45, L=32, n=230, store=store),
]


def retune(monkeypatch):
    monkeypatch.setattr(sizes, "aimed_chance", lambda bet: 1 - 0.1 * (1 - bet.bound))
    monkeypatch.setattr(sizes, "PILOT_N", 300)
    monkeypatch.setattr(band, "PILOT_SHRINK", 3)
    monkeypatch.setattr(calibration, "LINES", 20)
    monkeypatch.setattr(estimates, "LARGEST_BATCH", 10)
    monkeypatch.setattr(betting.Bet.__new__, "__defaults__", (0.2, 7, 3))
    monkeypatch.setattr(workers, "finished", None)


@pytest.mark.parametrize("study", ["narrow", "lattices", "limit", "site_thresholds"])
def test_a_shipped_study_loads_the_same_after_our_constants_change(study, monkeypatch):
    before = dacnb.load(study)
    retune(monkeypatch)
    assert dacnb.load(study) == before


def test_a_users_results_are_found_again_after_our_constants_change(tmp_path, monkeypatch):
    before = [request(tmp_path) for request in REQUESTS]
    retune(monkeypatch)
    assert [request(tmp_path) for request in REQUESTS] == before


def test_a_store_without_designs_opens_whole_and_gets_them(tmp_path, nothing_computed):
    """Version 1.2.0 wrote these files, which must never be regenerated. They pin our rules."""
    store = shutil.copytree(OLD, tmp_path / "store")
    found = [request(store).as_dict() for request in REQUESTS]
    found[2].pop("asked_width")
    assert json.loads(json.dumps(found, default=str)) == [
        pytest.approx(each, nan_ok=True) if "strips" not in each else each
        for each in json.loads((OLD / "results.json").read_text())
    ]
    assert len(list(store.glob("designs/*.json"))) == len(REQUESTS)


def test_a_store_without_designs_opens_whole_on_a_welded_drawing(tmp_path, nothing_computed):
    """Version 1.2.0 wrote these files too. Its margins were thicker than they are today."""
    store = shutil.copytree(OLD.with_name("1.2.0-welded"), tmp_path / "store")
    ci = dacnb.interval("cairo", 0.1, L=60, n=100, store=store)
    bet = dacnb.interval("cairo", 0.1, width=0.3, eps=0.1, store=store)
    band = dacnb.band("cairo", 0.1, 0.101, width=0.4, eps=0.2, store=store)
    found = [[ci.lower, ci.upper], ci.ell, [bet.lower, bet.upper], bet.ell, list(band.at(0.1))]
    assert found == json.loads((store / "results.json").read_text())


def test_an_old_store_keeps_its_margin_only_where_it_has_samples_of_any_seed(tmp_path):
    store = shutil.copytree(OLD.with_name("1.2.0-welded"), tmp_path / "store")
    old, new = (dacnb.interval("cairo", 0.1, L=L, n=100, seed=1, store=store) for L in (60, 56))
    assert (old.ell, new.ell) == (9, dacnb.margin("cairo", 0.1, L=56))
    assert new.ell < 9


@pytest.mark.parametrize("study", ["narrow", "band", "lattices"])
def test_the_shipped_designs_are_those_that_the_rules_derive(
    study, project, nothing_computed, monkeypatch
):
    monkeypatch.setattr("dacnb.project.shipped", lambda: project)  # without the installed designs
    shutil.copytree(ROOT / "samples", "samples", ignore=shutil.ignore_patterns("designs"))
    dacnb.load(study, ["hexagonal", "cairo"] if study == "lattices" else "H", project=project)
    derived = list(project.glob("samples/designs/*"))
    assert derived
    for path in derived:
        assert path.read_text() == (ROOT / "samples" / "designs" / path.name).read_text()


def test_an_edited_design_is_refused(tmp_path, command):
    REQUESTS[0](tmp_path)
    (path,) = tmp_path.glob("designs/*")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"design": 1}))
    with pytest.raises(StoreError, match="damaged or edited"):
        REQUESTS[0](tmp_path)
    assert path.name in command("verify", tmp_path).err
