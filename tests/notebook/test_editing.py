"""The notebooks as a reader uses them: cells run again, stopped, and with other values."""

import json
import re

import pytest
from helpers import ROOT, TINY_VALUES, make_project, rows
from matplotlib.text import Text
from reader import Reader

import dacnb
from dacnb.errors import Interrupted
from dacnb.methods import steps
from dacnb.notebook import display

pytestmark = pytest.mark.slow
NUMBERS = [int(path.name[:2]) for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
OTHER = {"lattices": ["kagome"], "p_values": [0.15], "L": 96, "n": 47, "seed": 77, "risk": 0.002}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A project, and its notebooks as they are after a first run on the tiny profile."""
    return make_project(tmp_path_factory.mktemp("editing"), with_samples=True), {}


@pytest.fixture
def read(finished, monkeypatch):
    """Open a notebook that has run from top to bottom. `shown` has what each cell showed."""
    project, readers = finished
    monkeypatch.chdir(project)

    def open_notebook(number):
        if number not in readers:
            (path,) = project.glob(f"notebooks/{number:02d}_*")
            reader = Reader(path, TINY_VALUES)
            reader.shown = reader.run_all()
            readers[number] = reader, reader.variables | {"In": list(reader.variables["In"])}
        reader, variables = readers[number]
        reader.variables.clear()
        reader.variables.update(variables | {"In": list(variables["In"])})
        return reader

    return open_notebook


@pytest.mark.parametrize("number", NUMBERS)
def test_every_cell_can_run_again_with_the_same_output(number, read):
    reader = read(number)
    for cell, shown in reversed(list(zip(reader.cells, reader.shown, strict=True))[2:]):
        assert not any(text.startswith(("Warning", "InputError")) for text in shown)
        assert reader.run(cell) == shown, cell


@pytest.mark.parametrize("number", NUMBERS)
def test_old_data_never_gets_the_label_of_a_new_setting(number, read, monkeypatch):
    def stop(*_, **__):
        raise Interrupted("stopped")

    reader = read(number)
    old_folder = reader.variables["job"].folder
    for owner, sampler in (
        (steps, "follow"),
        (dacnb.api, "configuration"),
        (dacnb.Configuration, "random"),
        (dacnb.model.Configuration, "random"),
    ):
        monkeypatch.setattr(owner, sampler, stop)
    reader.restart_with(**OTHER, name=f"other {number}")
    for cell, before in list(zip(reader.cells, reader.shown, strict=True))[3:]:
        for text in reader.run(cell):
            assert text in before or text.startswith(("Interrupted", "InputError: these results"))

    # What is saved all the same does not depend on the setting, and does not record it.
    new_folder = reader.variables["job"].folder
    record = json.loads((new_folder / "parameters.json").read_text())
    old_files = json.loads((old_folder / "parameters.json").read_text())["files"]
    assert not OTHER.keys() & record.keys()
    assert record.get("files", {}).items() <= old_files.items()
    assert {path.name for path in new_folder.iterdir()} == {
        "parameters.json",
        *record.get("files", ()),
    }


SQUARE, HEXAGONAL, KAGOME, LEAF = '"square"', '"hexagonal"', '"kagome"', '"maple leaf"'
BUILT = 'given = dacnb.configuration("square"'
ONE_INTERVAL = 'lattice = "square"  # or another name from `dacnb lattices`\np = 0.25'
SMALL_RUNS = "[16, 48, 128, 512]", "[8, 64]"
FEW_TRIALS = ("[40, 100, 250]", "[40]"), ("repetitions = 25", "repetitions = 3")
EDITS = [
    # The notebook, the changes in one cell, how many cells to run after it, and what they must say.
    (
        1,
        [
            (
                "r = 0.5  # the level\n\nfigure = plots.step_by_step(tiny",
                "r = 1\nfigure = plots.step_by_step(tiny",
            )
        ],
        0,
        "at r = 1, 50 sites are black",
    ),
    (1, [("L=5,", "L=100,")], 0, "InputError: the marks of 20000 sites are too many"),
    (1, [(BUILT, BUILT.replace(SQUARE, HEXAGONAL))], 0, r"(\d+) of our \1 marks .*hexagonal"),
    (1, [(BUILT, BUILT.replace(SQUARE, '"asanoha"'))], 0, r"(\d+) of our \1 marks .*asanoha"),
    (1, [('("hexagonal", p=0.4', '("maple leaf", p=0.4')], 0, "Warning: L = 4 is rounded up to 7"),
    (1, [SMALL_RUNS, ("p = 0.25", "p = 0")], 1, r"r_c\(0.0\) \\approx 0.59"),
    (1, [SMALL_RUNS, ("p = 0.25", "p = 0.499")], 1, "too small to show a step"),
    (1, [SMALL_RUNS, ("p = 0.25", "p = 0.7"), (SQUARE, LEAF)], 1, "maple-leaf.*no box is large"),
    (2, [("L=32, ell=5", "L=8, ell=5")], 0, "InputError: L = 8 and ell = 5 make no box"),
    (
        2,
        [('sample = dacnb.configuration("square"', 'sample = dacnb.configuration("kagome"')],
        4,
        "rounded up to 33",
    ),
    (2, [("p = 0.3  #", "p = 0  #")], 0, "none of them escapes"),
    (
        2,
        [("n = 400  #", "n = 200  #")],
        1,
        "m = 194.., and `dacnb.rank` gives 194.*n = 200, m = 194",
    ),
    (2, [("eps = 1e-6  #", "eps = 0.05  #")], 1, "confidence 95%"),
    (2, [("bound = 0.8639", "bound = 0.9")], 1, "constant 0.9"),
    (2, [("n = 400  #", "n = 20  #")], 0, "InputError: n = 20 is too small"),
    (2, [(ONE_INTERVAL, ONE_INTERVAL.replace(SQUARE, KAGOME))], 1, "kagome lattice, L = 129"),
    (2, [(ONE_INTERVAL, ONE_INTERVAL.replace("0.25", "0.49"))], 0, r"Warning: .* is \[0, 1\]"),
    (2, [*FEW_TRIALS, ('"triangular"', SQUARE)], 1, "Nobody knows"),
    (2, [*FEW_TRIALS, ('"triangular"', SQUARE), ("0.1, ", "0, ")], 1, r"contain 0.5927.*3 of 3"),
    (3, [("[0.56, 0.78, 0.93]", "[0]")], 1, "too few open edges"),
    (3, [("size = 1000", "size = 50")], 0, "InputError: L = 50 has no room"),
    (7, [('"square", p=0)', '"hexagonal", p=0.3)')], 1, r"2 of the 2 bets.*r_c\(0.3\).*hexagonal"),
    (7, [('"square", p=0)', '"square", p=0.31)')], 0, "InputError: .* the nearest is 0.3"),
    (7, [("kept = 0.15", "kept = 0.5")], 1, "= 0.5, .* 0 of the 2 bets"),
    (8, [('"union jack"', HEXAGONAL)], 0, "horizontal boxes suffice"),
    (8, [("(2, 0, 0, 1),", "")], 0, "InputError: .*one-dimensional"),
    (9, [("[0.6, 0.9]", "[0.5]"), (SQUARE, HEXAGONAL)], 0, r"hexagonal lattice.* \$L\$ = 152"),
    (9, [("[0.6, 0.9]", "[0.3]"), (SQUARE, '"triangular"')], 0, "is 0 here"),
    (9, [("11 / 9", "4 / 3")], 3, "below the guess of 4/3.*errors from 4/3"),
    (9, [("fitted_gaps = [0.1, 0.05, 0.025]", "fitted_gaps = [0.1]")], 1, "needs two"),
    (10, [("constant = 0.8639", "constant = 0.95")], 1, "0.0173.*proves .* constant 0.95"),
    (10, [("constant = 0.8639", "constant = 0.5")], 1, "constant 0.5 is not proved"),
    (10, [("index = 0", "index = 399")], 0, "399, as stored .* True .*399, altered .* False"),
    (10, [("index = 0", "index = 400")], 0, "no sample 400"),
    (11, [("p_to = 0.33", "p_to = 0.25")], 2, " 0 are doubtful.*at 72 sites.* 0 exceptions"),
    (11, [("p_to = 0.33", "p_to = 0.1")], 0, "InputError: p_from = 0.25 is above p_to = 0.1"),
    (11, [('"square", p_from', '"kagome", p_from')], 2, "at 72 sites.* 0 exceptions"),
    (11, [("0.1, 0.2, width=0.08", "0.1, 0.11, width=0.3")], 1, "does not show that"),
]


@pytest.mark.parametrize(("number", "changes", "then", "expected"), EDITS)
def test_an_edited_value_gives_true_output_or_one_sentence(number, changes, then, expected, read):
    said = read(number).edit(*changes, then=then)
    assert re.search(expected, said, re.DOTALL), said[-2000:]
    assert ("InputError" in said) == ("InputError" in expected)


def run_with(reader, **parameters):
    """All that the notebook says with these parameters, and its folder."""
    said = reader.restart_with(**parameters)
    said += [text for cell in reader.cells[3:] for text in reader.run(cell)]
    return "\n".join(said), reader.variables["job"].folder


def test_a_margin_without_room_is_explained_and_a_rounded_size_is_the_one_recorded(read):
    reader = read(3)
    reader.restart_with(lattices=["kagome"], p_values=[0.1, 0.51], L=400)
    reader.edit(("[0.56, 0.78, 0.93]", "[0.5]"))
    said = "\n".join(text for cell in reader.cells[-2:] for text in reader.run(cell))
    table = rows(reader.variables["job"].folder / "calibration.csv")
    assert [(row["L"], row["ell"].isdigit()) for row in table] == [("402", True), ("402", False)]
    assert f"| {table[0]['ell']} |" in said
    assert "Choose a larger L" in said


def test_a_table_of_rows_that_the_paper_lacks_has_no_printed_columns(read):
    said, folder = run_with(read(4), lattices=["kagome"], p_values=[0.1, 0.524])
    assert "choose a smaller p" in said
    assert "nothing to compare" in said
    assert "printed" not in (folder / "parameter_table.tex").read_text("utf-8")


def test_the_cell_that_computes_follows_the_parameters_cell_alone(read):
    reader = read(5)
    reader.run("p_values = [0.05]")
    said = reader.edit(("ours = dacnb.curve(", "ours = dacnb.curve("), then=1)
    assert [ci.p for ci in reader.variables["ours"]] == [0.05, 0.05]
    assert "| 0.05 |" in said


def test_two_points_off_the_grid_are_shown_and_an_unsupported_constant_claims_nothing(read):
    said, folder = run_with(read(5), lattices="H", p_values="0.11,0.33", L=400, bound=0.8)
    assert all(row["lower"][:7] in said for row in rows(folder / "critical_curves.csv"))
    assert "| 0.3 |" not in said  # the triangular check follows L
    assert "three points" in said
    assert not any(word in said for word in ("no rows", "confidence", "straight line"))


def test_one_void_point_is_blamed_on_its_margin_and_the_controls_can_be_left_out(read):
    reader = read(5)
    said, _ = run_with(reader, lattices="H", p_values=0.3, L=400, ell=8, controls=False)
    assert "choose a larger `ell`" in said
    assert "nothing to compare" in said
    assert "turns this check off" in said
    assert "triangular" not in said


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"p_values": 0.5}, "1 at p_c"), ({"L": 8000, "max_minutes": 0.01}, "raise max_minutes")],
)
def test_a_wrong_parameter_is_one_sentence(parameters, message, read):
    reader = read(5)
    assert message in "".join(reader.restart_with(**parameters) + reader.run(reader.cells[3]))


@pytest.mark.parametrize(
    ("number", "name"), [(2, "partition"), (2, "event"), (5, "critical_curves")]
)
def test_a_figure_fits_one_column_without_its_caption(number, name, read, monkeypatch):
    figures = []
    reader = read(number)
    reader.restart_with(figure_width=3.4, captions=False)
    monkeypatch.setattr(
        reader.variables["job"], "save", lambda output, *_, **__: figures.append(output)
    )
    reader.run(next(cell for cell in reader.cells if f'"{name}"' in cell))
    figure = figures[0]
    display.render(figure, setting="")
    assert figure.get_figwidth() == 3.4
    assert figure.axes[0].get_gridspec().ncols == 1
    texts = [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]
    assert min(text.get_fontsize() for text in texts) >= 7
    assert all(legend.get_window_extent().width <= figure.bbox.width for legend in figure.legends)


@pytest.mark.parametrize("captions", [True, False])
def test_a_parameter_leaves_out_the_caption(captions, read):
    reader = read(2)
    reader.restart_with(captions=captions)
    reader.run(reader.cells[3])
    assert reader.variables["figure"].get_supxlabel() == (
        "$L$ = 32, $\\ell$ = 5" if captions else ""
    )
