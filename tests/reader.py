"""Run a notebook's cells in this process: in any order, and with edits, as a reader does."""

import ast
import contextlib
import io
import warnings
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
from IPython.core.formatters import DisplayFormatter
from papermill.translators import PythonTranslator

from dacnb import plots
from dacnb.errors import Caution, Interrupted, Refusal
from dacnb.notebook import display, figure_files
from dacnb.samples import kinds

SAMPLES = {}


def draft(figure, kind, area, description):
    """Stands in for `figure_files._draw`: it draws all that a figure has, but coarsely."""
    png = io.BytesIO()
    if kind == "png":
        figure.savefig(png, format="png", dpi=40, metadata={"Description": description})
    return png.getvalue()


def remembered(run, index, stop=None, compute=kinds.compute):
    """Stands in for `kinds.compute`, so that all notebooks share their samples."""
    if (run, index) not in SAMPLES:
        SAMPLES[run, index] = compute(run, index, stop)
    return SAMPLES[run, index]


class Reader:
    """The code cells of a notebook, with the parameters injected as papermill does it."""

    def __init__(self, path, parameters):
        self.cells = []
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                self.cells.append(cell.source)
            if "parameters" in cell.metadata.get("tags", ()):
                self.cells.append(PythonTranslator.codify(parameters | {"workers": 1}))
        self.variables = {}

    def run(self, cell):
        """What a cell shows, as texts. A refusal is one of them, and any other error is raised."""
        shown = []

        def show(plain, rich, metadata=None):
            data = {"text/plain": plain} | rich
            richest = next(k for k in ("image/png", "text/markdown", "text/plain") if k in data)
            shown.append(str(data[richest]))

        with contextlib.ExitStack() as stack:
            stack.enter_context(mock.patch.object(display, "_show", show))
            stack.enter_context(mock.patch.object(figure_files, "_draw", draft))
            stack.enter_context(mock.patch.object(kinds, "compute", remembered))
            stack.enter_context(mpl.rc_context())
            printed = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            caught = stack.enter_context(warnings.catch_warnings(record=True))
            warnings.simplefilter("always", Caution)
            plots.use_style()
            try:
                value = self._evaluate(cell)
                if value is not None:
                    show("", DisplayFormatter().format(value)[0])
            except (Refusal, Interrupted) as refusal:
                shown += refusal._render_traceback_()
        plt.close("all")
        foreign = [str(each) for each in caught if not issubclass(each.category, Caution)]
        assert not foreign, foreign
        said = [f"Warning: {each.message}" for each in caught]
        return printed.getvalue().splitlines() + said + shown

    def _evaluate(self, cell):
        *statements, last = ast.parse(cell).body
        exec(compile(ast.Module(statements, []), "<cell>", "exec"), self.variables)
        if isinstance(last, ast.Expr):
            return eval(compile(ast.Expression(last.value), "<cell>", "eval"), self.variables)
        return exec(compile(ast.Module([last], []), "<cell>", "exec"), self.variables)

    def run_all(self):
        """What each cell shows."""
        return [self.run(cell) for cell in self.cells]

    def edit(self, *changes):
        """Make changes (old, new) in one cell, run it, and join the texts."""
        (edited,) = (cell for cell in self.cells if all(old in cell for old, _ in changes))
        for old, new in changes:
            edited = edited.replace(old, new)
        return "\n".join(self.run(edited))

    def run_with(self, **parameters):
        """Set these parameters in a cell, run all but the first cells again, and join the texts."""
        self.run("\n".join(f"{key} = {value!r}" for key, value in parameters.items()))
        return "\n".join(text for cell in self.cells[2:] for text in self.run(cell))
