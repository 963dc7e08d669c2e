"""Programs written against the released version keep working."""

import shutil
import sys

import pytest
import yaml
from helpers import DACNB, ROOT, TINY, outputs, run

pytestmark = pytest.mark.slow
RELEASED = ROOT / "tests" / "released"


@pytest.fixture(params=["1.0.0", "1.1.0"])
def old_project(request, tmp_path):
    shutil.copytree(RELEASED / request.param, tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    (tmp_path / "params" / "tiny.yml").write_text(TINY, encoding="utf-8")
    return tmp_path


def test_the_released_notebooks_run(old_project):
    done = run(*DACNB, "figures", "tiny", cwd=old_project)
    assert done.returncode == 0, done.stderr
    executed = list(old_project.glob("figures/tiny/*.ipynb"))
    assert len(executed) == len(list(old_project.glob("notebooks/*.ipynb"))) >= 6
    assert not any(each.get("name") == "stderr" for path in executed for each in outputs(path))
    for table in ("open_question.csv", "critical_curves.csv", "parameter_table.tex"):
        assert (old_project / "figures" / "tiny" / table).stat().st_size > 100


def test_the_released_design_script_prints_a_sound_plan(old_project):
    """It picks the cheapest, which follows today's cost of a walk."""
    done = run(sys.executable, "plans/design.py", cwd=old_project)
    assert done.returncode == 0, done.stderr
    lower, _, upper, _ = yaml.safe_load(done.stdout)["attempts"]
    assert upper["r"] < (1 - 2 * upper["p"]) * lower["r"] + upper["p"]
    assert min(lower["power"], upper["power"]) > 0.9


@pytest.mark.parametrize("version", ["1.0.0", "1.1.0"])
def test_a_program_with_every_released_function_and_command_runs(version, tmp_path):
    done = run(sys.executable, RELEASED / version / "program.py", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
