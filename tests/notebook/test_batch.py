"""papermill and `dacnb figures`, on a notebook of three cells."""

import ast
import os
import re
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import papermill.cli
import pytest
from helpers import ROOT, cells, outputs, rows, run

import dacnb
from dacnb.notebook import batch, execution

PAPERMILL = [sys.executable, "-m", "papermill", "--no-progress-bar"]
SMALL, TABLE = "notebooks/01_small.ipynb", "notebooks/04_parameter_table.ipynb"


@pytest.mark.slow
def test_two_papermill_calls_at_once_from_outside_the_project_both_survive(small_project, tmp_path):
    shutil.copy(SMALL, tmp_path / "in.ipynb")
    flags = "-f", small_project / "params" / "tiny.yml", "-p", "project", small_project
    overrides = [
        ["-p", "seed", "1", "-p", "shipped", "false"],
        ["-p", "p_values", "[0.1, 0.15]", "-p", "lattices", "T"],
    ]

    def one(k):
        return run(*PAPERMILL, "in.ipynb", f"{k}.ipynb", *flags, *overrides[k], cwd=tmp_path)

    with ThreadPoolExecutor(2) as pool:
        for done in pool.map(one, range(2)):
            assert done.returncode == 0, done.stderr
    tables = map(rows, small_project.glob("figures/tiny/**/small*.csv"))
    assert sorted((len(table), table[0]["seed"]) for table in tables) == [(2, "10"), (6, "1")]
    assert list(tmp_path.rglob("store")) == [small_project / "store"]
    shown = outputs(tmp_path / "0.ipynb") + outputs(tmp_path / "1.ipynb")
    assert not any(output.get("name") == "stderr" for output in shown)


def test_a_parameter_that_no_notebook_declares_is_refused(small_project, command):
    done = command("figures", "tiny", "-p", "nn", 3)
    assert (done.status, "did you mean n?" in done.err) == (2, True)
    assert not (small_project / "store").exists()


@pytest.fixture
def passed(monkeypatch):
    """The parameters that each notebook would have been run with."""
    calls = []
    monkeypatch.setattr(execution, "execute", lambda _, parameters, *__: calls.append(parameters))
    return calls


def test_a_flag_that_no_chosen_notebook_takes_is_refused_but_a_profile_may_have_it(
    project, command, passed
):
    for key, taker in (("L", "05_critical_curves"), ("density", "template")):
        done = command("figures", "tiny", "--only", 9, "-p", key, 100)
        assert (done.status, taker in done.err) == (2, True)
    with (project / "params" / "tiny.yml").open("a") as profile:
        profile.write("density: 0.3")
    assert (command("figures", "tiny", "--only", 9).status, len(passed)) == (0, 1)


@pytest.mark.parametrize("typed", ["32,64", "[1]", "010", "1e-3", "True", "true", "None", "'a'"])
def test_a_flag_of_ones_own_has_the_value_that_papermill_gives_it(typed, project, command, passed):
    command("figures", "tiny", "--only", "template", "-p", "density", typed)
    assert repr(passed[0]["density"]) == repr(papermill.cli._resolve_type(typed))


def test_a_folder_that_looks_like_a_number_keeps_its_name(project, command, passed):
    command("figures", "tiny", "--only", 9, "-p", "output_dir", "0.10")
    assert passed[0]["output_dir"] == str(project / "0.10")


@pytest.mark.slow
def test_a_failure_has_the_kernels_message_and_an_edited_notebook_is_kept(small_project, command):
    notebook = nbformat.read(SMALL, as_version=4)
    notebook.cells[1].source = "%no_such_magic"
    nbformat.write(notebook, SMALL)
    executed = small_project / "figures" / "tiny" / "01_small.ipynb"
    assert "`%no_such_magic` not found" in command("figures", "tiny").err

    executed.write_text("my notes")
    said = command("figures", "tiny").err
    (kept,) = executed.parent.glob("kept/*")
    assert (kept.read_text(), f"kept as kept/{kept.name}" in said) == ("my notes", True)


@pytest.mark.slow
def test_an_edited_default_keeps_the_earlier_run_and_a_rerun_keeps_nothing(small_project, command):
    notebook = nbformat.read(SMALL, as_version=4)
    notebook.cells[0].source += "\nstep = 1\nstyle = None"
    notebook.cells[2].source = "job.save(notebook.Table([{'step': step} | style]), 'mine')\njob"
    notebook.cells[1].source += "\nimport pandas\npandas.DataFrame({'x': [1]}).style"
    with (small_project / "params" / "tiny.yml").open("a") as profile:
        profile.write("style: {log: no}")
    folder = small_project / "figures" / "tiny"

    states = []
    for step in (1, 2, 2):
        notebook.cells[0].source = re.sub("step = .", f"step = {step}", notebook.cells[0].source)
        nbformat.write(notebook, SMALL)
        assert command("figures", "tiny").status == 0
        states.append({path: path.read_bytes() for path in folder.rglob("*.*")})
    assert states[1] == states[2]
    assert sorted(path.suffix for path in folder.glob("kept/*")) == [".csv", ".ipynb"]
    tables = [rows(path) for path in sorted(folder.rglob("*.csv"))]
    assert tables == [[{"step": "1", "log": "False"}], [{"step": "2", "log": "False"}]]


@pytest.mark.slow
def test_a_users_text_stays_text_in_a_notebook_and_a_path(small_project, command):
    name = "l'été {0} $x #1"
    notebook = nbformat.read(SMALL, as_version=4)
    notebook.metadata = {}  # as some editors leave it
    nbformat.write(notebook, SMALL)
    done = command("figures", "tiny", "--only", "small", "-p", "name", name, "--store", "a 'b' {c}")
    assert done.status == 0, done.err
    assert (small_project / "a 'b' {c}" / "depths").is_dir()
    executed = cells(small_project / "figures" / name / "01_small.ipynb")
    (injected,) = (cell for cell in executed if "injected-parameters" in cell["metadata"]["tags"])
    assert ast.parse("".join(injected["source"])).body[0].value.value == name


@pytest.mark.parametrize(("workers", "most"), [(1, 1), (2, 2), (8, 3)])
def test_notebooks_run_side_by_side_within_the_limit_on_workers(
    workers, most, project, command, monkeypatch
):
    running, peaks = [], []

    def pretend(path, parameters, root, folder, cores):
        running.append(cores)
        time.sleep(0.2)
        peaks.append(sum(running))
        running.remove(cores)

    monkeypatch.setattr(execution, "execute", pretend)
    monkeypatch.setattr("joblib.cpu_count", lambda: 3)
    only = "--only", 1, "--only", 2, "--only", 7, "--only", 8, "--only", 9
    assert command("figures", "tiny", "--workers", workers, *only).status == 0
    assert (len(peaks), max(peaks)) == (5, most)


def test_a_kernel_that_dies_while_starting_is_one_line(small_project):
    (small_project / "ipykernel_launcher.py").write_text("raise ImportError('broken')")
    done = run(sys.executable, "-m", "dacnb", "figures", "tiny")
    said = done.stderr.splitlines()
    assert done.returncode == 1
    assert ["did not start" in line for line in said] == [True]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_the_job_array_of_the_manual_works_as_written(project):
    manual = (ROOT / "docs" / "studies.md").read_text("utf-8")
    script = re.search(r"#!/bin/sh.*?(?=```)", manual, re.DOTALL)[0]
    assert "--cpus-per-task" in script
    shutil.copy(project / "params" / "tiny.yml", project / "params" / "paper.yml")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    slurm = {"SLURM_ARRAY_TASK_ID": "20", "SLURM_CPUS_PER_TASK": "4", "PATH": path}
    assert "Shard 20/20 is done" in run("sh", "-c", script, env=os.environ | slurm).stderr


def test_the_curves_of_all_notebooks_have_one_forecast(project, command, bars, monkeypatch):
    monkeypatch.setattr(execution, "execute", lambda *_: None)
    done = command("figures", "tiny", "-p", "p_values", 0)
    assert (done.status, done.err.count("Expected time"), bars.count("sampling")) == (0, 1, 1)


def test_a_copy_of_a_notebook_runs_only_by_its_full_name(project):
    def paths(*only):
        return [notebook.path for notebook in batch.notebooks(project, only)]

    originals = paths()
    for suffix in ("-Copy1", " (1)", "_old"):
        shutil.copy(project / TABLE, project / TABLE.replace(".ipynb", f"{suffix}.ipynb"))
    assert paths("4") == [project / TABLE]
    assert paths() == originals
    assert [path.stem for path in paths("04_parameter_table-Copy1")] == ["04_parameter_table-Copy1"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"parameters"', '"other"'), "no cells tagged"),
        (lambda text: text[:900], "not a readable notebook"),
    ],
)
def test_a_damaged_notebook_is_refused_before_any_runs(damage, message, project, command):
    (project / TABLE).write_text(damage((project / TABLE).read_text("utf-8")), "utf-8")
    done = command("figures", "tiny")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "04_parameter_table.ipynb" in done.err
    assert message in done.err
    assert not (project / "figures").exists()


def test_shards_of_a_profile_add_up(project, command):
    notes = [command("figures", "tiny", "--shard", f"{i}/2").err for i in (1, 2)]
    assert "120 samples are missing" in notes[0]
    assert " 0 samples are missing" in notes[1]


def test_a_new_project_is_light_and_reads_the_installed_samples(
    tmp_path, monkeypatch, command, nothing_computed
):
    monkeypatch.chdir(tmp_path)
    command("init")
    assert len(list(tmp_path.rglob("*"))) < 70
    assert dacnb.load("open_question", project=".") == dacnb.load("open_question")
    assert command("study", "open_question").out == f"{dacnb.load('open_question')!r}\n"
    assert not (tmp_path / "samples").exists()


def test_init_never_overwrites(tmp_path, command):
    assert command("init", tmp_path).status == 0
    (tmp_path / "params" / "quick.yml").write_text("mine")
    (tmp_path / "params" / "paper.yml").unlink()
    assert (tmp_path / "CITATION.cff").exists()
    assert "Copied 1 file " in command("init", tmp_path).out
    assert (tmp_path / "params" / "quick.yml").read_text() == "mine"


def test_init_names_the_working_directory_in_full(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    assert f" to {tmp_path.resolve()}. Next" in command("init", ".").out


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_init_leaves_a_link_that_leads_nowhere(tmp_path, command):
    (tmp_path / "CITATION.cff").symlink_to("unmounted/CITATION.cff")
    assert "left 1 existing one alone" in command("init", tmp_path).out
    assert (tmp_path / "CITATION.cff").is_symlink()


def test_a_new_project_has_no_dead_link(tmp_path, command):
    command("init", tmp_path)
    pages = {path: path.read_text("utf-8") for path in tmp_path.rglob("*.md")}
    for path in tmp_path.glob("notebooks/*.ipynb"):
        prose = (cell["source"] for cell in cells(path) if cell["cell_type"] == "markdown")
        pages[path] = "".join(map("".join, prose))
    targets = {
        path.parent / link
        for path, text in pages.items()
        for link in re.findall(r"\]\((?!http)([\w./-]+)[#)]", text)
    }
    assert len(targets) > 40
    assert [target for target in targets if not target.exists()] == []
