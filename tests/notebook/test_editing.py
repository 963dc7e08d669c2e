"""The notebooks as a reader uses them: cells run again, and values changed."""

import shutil

import nbformat
import pytest
from helpers import DACNB, ROOT, cells, rows, run

pytestmark = pytest.mark.slow
NAMES = sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))


def execute(project, number, *flags, replace=(), again=False):
    """The executed code cells, without those of the parameters."""
    (path,) = project.glob(f"notebooks/0{number}_*")
    notebook = nbformat.read(path, 4)
    for old, new in replace:
        (cell,) = (
            cell for cell in notebook.cells if cell.cell_type == "code" and old in cell.source
        )
        cell.source = cell.source.replace(old, new)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    notebook.cells += map(nbformat.v4.new_code_cell, code[:0:-1] * again)
    notebook.metadata = {}  # as some editors leave it
    nbformat.write(notebook, path)
    shutil.copytree(ROOT / "samples", project / "samples")
    done = run(*DACNB, "figures", "tiny", "--only", number, *flags)
    assert done.returncode == 0, done.stderr
    (executed,) = project.glob(f"figures/*/{path.name}")
    return [cell for cell in cells(executed) if cell["cell_type"] == "code"][2:]


def shown(cell):
    """Without what must differ: a widget's identity, and the forecast of work that is now done."""
    data = [output.get("data", {}) for output in cell["outputs"]]
    text = "".join(line for output in cell["outputs"] for line in output.get("text", ()))
    kept = [each for each in data if each and not any("widget" in key for key in each)]
    return kept, [line for line in text.splitlines() if not line.startswith("Expected time")]


def prose(executed):
    return "".join(
        "".join(each.get("text/markdown", "")) for cell in executed for each in shown(cell)[0]
    )


@pytest.mark.parametrize("name", NAMES)
def test_every_cell_can_run_again_with_the_same_output(name, project):
    executed = execute(project, name[1], again=True)
    for first, second in zip(executed[: len(executed) // 2], executed[::-1], strict=False):
        assert first["source"] == second["source"]
        assert shown(first) == shown(second), "".join(first["source"])


def test_the_prose_of_the_first_notebook_follows_its_values(project):
    edits = (
        (
            "seed=seed), 0.5\n\njob.show(plots.step_by_step(tiny",
            "seed=seed), 1\n\njob.show(plots.step_by_step(tiny",
        ),
        ("0.25, (8, 32, 128, 512)", "0, (8, 64)"),
    )
    said = prose(execute(project, 1, replace=edits))
    assert "at r = 1, 50 sites are black" in said
    assert "r_c(0) \\approx 0.59" in said


def test_the_second_notebook_follows_its_rank_and_ends_without_an_escape(project):
    edits = (
        ("400, 1e-6", "200, 1e-6"),
        ("leaky_p = 0.3", "leaky_p = 0"),
        ("40, (40, 100, 250)", "3, (40,)"),
    )
    said = prose(execute(project, 2, replace=edits))
    assert "With n = 200" in said
    assert "n = 200, m = 194" in said
    assert "none of them escapes" in said


def test_a_row_without_room_is_explained(project):
    said = prose(execute(project, 4, "-p", "p_values", "0.499"))
    assert "choose a smaller p" in said
    assert "nothing to compare" in said


def test_two_points_off_the_grid_are_shown_and_an_unsupported_constant_claims_nothing(project):
    flags = (
        "-p",
        "lattices",
        "H",
        "-p",
        "p_values",
        "0.11,0.33",
        "-p",
        "L",
        "400",
        "-p",
        "bound",
        "0.8",
    )
    said = prose(execute(project, 5, *flags))
    (table,) = map(rows, project.glob("figures/*/critical_curves.csv"))
    assert all(row["lower"][:7] in said for row in table)
    assert "| 0.3 |" not in said  # the triangular check follows L
    assert "three points" in said
    assert not any(word in said for word in ("no rows", "confidence", "straight line"))


def test_the_last_notebook_follows_its_lattice_and_its_guess(project):
    edits = ('"square", [0.3, 0.45], 150', '"triangular", [0.1], 40'), ("11 / 9", "1")
    said = prose(execute(project, 9, replace=edits))
    assert "At 29% of" in said
    assert "touch at none of the faces" in said
    assert "errors above the guess of 1.000" in said
