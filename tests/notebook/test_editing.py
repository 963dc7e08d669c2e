"""The notebooks as a reader uses them: cells run again, stopped, and with other values."""

import re

import pytest
from helpers import ROOT, TINY_VALUES, make_project, rows
from matplotlib.text import Text
from reader import Reader

from dacnb.errors import Interrupted
from dacnb.samples import workers

pytestmark = pytest.mark.slow
NUMBERS = [int(path.name[:2]) for path in sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))]

SQUARE, HEXAGONAL, KAGOME = '"square"', '"hexagonal"', '"kagome"'
BUILT = 'given = dacnb.configuration("square"'
ONE_INTERVAL = 'lattice = "square"  # or another name from `dacnb lattices`\np = 0.25'
SIZES = "[16, 48, 128, 512]"
FEW_TRIALS = ("[40, 100, 250]", "[40]"), ("repetitions = 25", "repetitions = 3")
EDITS = {
    # For each notebook: the changes in one cell, and what that cell must then say.
    1: [
        ([("L=5, seed=seed", "L=5, seed=7"), ("r = 0.5", "r = 1")], "at r = 1, 50 sites are black"),
        ([("L=5,", "L=100,")], "InputError: the marks of 20000 sites are too many"),
        ([(BUILT, BUILT.replace(SQUARE, '"asanoha"'))], r"(\d+) of our \1 marks .*asanoha"),
        ([(SIZES, "64"), ("p = 0.25", "p = 0")], r"\| 64 \| 0.59"),
        ([(SIZES, "[]")], "InputError: sizes is empty"),
    ],
    2: [
        ([("L=32, ell=5", "L=8, ell=5")], "InputError: L = 8 and ell = 5 make no box"),
        ([("p = 0.3  #", "p = 0  #")], "none of them escapes"),
        (
            [("count = 400", "count = 200"), ("0.8639", "0.8639")],
            "m = 194.., and `dacnb.rank` gives 194",
        ),
        ([(ONE_INTERVAL, ONE_INTERVAL.replace(SQUARE, KAGOME))], "kagome lattice, L = 129"),
        ([*FEW_TRIALS, ('"triangular"', SQUARE)], "Nobody knows"),
    ],
    3: [
        ([("[0.56, 0.78, 0.93]", "[0]")], "too few open edges"),
        ([("[0.56, 0.78, 0.93]", "[0.56]")], "It falls by a factor"),
        ([("size = 1000", "size = 8")], "InputError: L = 8 has no room"),
        ([("[0.5, 0.05]", "[5]")], "InputError: risk = 5"),
    ],
    5: [([("p = 0.2  #", "p = 0.3  #"), ("size = 64", "size = 48")], "exactly the same ends")],
    7: [
        ([('"square", p=0)', '"hexagonal", p=0.3)')], r"2 of the 2 bets.*r_c\(0.3\).*hexagonal"),
        ([('"square", p=0)', '"square", p=0.31)')], "InputError: .* the nearest is 0.3"),
        ([("kept = 0.15", "kept = 1.5")], "InputError: kept = 1.5 is no share"),
    ],
    8: [([("(2, 0, 0, 1),", "")], "InputError: .*one-dimensional")],
    9: [
        ([("[0.6, 0.9]", "[0.3]"), (SQUARE, '"triangular"')], "is 0 here"),
        ([("11 / 9", "4 / 3"), ("0.025]", "0.025]")], "below the guess of 4/3.*errors from 4/3"),
        ([("fitted_gaps = [0.1, 0.05, 0.025]", "fitted_gaps = [0.1]")], "needs two"),
    ],
    10: [
        ([("constant = 0.8639", "constant = 0.5")], "constant 0.5 is not proved"),
        ([("index = 0", "index = 400")], "no sample 400"),
    ],
    11: [
        ([("p_to = 0.33", "p_to = 0.25")], " 0 are doubtful.*at 72 sites.* 0 exceptions"),
        ([("p_to = 0.33", "p_to = 0.1")], "InputError: p_from = 0.25 is above p_to = 0.1"),
        ([("0.1, 0.2, width=0.08", "0.1, 0.11, width=0.3")], "does not show that.* 1 strip\\b"),
    ],
    12: [
        ([("p = 0.1  #", "p = 0.45  #"), ("cells = 7", "cells = 5")], "too thin"),
        ([("apart = 4", "apart = 0")], "InputError: apart = 0"),
    ],
}


@pytest.fixture(scope="module")
def with_samples(tmp_path_factory):
    return make_project(tmp_path_factory.mktemp("editing"), with_samples=True)


@pytest.fixture
def read(with_samples, monkeypatch):
    """Open a notebook, with the parameters of the tiny profile."""
    monkeypatch.chdir(with_samples)
    return lambda number: Reader(next(with_samples.glob(f"notebooks/{number:02d}_*")), TINY_VALUES)


@pytest.mark.parametrize("number", NUMBERS)
def test_cells_run_in_any_order_and_an_edit_gives_true_output_or_one_sentence(number, read):
    reader = read(number)
    first_run = reader.run_all()
    for cell, shown in reversed(list(zip(reader.cells, first_run, strict=True))[3:]):
        assert not any(text.startswith(("Warning", "InputError")) for text in shown)
        assert len(reader.run(cell)) == len(shown), cell

    for changes, expected in EDITS.get(number, ()):
        said = reader.edit(*changes)
        assert re.search(expected, said, re.DOTALL), said[-2000:]
        assert ("InputError" in said) == ("InputError" in expected)


def started(reader):
    """Only its parameters have been set."""
    for cell in reader.cells[:2]:
        reader.run(cell)
    return reader


def test_after_an_interruption_no_cell_shows_or_saves_the_earlier_curves(read, monkeypatch):
    def stop(*_):
        raise Interrupted("stopped")

    reader = started(read(5))
    assert "lies inside" in reader.run_with(controls=False)
    monkeypatch.setattr(workers, "finished", stop)
    reader.run("p_values = [0.05]")
    for cell in (cell for cell in reader.cells if "= our_curves()" in cell or "in our_" in cell):
        (said,) = reader.run(cell)
        assert said.startswith("Interrupted: stopped")
    assert not list(reader.variables["job"].folder.glob("*.csv"))


def test_the_table_of_parameters_follows_its_parameters(read):
    reader = started(read(4))
    said = reader.run_with(lattices=["kagome"], p_values=[0.1, 0.51], L=400, risk=0.01)
    table = rows(reader.variables["job"].folder / "parameter_table.csv")
    assert [(row["L"], row["risk"], row["s"].isdigit()) for row in table] == [
        ("402", "0.01", True),
        ("402", "0.01", False),
    ]
    assert all(words in said for words in ("choose a larger L", "nothing to compare"))
    assert "hexagonal lattice." not in said


def test_two_points_off_the_grid_are_shown_and_an_unsupported_constant_claims_nothing(read):
    reader = started(read(5))
    del reader.cells[4]  # the interval by hand, which has a constant of its own
    said = reader.run_with(lattices="H", p_values="0.11,0.33", L=400, bound=0.8, controls=False)
    assert all(words in said for words in ("| 0.33 |", "three points", "nothing to compare"))
    assert not any(word in said for word in ("confidence", "straight line", "triangular"))


def test_a_figure_fits_one_column(read, monkeypatch):
    figures = []
    reader = started(read(5))
    reader.run("figure_width = 3.4")
    reader.run(reader.cells[2])
    monkeypatch.setattr(reader.variables["job"], "save", lambda x, *_, **__: figures.append(x))
    for cell in reader.cells[5:7]:
        reader.run(cell)
    figure = figures[0]
    figure.draw_without_rendering()
    assert figure.get_figwidth() == 3.4
    assert figure.axes[0].get_gridspec().ncols == 1
    texts = [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]
    assert min(text.get_fontsize() for text in texts) >= 7
    assert all(legend.get_window_extent().width <= figure.bbox.width for legend in figure.legends)
