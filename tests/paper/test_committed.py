"""The committed figures, tables and notebooks follow from the committed samples."""

import itertools
import json
import re
import runpy
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, cells, outputs, rows, run

import dacnb
from dacnb.inference import shape
from dacnb.inference.ranks import SUCCESS
from dacnb.paper import comparison, margins, open_question, plans
from dacnb.params import documents
from dacnb.reports.tables import in_full
from dacnb.samples.store import read_all

PLAN = ROOT / "plans" / "open_question.yml"
pytestmark = pytest.mark.usefixtures("nothing_computed")


def committed(name):
    return (ROOT / "figures" / name).read_text("utf-8")


def test_the_curves_follow_from_the_samples():
    intervals = dacnb.load("paper")
    assert [(ci.L, ci.n, ci.m) for ci in intervals] == [(8000, 400, 377)] * 46
    assert committed("critical_curves.csv") == in_full(intervals).csv()


def test_the_calibration_and_the_table_follow_from_the_samples():
    drawings = ["square", "hexagonal", "hexagonal-2x2"]
    least = [each.margin(8000, 1e-3) for each in margins.calibrate(drawings)]
    assert committed("calibration.csv") == margins.table(least).csv()
    assert committed("parameter_table.csv") == margins.parameter_table(least).csv()

    table = margins.parameter_table([each for each in least if each.lattice != "hexagonal"])
    assert committed("parameter_table.tex") == table.latex()
    assert committed("parameter_table.md") == table.markdown()
    assert len(table.rows) == 46
    for row in table.rows:
        assert abs(row["ell"] - row["printed ell"]) <= max(2, row["printed ell"] / 10)


def test_the_study_of_the_second_drawing_has_the_papers_setting_and_follows_from_the_samples():
    pairs = comparison.pairs(dacnb.load("hexagonal_2x2"))
    assert [(x.p, x.ours.L, x.ours.n, x.ours.ell) for x in pairs] == [
        (ci.p, 8000, 400, ci.ell) for ci in dacnb.load("published", "hexagonal")
    ]
    assert committed("hexagonal_2x2.csv") == comparison.table(pairs, 373).csv()


@pytest.mark.parametrize(
    ("study", "folders"),
    [
        ("open_question", "*_seed[12]0[0-9]_r*"),
        ("replication", "*_chacha20"),
        ("last_steps", "*_seed1[23]0[0-9]_r*"),
    ],
)
def test_the_verdict_follows_from_the_samples_and_reports_every_attempt(study, folders):
    verdicts = dacnb.load(study)
    assert committed(f"{study}.csv") == in_full(verdicts).csv()
    stored = read_all(*ROOT.glob(f"samples/*/{folders}"))
    found = {(run.kind, run.seed, len(samples)) for run, samples in stored.items()}
    assert found == {(verdict.side, verdict.seed, verdict.n) for verdict in verdicts}


def test_the_replication_is_planned_like_the_original_on_other_seeds():
    original, replication = (
        documents.load(ROOT / "plans" / f"{study}.yml")
        for study in ("open_question", "replication")
    )
    for first, second in zip(original["attempts"], replication["attempts"], strict=True):
        assert {key for key in second if first[key] != second[key]} == {"seed"}
    assert (replication["field"], replication["eps"]) == ("chacha20", original["eps"])


@pytest.mark.parametrize("study", ["open_question", "replication"])
def test_the_reported_bounds_refute_the_chord_in_exact_arithmetic(study):
    table = rows(ROOT / "figures" / f"{study}.csv")
    passed = {row["side"]: row for row in table if int(row["successes"]) >= int(row["m"])}
    at_zero, r = (Fraction(float(passed[side]["r"])) for side in ("lower", "upper"))
    p = Fraction(round(float(passed["upper"]["p"]) * 2**32), 2**32)
    assert float(passed["lower"]["p"]) == 0
    assert r < (1 - 2 * p) * at_zero + p


def test_the_plan_has_the_error_ranks_and_power_that_it_states():
    pilot = [point for point in dacnb.load("pilot") if point.L == 4000]
    attempts = open_question.planned_attempts(pilot).rows
    assert sum(Fraction(str(attempt["eps"])) for attempt in attempts) == Fraction(1, 10**6)
    assert len({attempt["seed"] for attempt in attempts} | {pilot[0].seed}) == 5
    for attempt, stated in zip(attempts, documents.load(PLAN)["attempts"], strict=True):
        assert attempt["m"] == int(stated["m"]) == dacnb.rank(attempt["n"], 2 * attempt["eps"])
        power = float(attempt["power, if the pilot is right"])
        assert 0.9 <= power == pytest.approx(float(stated["power"]), abs=2e-3)


@pytest.mark.slow
def test_the_design_script_prints_the_committed_plan():
    plan = PLAN.read_text("utf-8")
    assert run(sys.executable, "plans/design.py", cwd=ROOT).stdout == plan[plan.index("lattice:") :]


@pytest.mark.slow
def test_the_plan_against_convexity_is_its_design_and_would_refute_the_chord():
    plan = (ROOT / "plans" / "not_convex.yml").read_text("utf-8")
    printed = run(sys.executable, "plans/design_not_convex.py", cwd=ROOT).stdout
    assert printed == plan.partition("attempts:\n")[2]

    study = plans.read(ROOT / "plans" / "not_convex.yml")
    assert [{test.side for test in each.tests} for each in study] == [
        {"upper"},
        {"lower"},
        {"upper"},
    ]
    assert sum(Fraction(str(test.eps)) for each in study for test in each.tests) * 10**6 == 1
    for left, middle, right in itertools.product(*(each.tests for each in study)):
        share = Fraction(middle.P - left.P, right.P - left.P)
        assert middle.level > (1 - share) * left.level + share * right.level


@pytest.mark.slow
def test_the_plan_against_concavity_is_its_design_and_would_refute_the_chord():
    plan = (ROOT / "plans" / "not_concave.yml").read_text("utf-8")
    printed = run(sys.executable, "plans/design_not_concave.py", cwd=ROOT).stdout
    assert printed == plan.partition("attempts:\n")[2]

    lowers, uppers = (each.tests for each in plans.read(ROOT / "plans" / "not_concave.yml"))
    assert [test.side for test in lowers + uppers] == ["lower"] * 2 + ["upper"] * 2
    assert sum(Fraction(str(test.eps)) for test in lowers + uppers) * 10**6 == 1
    right = dacnb.load("not_convex").at("square", 0.25)
    for left, middle in itertools.product(lowers, uppers):
        share = Fraction(middle.P - left.P, 2**30 - left.P)
        assert middle.level < (1 - share) * left.level + share * Fraction(right.r) * 2**32


@pytest.mark.parametrize("name", ["not_convex", "not_concave"])
def test_a_table_of_tests_has_every_planned_attempt_and_follows_from_the_samples(name):
    table = rows(ROOT / "figures" / f"{name}.csv")
    study = plans.read(ROOT / "plans" / f"{name}.yml")
    planned = [test for each in study for test in each.tests]
    assert [
        (row["side"], float(row["p"]), float(row["r"]), int(row["m"]), float(row["eps"]))
        for row in table
    ] == [(test.side, test.p, test.r, test.m, test.eps) for test in planned]

    folders = [path for row in table for path in ROOT.glob(f"samples/*/*_seed{row['seed']}_r*")]
    stored = read_all(*folders)
    counted = {
        run.seed: (len(samples), list(samples.values()).count(SUCCESS[run.kind]))
        for run, samples in stored.items()
    }
    made = [row for row in table if row["needed"] == "True"]
    assert {int(row["seed"]): (int(row["n"]), int(row["successes"])) for row in made} == counted
    for row in table:
        passed = str(int(row["successes"]) >= int(row["m"])) if row in made else ""
        assert row["passed"] == passed


def test_the_passed_bounds_refute_convexity_in_exact_arithmetic():
    verdicts = dacnb.load("not_convex")
    left, middle, right = filter(None, verdicts)
    assert (left.side, middle.side, right.side) == ("upper", "lower", "upper")
    p_left, p_middle, p_right = (shape.simulated(each.p) for each in (left, middle, right))
    share = (p_middle - p_left) / (p_right - p_left)
    assert Fraction(middle.r) > (1 - share) * Fraction(left.r) + share * Fraction(right.r)
    assert verdicts.guarantee.words() == "with confidence 1 - 1e-06"
    assert (verdicts + dacnb.load("open_question")).guarantee.eps == 2e-6


def test_the_passed_bounds_make_the_slope_rise_then_fall_then_rise_in_exact_arithmetic():
    verdicts = dacnb.load("not_concave") + dacnb.load("not_convex")
    lower, upper = {Fraction(1, 2): Fraction(1, 2)}, {}  # the theorem gives the last point
    for test in filter(None, verdicts):
        bounds, tighter = (lower, max) if test.side == "lower" else (upper, min)
        p, r = shape.simulated(test.p), Fraction(test.r)
        bounds[p] = tighter(r, bounds.get(p, r))

    # The bounds alternate, so each errs to the side that weakens the conclusion.
    densities = sorted(lower | upper)
    assert [p in lower for p in densities] == [True, False, True, False, True]
    points = [(p, (lower | upper)[p]) for p in densities]
    slopes = [(s - r) / (q - p) for (p, r), (q, s) in itertools.pairwise(points)]
    assert slopes[0] < slopes[1] > slopes[2] < slopes[3]
    assert verdicts.guarantee.words() == "with confidence 1 - 2e-06"


def test_the_narrow_intervals_follow_from_the_samples_and_keep_their_plan():
    found = dacnb.load("narrow")
    assert len(found) == 46
    assert committed("narrow_curves.csv") == in_full(found).csv()
    for row, pair in zip(
        rows(ROOT / "figures" / "narrow_curves.csv"), comparison.pairs(found), strict=True
    ):
        assert 3 * (float(row["upper"]) - float(row["lower"])) <= pair.upper - pair.lower
        assert (float(row["lower"]) > 0.5, row["eps"], row["bound"]) == (True, "1e-06", "0.8639")

    # These intervals show that every step falls but the last, which has tests of its own.
    for curve in found.by_lattice().values():
        grid, drops = [ci.p for ci in curve], shape.decreases(curve)
        assert [drops.get(p) for p in grid[:-1]] == [*grid[1:-1], None]


def test_the_two_tests_show_a_decrease_in_the_last_step_of_each_grid():
    narrow = dacnb.load("narrow")
    passed = {
        (test.lattice, test.p, test.side): test.r for test in dacnb.load("last_steps") if test
    }
    assert passed["square", 0.45, "lower"] > narrow.at("square", 0.475).upper
    assert passed["hexagonal", 0.625, "upper"] < narrow.at("hexagonal", 0.6).lower


def test_the_site_thresholds_follow_from_the_samples_and_contain_the_published_estimates():
    found = dacnb.load("site_thresholds")
    assert committed("site_thresholds.csv") == in_full(found).csv()
    assert [(ci.lattice, ci.p, ci.eps) for ci in found] == [
        ("square", 0, 1e-6),
        ("hexagonal", 0, 1e-6),
    ]
    assert all(ci.width <= 0.0004 for ci in found)
    assert all(ci.graph.site_threshold in ci for ci in found)


@pytest.mark.parametrize(
    ("lattice", "end_of_narrow_part", "end"), [("square", 0.4, 0.45), ("hexagonal", 0.525, 0.6)]
)
def test_a_band_follows_from_the_samples_and_keeps_its_plan(lattice, end_of_narrow_part, end):
    band = dacnb.load("band", lattice)
    assert (band.p_from, band.p_to, band.eps) == (0, end, 1e-6)
    assert all(left.p_to == right.p_from for left, right in itertools.pairwise(band.strips))

    written = [row for row in rows(ROOT / "figures" / "band.csv") if row["lattice"] == lattice]
    for strip, row in zip(band.strips, written, strict=True):
        assert strip.lower > 0.5
        assert strip.upper - strip.lower <= (0.015 if strip.p_to <= end_of_narrow_part else 0.04)
        assert (float(row["p_from"]), float(row["p_to"])) == (strip.p_from, strip.p_to)
        assert 0 <= strip.lower - float(row["lower"]) <= 1e-7
        assert 0 <= float(row["upper"]) - strip.upper <= 1e-7

    # The narrow intervals come from other samples, and must not contradict the band.
    for ci in dacnb.load("narrow", lattice):
        if ci.p <= end:
            lower, upper = band.at(ci.p)
            assert max(lower, ci.lower) <= min(upper, ci.upper)


def test_the_curves_of_all_lattices_follow_from_the_samples():
    found = dacnb.load("lattices")
    assert len(found) == 19 * 8
    assert committed("lattice_curves.csv") == in_full(found).csv()
    assert all(ci.graph.site_threshold in ci for ci in found if ci.p == 0)


def test_the_approach_to_the_limit_follows_from_the_samples():
    found = dacnb.load("limit")
    assert committed("limit.csv") == in_full(found).csv()
    assert len(found) == 4 * 7

    # What the notebook concludes: slopes above 1 that rise, to within two errors of 11/9.
    rows = documents.load(ROOT / "plans" / "limit.yml")["points"] * 4
    usual = [x for x, row in zip(found, rows, strict=True) if float(row["lengths"]) < 6]
    small = [(x.estimate - 0.5, x.stderr) for x in usual]
    height, error = np.reshape(small, (4, 4, 2)).T
    slopes = -np.diff(np.log2(height), axis=0)
    assert (np.diff(slopes, axis=0, prepend=1) > 0).all()
    assert (abs(slopes[-1] - 11 / 9) < 2 * np.hypot(*(error / height)[-2:]) / np.log(2)).all()


def test_the_list_of_independent_checks_is_what_its_rule_chooses_from_the_samples(monkeypatch):
    monkeypatch.chdir(ROOT)
    tool = runpy.run_path("tools/spot_check.py")
    chosen = [
        (run.kind, run.L, run.seed, index, is_success)
        for run in tool["chosen_runs"]()
        for index, is_success in zip(tool["chosen_samples"](run), (True, False), strict=True)
    ]
    listed = pd.read_csv("samples/checked.csv")[["side", "L", "seed", "index", "success"]]
    assert (list(listed.itertuples(index=False)), len(chosen)) == (chosen, 30)


@pytest.mark.parametrize("path", sorted(ROOT.glob("plans/*.yml")), ids=lambda path: path.stem)
def test_every_plan_can_be_read(path):
    assert plans.read(path)


def test_the_list_of_figures_names_each_file_under_the_notebook_that_saves_it():
    lines = (ROOT / "figures" / "README.md").read_text("utf-8").splitlines()
    for path in ROOT.glob("notebooks/[0-9]*.ipynb"):
        (row,) = (line for line in lines if path.name in line)
        printed = "".join("".join(output.get("text", "")) for output in outputs(path))
        saved = re.findall(r"(\w+)(?:\.pdf|\.png|(\.(?:csv|md|tex|gif)))", printed)
        assert set(re.findall("`(.*?)`", row)) == set(map("".join, saved))


def test_the_samples_stay_small():
    files = filter(Path.is_file, (ROOT / "samples").rglob("*"))
    assert sum(path.stat().st_size for path in files) < 17 * 10**6


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_committed_notebook_is_one_clean_run(path):
    code = [cell for cell in cells(path) if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs(path))
    text = path.read_text("utf-8")
    assert "widgets" not in json.loads(text)["metadata"]
    assert not any(word in text for word in ("injected-parameters", "widget-view", str(ROOT)))
