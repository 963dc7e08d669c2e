"""Plans as people write them, and a method that a newcomer adds."""

import pytest

import dacnb
from dacnb import InputError
from dacnb.errors import Caution
from dacnb.methods import steps
from dacnb.methods.steps import Need
from dacnb.paper import comparison, studies
from dacnb.reports.tables import in_full
from dacnb.run import Run
from dacnb.samples.runner import Runner
from dacnb.samples.store import Store

POINTS = """\
lattice: square
eps: 0.01
seed: 3
points:
  - {p: 0, L: 64, n: 60}
  - {p: 0, width: 0.2}
  - {p: 0, L: 64, n: 60, side: upper, r: 0.8}
"""
ATTEMPTS = """\
lattice: square
L: 128
ell: 14
n: 40
eps: 0.05
attempts:
  - {side: lower, p: 0, r: 0.4, seed: 1}
  - {side: lower, p: 0, r: 0.4, seed: 2}
  - {side: upper, p: 0.125, r: 0.4, seed: 3}
  - {side: upper, p: 0.125, r: 0.8, seed: 4}
"""


def planned(project, text):
    (project / "plans" / "mine.yml").write_text(text)
    return studies.find("mine", project)


def carried_out(project, text):
    return studies.gathered(steps.answer_all(planned(project, text), Runner()))


def test_a_new_study_is_one_file_that_the_command_and_load_both_read(project, command):
    planned(project, POINTS)
    with pytest.raises(InputError, match=r"no finished point .* `dacnb study mine` computes"):
        dacnb.load("mine", project=project)
    assert command("study", "mine").status == 0
    setting = {"lattice": "square", "p": 0, "eps": 0.01, "seed": 3}
    assert list(dacnb.load("mine", project=project)) == [
        dacnb.interval(**setting, L=64, n=60),
        dacnb.interval(**setting, width=0.2),
        dacnb.certify(**setting, L=64, n=60, at_most=0.8),
    ]

    planned(project, POINTS + "  - {p: 0, L: 68, n: 60}")
    with pytest.warns(Caution, match="only 3 of the 4 points"):
        assert len(dacnb.load("mine", project=project)) == 3


def test_a_second_attempt_runs_only_after_a_failure(project):
    verdicts = carried_out(project, ATTEMPTS)
    assert [(each.seed, each.passed) for each in verdicts] == [(1, True), (3, False), (4, True)]


@pytest.mark.slow
def test_a_verdict_names_the_second_generator_in_its_text_and_its_table(project):
    verdict, *_ = carried_out(project, "field: chacha20\n" + ATTEMPTS)
    assert "seed 1 of chacha20" in repr(verdict)
    assert in_full([verdict]).rows[0]["field"] == "chacha20"


def test_the_full_table_of_a_verdict_names_its_lattice_and_its_strip():
    verdict = dacnb.certify("hexagonal", (0.1, 0.11), at_most=0.9, L=64, ell=14, n=40, eps=0.05)
    (row,) = in_full([verdict]).rows
    assert (row["lattice"], row["p_from"], row["p_to"]) == ("hexagonal", 0.1, 0.11)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed", "sead", "did you mean seed?"),
        ("width: 0.2", "width: 0.2, n: 60", "the key n does not go with"),
        (", r: 0.8", "", "the key r is missing"),
        ("lattice: square", "", "the key lattice is missing"),
        ("side: upper", "side: above", "write lower or upper"),
        ("points", "attempts", "each of the attempts needs a side and r"),
        ("p: 0, width", "p_from: 0, p_to: 0.1, width", "both bands and single points"),
    ],
)
def test_a_slip_in_a_plan_is_refused_with_its_file(old, new, message, project):
    with pytest.raises(InputError) as refusal:
        planned(project, POINTS.replace(old, new))
    assert "mine.yml" in str(refusal.value)
    assert message in str(refusal.value)


def test_a_new_method_is_one_function_that_resumes_like_any_other(tmp_path):
    def largest_threshold():
        run = Run("thresholds", "square", P=0, L=16, ell=1, seed=0)
        records = yield Need({run: range(20)})
        return max(a for a, *_ in records[run])

    assert steps.stored(largest_threshold(), Store(tmp_path)) is None
    largest = steps.answer(largest_threshold(), Runner.of(tmp_path))
    assert largest == dacnb.crossings("square", 0, L=16, n=20).samples.a.max()
    assert steps.stored(largest_threshold(), Store(tmp_path)) == largest


def one_point(seed):
    return f"lattice: square\npoints:\n  - {{p: 0, L: 16, ell: 1, seed: {seed}}}\n"


def test_the_plan_that_is_named_is_the_one_that_runs(project, command):
    for seed, name in enumerate(["v1.yml", "v1.2.yml", "mine.yml", "../../mine.yml", "paper.yml"]):
        (project / "plans" / name).write_text(one_point(seed))
    for name, seed in (("v1", 0), ("v1.2", 1), ("mine.yml", 2), ("../mine.yml", 3), ("paper", 4)):
        assert f"seed {seed};" in command("study", name).out
    assert [ci.seed for ci in dacnb.load("paper", project=".")] == [4]
    for missing in ("../other/mine.yml", "../other/mine", "v1.3"):
        assert command("study", missing).status == 2


def test_the_papers_run_in_a_project_follows_that_projects_profile(project, command):
    (project / "params" / "paper.yml").write_text("p_values: 0\nL: 16\nseed: 8")
    assert command("study", "paper").status == 0
    assert [(ci.L, ci.seed) for ci in dacnb.load("paper", project=".")] == [(16, 8)] * 2


def test_a_comparison_names_the_other_rank_that_it_uses():
    (pair,) = comparison.pairs([dacnb.load("paper").at("square", 0.1)])
    (row,) = comparison.table([pair], other_rank=390).rows
    assert float(row["at m = 390"]) == round(pair.width_ratio(390), 2) > pair.width_ratio()
    assert "at m = 373" not in row
