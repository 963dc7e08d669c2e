"""The template runs however its variables were set: by other tools, after a magic, as a script."""

import os
import re
import shutil
import sys
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import nbconvert
import nbformat
import pytest
from helpers import ROOT, entries, rows, run
from nbformat.v4 import new_code_cell

import dacnb

pytestmark = pytest.mark.slow
TEMPLATE = ROOT / "notebooks" / "template.ipynb"


@pytest.fixture
def template(tmp_path, monkeypatch):
    """The working directory is no project."""
    monkeypatch.chdir(tmp_path)
    return nbformat.read(TEMPLATE, as_version=4)


def assert_holds(folder, p, seed):
    """The label and the data are both of this setting."""
    labels = entries(folder)
    assert {(*label["p_values"], label["seed"]) for label in labels.values()} == {(p, seed)}
    assert len(labels) == 4
    expected = dacnb.crossings("square", p, L=200, n=200, seed=seed).to_pandas().c.max()
    assert float(rows(Path(folder, "thresholds.csv"))[-1]["c"]) == pytest.approx(expected)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_its_own_sweep_works_as_written(template):
    Path("notebooks").mkdir()
    Path("params").mkdir()
    shutil.copy(TEMPLATE, "notebooks")
    sweep = re.search(r"```sh\n(.*?)```", template.cells[-2].source, re.DOTALL)[1]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = run("sh", "-ec", sweep, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr
    for density in (0.1, 0.2, 0.3):
        assert_holds(f"sweep/{density}", density, seed=0)
    assert len(list(Path("store/thresholds").iterdir())) == 3
    (unsaved_figure,) = nbformat.read("run-0.3.ipynb", as_version=4).cells[-1].outputs
    assert "image/png" in unsaved_figure.data

    manual = (ROOT / "docs" / "notebooks.md").read_text("utf-8")
    gathered = {}
    exec(re.search(r"```python\n(import json.*?)```", manual, re.DOTALL)[1], gathered)
    assert sorted(gathered["table"].density) == [0.1, 0.2, 0.3]


def test_nbconvert_runs_it_with_a_magic_two_tagged_cells_and_the_cell_that_quarto_injects(template):
    template.cells[1].source = f"%matplotlib inline\n{template.cells[1].source}"
    second = new_code_cell("seed = 6", metadata={"tags": ["parameters"]})
    injected = new_code_cell('# Injected Parameters\nseed = seed + 1\noutput_dir = "out"')
    template.cells[2:2] = second, injected
    nbformat.write(template, "mine.ipynb")
    done = run(sys.executable, "-m", "nbconvert", "--to", "notebook", "--execute", "mine.ipynb")
    assert done.returncode == 0, done.stderr
    assert_holds("out", 0.2, seed=7)


@pytest.mark.parametrize("tool", ["jupytext", "nbconvert"])
def test_as_a_script_it_prints_plain_text_and_writes_the_same_files(tool, template):
    template.cells.insert(2, new_code_cell('output_dir = "out"'))
    template.cells.append(new_code_cell('dacnb.notebook.say(f"Gathered {list(sweep.density)}.")'))
    if tool == "jupytext":
        script = jupytext.writes(template, fmt="py:percent")
    else:
        script, _ = nbconvert.PythonExporter().from_notebook_node(template)
    Path("mine.py").write_text(script, "utf-8")
    done = run(sys.executable, "mine.py")
    assert done.stdout.splitlines() == [
        "Saved out/crossing_probability.pdf and crossing_probability.png.",
        "Saved out/thresholds.csv.",
        "Saved out/thresholds.tex.",
        "Gathered [0.2].",
    ], done.stderr
    assert_holds("out", 0.2, seed=0)


def test_its_last_cell_gathers_each_run_once_and_tells_sizes_apart(template, project, own_style):
    code = [cell.source for cell in template.cells if cell.cell_type == "code"]
    runs = [("notebooks/sweep/a", 16, 0.1), ("sweep/b", 32, 0.1), ("sweep/c", 32, 0.3)]
    for folder, L, density in (*runs, (None, 32, 0.3)):
        variables = {}
        exec(code[0], variables)
        variables |= {"output_dir": folder, "L": L, "density": density, "n": 10}
        exec("\n".join(code[1:]), variables)
    lines = variables["ax"].lines
    assert [(x.get_label(), list(x.get_xdata())) for x in lines] == [
        ("$L$ = 16", [0.1]),
        ("$L$ = 32", [0.1, 0.3]),
    ]
    plt.close("all")
