"""Programs written against a released version keep working."""

import functools
import importlib
import pickle
import sys

import pytest
import yaml
from helpers import ROOT, TINY_VALUES, make_project, outputs, rows, run
from reader import Reader

import dacnb

RELEASED = ROOT / "tests" / "released"
VERSIONS = ["1.0.0", "1.1.0"]
NOTEBOOKS = [
    path.relative_to(RELEASED).as_posix() for path in sorted(RELEASED.glob("*/notebooks/*"))
]
STUDIES = {"06": "open_question", "07": "narrow_curves", "08": "lattice_curves", "09": "limit"}


def test_every_name_that_a_released_notebook_uses_exists():
    for name in (RELEASED / "names.txt").read_text().split():
        functools.reduce(getattr, name.split(".")[1:], dacnb)


def test_an_old_module_can_be_imported_and_an_unknown_one_cannot():
    assert importlib.import_module("dacnb.inference.results").Interval is dacnb.Interval
    assert not hasattr(dacnb, "intervals")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("dacnb.result")


@pytest.fixture(scope="module")
def old_project(tmp_path_factory):
    """The project that a version handed out, with today's samples."""

    @functools.cache
    def of(version):
        return make_project(tmp_path_factory.mktemp(version), RELEASED / version, with_samples=True)

    return of


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_released_notebook_runs(name, old_project, monkeypatch):
    version, _, file = name.split("/")
    monkeypatch.chdir(old_project(version))
    reader = Reader(RELEASED / name, TINY_VALUES)
    said = [text for shown in reader.run_all() for text in shown]
    assert said
    assert [text for text in said if text.startswith(("Warning", "InputError"))] == []
    if study := STUDIES.get(file[:2]):
        assert rows(f"figures/tiny/{study}.csv") == rows(ROOT / "figures" / f"{study}.csv")


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_the_command_runs_a_released_notebook(version, old_project, command):
    project = old_project(version)
    done = command("figures", "tiny", "--only", 4, "-p", "name", "batch", "-p", "project", project)
    assert done.status == 0, done.err
    folder = project / "figures" / "batch"
    assert not any(x.get("name") == "stderr" for x in outputs(folder / "04_parameter_table.ipynb"))
    assert len(rows(folder / "parameter_table.csv")) == 6


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_the_released_design_script_prints_a_sound_plan(version, old_project):
    """It picks the cheapest, which follows today's cost of a walk."""
    done = run(sys.executable, "plans/design.py", cwd=old_project(version))
    assert done.returncode == 0, done.stderr
    lower, _, upper, _ = yaml.safe_load(done.stdout)["attempts"]
    assert upper["r"] < (1 - 2 * upper["p"]) * lower["r"] + upper["p"]
    assert min(lower["power"], upper["power"]) > 0.9


@pytest.mark.slow
def test_the_released_sampling_script_reads_a_finished_study(old_project):
    done = run(sys.executable, "plans/sample.py", "limit", cwd=old_project("1.1.0"))
    assert done.stdout.count("non-rigorous estimate") == 28, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_a_program_with_every_released_function_and_command_runs(version, tmp_path):
    done = run(sys.executable, RELEASED / version / "program.py", cwd=tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("version", VERSIONS)
def test_results_that_a_release_pickled_print_and_equal_ours(version):
    results = pickle.loads((RELEASED / version / "results.pickle").read_bytes())
    assert all("r_c" in repr(result) for result in results)
    assert results[0] == dacnb.interval("square", 0, L=16, n=100, ell=1)
    assert list(dacnb.Curve(results[:2]).by_lattice()) == [dacnb.lattice("square")]
