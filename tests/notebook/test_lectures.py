"""The solutions of the exercises run. They may use any cell but those that only draw."""

import re

import nbformat
import pytest
from helpers import ROOT, cells
from nbclient import NotebookClient

pytestmark = pytest.mark.slow
LECTURES = sorted(ROOT.glob("notebooks/0[1-5]_*.ipynb"))
WITHOUT_SAVING = """
import dacnb
import matplotlib.pyplot as plt
dacnb.notebook.Job.save = lambda *_, **__: plt.close("all")
"""


def solutions(path):
    texts = ("".join(cell["source"]) for cell in cells(path))
    folded = (text for text in texts if "<summary>Solution" in text)
    return [code for text in folded for code in re.findall("```python\n(.*?)```", text, re.DOTALL)]


@pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)
def test_the_solutions_run_below_their_notebook(path, tmp_path):
    assert ["assert" in code for code in solutions(path)] == [True, True]
    notebook = nbformat.read(path, as_version=4)
    parameters = next(x for x in notebook.cells if "parameters" in x.metadata.get("tags", ()))
    parameters.source += f"\noutput_dir = {str(tmp_path)!r}\nstore = None"
    parameters.source += WITHOUT_SAVING
    notebook.cells = [x for x in notebook.cells if "hide-input" not in x.metadata.get("tags", ())]
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(path))
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
