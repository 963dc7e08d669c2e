"""The committed figures, tables and notebooks follow from the committed samples."""

import json
import sys
from fractions import Fraction

import numpy as np
import pytest
from helpers import ROOT, cells, outputs, rows, run

import dacnb
from dacnb.inference import shape
from dacnb.methods import calibration
from dacnb.paper import comparison, curves, limit, plans, reports
from dacnb.paper.open_question import experiment, pilot
from dacnb.params import documents
from dacnb.params.profiles import Profile
from dacnb.samples import project, threads
from dacnb.samples.store import read_all

PLAN = ROOT / "plans" / "open_question.yml"


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.setattr(threads, "compute_all", None)  # nothing may be missing
    return project.runner(Profile(store=None), ROOT)


def committed(name):
    return (ROOT / "figures" / name).read_text("utf-8")


def test_the_curves_follow_from_the_samples(runner):
    intervals = curves.intervals(Profile(), runner)
    assert [(ci.L, ci.n, ci.m) for ci in intervals] == [(8000, 400, 377)] * 46
    assert committed("critical_curves.csv") == reports.critical_curves(intervals).csv()


def test_the_calibration_and_the_table_follow_from_the_samples(runner):
    points = Profile().points
    tails = dict(zip(points, calibration.tails(points, runner), strict=True))
    assert committed("calibration.csv") == reports.margins(tails, 8000, 1e-3).csv()
    table = reports.parameter_table(tails)
    found = [committed(f"parameter_table.{kind}") for kind in ("csv", "tex", "md")]
    assert found == [table.csv(), table.latex(), table.markdown()]


def test_the_verdict_follows_from_the_samples_and_reports_every_attempt(runner):
    verdicts = experiment.carry_out(experiment.read(PLAN), runner)
    assert committed("open_question.csv") == reports.attempts(verdicts).csv()
    stored = read_all(ROOT / "samples" / "upper", ROOT / "samples" / "lower")
    found = {
        (run.kind, run.seed, len(samples))
        for run, samples in stored.items()
        if run.seed > 100 and run.field == "dacnb1"
    }
    assert found == {(verdict.side, verdict.seed, verdict.n) for verdict in verdicts}


def test_the_reported_bounds_refute_the_chord_in_exact_arithmetic():
    table = rows(ROOT / "figures" / "open_question.csv")
    passed = {row["side"]: row for row in table if int(row["successes"]) >= int(row["m"])}
    at_zero, r = (Fraction(float(passed[side]["r"])) for side in ("lower", "upper"))
    p = Fraction(round(float(passed["upper"]["p"]) * 2**32), 2**32)
    assert float(passed["lower"]["p"]) == 0
    assert r < (1 - 2 * p) * at_zero + p


def test_the_plan_has_the_error_ranks_and_power_that_it_states(runner):
    plan, points = experiment.read(PLAN), pilot.points(ROOT / "plans" / "pilot.yml", runner)[4000]
    assert sum(Fraction(str(attempt.eps)) for attempt in plan) == Fraction(1, 10**6)
    assert len({attempt.run.seed for attempt in plan} | {points[0].run.seed}) == 5
    for attempt, stated in zip(plan, documents.load(PLAN)["attempts"], strict=True):
        assert attempt.m == int(stated["m"]) == dacnb.rank(attempt.n, 2 * attempt.eps)
        power = experiment.power(attempt, points[attempt.run.p])
        assert 0.9 <= power == pytest.approx(float(stated["power"]), abs=2e-3)


@pytest.mark.slow
def test_the_design_script_prints_the_committed_plan():
    plan = PLAN.read_text("utf-8")
    assert run(sys.executable, "plans/design.py", cwd=ROOT).stdout == plan[plan.index("lattice:") :]


def test_the_narrow_intervals_follow_from_the_samples_and_keep_their_plan(runner):
    found = plans.stored(plans.narrow(ROOT), runner)
    assert len(found) == 46
    assert committed("narrow_curves.csv") == reports.critical_curves(found).csv()
    for row, pair in zip(
        rows(ROOT / "figures" / "narrow_curves.csv"), comparison.pairs(found), strict=True
    ):
        assert 3 * (float(row["upper"]) - float(row["lower"])) <= pair.upper - pair.lower
        assert (float(row["lower"]) > 0.5, row["eps"], row["bound"]) == (True, "1e-06", "0.8639")

    # What the README concludes: every step falls, except that the last is undecided.
    for curve in dacnb.Curve(found).by_lattice().values():
        grid, drops = [ci.p for ci in curve], shape.decreases(curve)
        assert [drops.get(p) for p in grid[:-1]] == [*grid[1:-1], None]


def test_the_curves_of_all_lattices_follow_from_the_samples(runner):
    found = plans.stored(plans.lattices(ROOT), runner)
    assert len(found) == 19 * 8
    assert committed("lattice_curves.csv") == reports.critical_curves(found).csv()
    assert all(ci.on.site_threshold in ci for ci in found if ci.p == 0)


def test_the_approach_to_the_limit_follows_from_the_samples(runner):
    found = limit.stored(limit.read(ROOT)[0], runner)
    assert committed("limit.csv") == reports.estimates(found.values()).csv()
    assert len(found) == 4 * 7

    # What the notebook concludes: slopes above 1 that rise, to within two errors of 11/9.
    small = [(x.estimate - 0.5, x.stderr) for point, x in found.items() if point.lengths < 6]
    height, error = np.reshape(small, (4, 4, 2)).T
    slopes = -np.diff(np.log2(height), axis=0)
    assert (np.diff(slopes, axis=0, prepend=1) > 0).all()
    assert (abs(slopes[-1] - 11 / 9) < 2 * np.hypot(*(error / height)[-2:]) / np.log(2)).all()


def test_the_samples_stay_small():
    assert sum(path.stat().st_size for path in (ROOT / "samples").rglob("*.csv")) < 10**7


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_committed_notebook_is_one_clean_run(path):
    code = [cell for cell in cells(path) if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs(path))
    text = path.read_text("utf-8")
    assert "widgets" not in json.loads(text)["metadata"]
    assert not any(word in text for word in ("injected-parameters", "widget-view", str(ROOT)))
