"""The main job from an installed package, in a clean environment outside the checkout."""

import json
import os
import re
import shutil
import sys
import zipfile

import pytest
from helpers import ROOT, TINY, rows, run

pytestmark = pytest.mark.install
ON_DASK = """
import dacnb, distributed
on_loopback = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
client = distributed.Client(processes=False, **on_loopback)
assert dacnb.interval("T", 0, L=64, scheduler=client) == dacnb.interval("T", 0, L=64)
"""
PIPELINE = """
meta: {extract_upstream: false}
executor: {dotted_path: ploomber.executors.Serial, build_in_subprocess: false}
tasks:
  - source: template.ipynb
    product: executed.ipynb
    params: {density: 0.3, L: 32, output_dir: out}
"""
BUILD = "from ploomber.spec import DAGSpec; DAGSpec('pipeline.yaml').to_dag().build()"


def checked(*arguments, **options):
    done = run(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_wheel_and_a_git_url_do_the_main_job(tmp_path):
    checked(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("dacnb-*.whl")
    assert "dacnb/py.typed" in zipfile.ZipFile(wheel).namelist()
    assert wheel.stat().st_size < 10**7
    checked(sys.executable, "-m", "venv", tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = scripts / "python", "-m", "pip"

    for source, only in ((wheel, "5"), (f"git+{ROOT.as_uri()}", "4")):
        checked(*pip, "uninstall", "--yes", "dacnb", cwd=tmp_path)
        checked(*pip, "install", "--no-compile", source, cwd=tmp_path)
        project = tmp_path / f"mon projet à moi {only}"
        checked(scripts / "dacnb", "init", project, cwd=tmp_path)
        assert len(list(project.glob("notebooks/*.ipynb"))) == len(
            list(ROOT.glob("notebooks/*.ipynb"))
        )
        assert (project / "figures" / "explorer.html").exists()
        assert len(list(project.rglob("*"))) < 70

        checked(scripts / "python", "-c", "import dacnb; dacnb.load('narrow', 'Z2')", cwd=tmp_path)

        (project / "params" / "tiny.yml").write_text(TINY, encoding="utf-8")
        checked(scripts / "dacnb", "figures", "tiny", "--only", only, cwd=project)
        table = "critical_curves.csv" if only == "5" else "parameter_table.csv"
        assert len(rows(project / "figures" / "tiny" / table)) == (6 if only == "5" else 9)

    done = run(scripts / "dacnb", "interval", "T", "0", "--scheduler", "x", cwd=tmp_path)
    assert "needs dask" in done.stderr


def test_the_oldest_versions_that_are_declared_do_a_tiny_job(tmp_path):
    """They include Colab's ipykernel and IPython, which must not be upgraded there."""
    declared = (ROOT / "pyproject.toml").read_text("utf-8").partition("\nlab = ")[0]
    floors = ["==".join(pair) for pair in re.findall(r'"([\w-]+)>=([\d.]+)[",]', declared)]
    floors.remove("hatchling==1.27")
    assert {"numba==0.61", "distributed==2024.1"} < set(floors)
    checked(sys.executable, "-m", "venv", tmp_path / "env")
    python = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    checked(python, "-m", "pip", "install", "--no-compile", ROOT, *floors, cwd=tmp_path)
    checked(python, "-m", "dacnb", "init", cwd=tmp_path)
    (tmp_path / "params" / "tiny.yml").write_text(TINY, encoding="utf-8")
    checked(python, "-m", "dacnb", "figures", "tiny", "--only", "1", "--only", "5", cwd=tmp_path)
    assert len(rows(tmp_path / "figures" / "tiny" / "critical_curves.csv")) == 6
    assert "with confidence" in checked(
        python, "-m", "dacnb", "interval", "ruby", "0", "--width", "0.1", cwd=tmp_path
    )
    checked(python, "-c", ON_DASK, cwd=tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="not tried on Windows")
def test_ploomber_runs_the_template_with_its_own_parameters(tmp_path):
    """Ploomber pins many packages, so it gets a folder of its own beside this environment."""
    packages = tmp_path / "packages"
    checked(sys.executable, "-m", "pip", "install", "--no-compile", "-t", packages, "ploomber")
    shutil.copy(ROOT / "notebooks" / "template.ipynb", tmp_path)
    (tmp_path / "pipeline.yaml").write_text(PIPELINE)
    program = f"import sys; sys.path.append({str(packages)!r})\n{BUILD}"
    offline = {"PLOOMBER_STATS_ENABLED": "false", "PLOOMBER_VERSION_CHECK_DISABLED": "true"}
    offline["PLOOMBER_HOME_DIR"] = str(tmp_path)
    checked(sys.executable, "-c", program, cwd=tmp_path, env=os.environ | offline)
    record = json.loads((tmp_path / "out" / "parameters.json").read_text())
    assert record["files"]["thresholds.csv"]["p_values"] == [0.3]
