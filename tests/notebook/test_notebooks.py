"""The shipped notebooks, through one run of `dacnb figures` that all these tests read."""

import ast
import json
import os
import symtable
from types import SimpleNamespace

import papermill
import pytest
from helpers import DACNB, ROOT, cells, make_project, outputs, rows, run
from PIL import Image

import dacnb
from dacnb.params import profiles
from dacnb.params.profiles import KEYS, Profile

NOTEBOOKS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@each_notebook
def test_a_notebook_declares_parameters_with_a_type_a_meaning_and_the_papers_value(path):
    declared = papermill.inspect_notebook(str(path))
    for entry in declared.values():
        assert entry["inferred_type_name"] != "None"
        assert entry["help"]
        assert entry["help"].isascii()
    defaults = {key: ast.literal_eval(entry["default"]) for key, entry in declared.items()}
    paper = profiles.read(ROOT / "params" / "paper.yml")
    assert Profile.of(defaults) == Profile() == Profile.of(paper)
    assert json.loads(path.read_text("utf-8"))["metadata"]["kernelspec"]["name"] == "python3"


@each_notebook
def test_a_notebook_passes_each_of_its_parameters_in_view_and_asserts_nothing(path):
    _, *code = ("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == "code")
    nodes = list(ast.walk(ast.parse("\n".join(code))))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    read_by_the_job = {"name", "output_dir", "project", "captions"}
    assert set(papermill.inspect_notebook(str(path))) <= used | read_by_the_job
    assert not any(isinstance(node, ast.Assert) for node in nodes)


@each_notebook
def test_a_notebook_uses_the_name_of_a_parameter_for_nothing_else(path):
    _, *code = ("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == "code")
    symbols = symtable.symtable("\n".join(code), path.name, "exec").get_symbols()
    assert not {symbol.get_name() for symbol in symbols if symbol.is_assigned()} & set(KEYS)


def test_the_quick_profile_covers_all_points_from_nothing():
    quick = Profile.of(profiles.read(ROOT / "params" / "quick.yml"))
    assert (len(quick.points), quick.L, quick.n, quick.shipped) == (46, 1000, 153, False)


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    """All notebooks, among settings of the user's that must not matter."""
    scratch = tmp_path_factory.mktemp("tiny")
    project = make_project(scratch)
    stranger = scratch / "jupyter" / "kernels" / "python3"
    stranger.mkdir(parents=True)
    (stranger / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "x"}')
    startup = scratch / "ipython" / "profile_default"
    startup.mkdir(parents=True)
    (startup / "ipython_kernel_config.py").write_text(
        'c.InlineBackend.rc = {"figure.facecolor": "black", "figure.dpi": 50}'
    )
    (project / "matplotlibrc").write_text(
        "text.usetex: True\ntext.color: white\nsavefig.facecolor: black"
    )
    settings = {
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "IPYTHONDIR": str(scratch / "ipython"),
        "MPLBACKEND": "pgf",
    }
    before = {path: path.read_bytes() for path in project.rglob("*") if path.is_file()}
    done = run(*DACNB, "figures", "tiny", cwd=project, env=os.environ | settings)
    assert done.returncode == 0, done.stderr
    folder = project / "figures" / "tiny"
    return SimpleNamespace(project=project, folder=folder, before=before, said=done.stderr)


@pytest.mark.slow
class TestOneRunOfAll:
    def test_it_has_no_warning_and_leaves_no_bar(self, tiny):
        assert "warning" not in tiny.said.lower()
        for path in NOTEBOOKS:
            for output in outputs(tiny.folder / path.name):
                assert output.get("name") != "stderr"
                assert "did you mean" not in str(output.get("text"))
                assert "%|" not in str(output.get("data", {}).get("text/plain"))

    def test_it_only_adds_figures_and_samples(self, tiny):
        assert all(path.read_bytes() == data for path, data in tiny.before.items())
        new = {path for path in tiny.project.rglob("*") if path.is_file()} - set(tiny.before)
        assert {path.relative_to(tiny.project).parts[0] for path in new} == {"figures", "store"}

    def test_it_writes_the_same_files_as_are_committed_into_one_folder(self, tiny):
        committed = {path.name for path in (ROOT / "figures").glob("[!.]*.*")} - {
            "explorer.html",
            "README.md",
        }
        written = {path.name for path in tiny.folder.glob("[!.]*") if path.suffix != ".ipynb"}
        assert written == committed
        assert list(tiny.folder.parent.glob("[!.]*")) == [tiny.folder]
        assert not any(b"\r" in path.read_bytes() for path in tiny.folder.glob("*.csv"))

    def test_its_table_is_what_the_library_gives(self, tiny):
        row = rows(tiny.folder / "critical_curves.csv")[-1]
        ci = dacnb.interval("hexagonal", 0.2, L=64, n=40, eps=0.01, risk=1e-4, seed=10)
        assert (row["lattice"], row["p"], row["ell"]) == ("hexagonal", "0.2", str(ci.ell))
        assert 0 <= float(row["upper"]) - ci.upper < 1e-7
        assert 0 <= ci.lower - float(row["lower"]) < 1e-7

    def test_each_file_records_the_version_and_the_setting_of_its_own_data(self, tiny):
        version = f"dacnb {dacnb.__version__}"
        for path in (
            *tiny.folder.glob("*.pdf"),
            *tiny.folder.glob("*.png"),
            *tiny.folder.glob("*.gif"),
        ):
            assert version.encode() in path.read_bytes()
        record = json.loads((tiny.folder / "parameters.json").read_text())
        assert record["dacnb"] == dacnb.__version__
        for path in tiny.folder.glob("*.png"):
            setting = dict(record["files"][path.name])
            assert setting.pop("parameters")["name"] == "tiny"
            assert json.loads(Image.open(path).info["Description"]) == setting

        curves, event, limit = (
            record["files"][f"{x}.pdf"] for x in ("critical_curves", "event", "limit")
        )
        assert (curves["L"], curves["seed"], curves["p_values"]) == (64, 10, [0, 0.1, 0.2])
        assert (event["L"], event["seed"], event["lattices"]) == (32, 10, ["square"])
        assert (min(limit["L"]), limit["seed"], len(limit["lattices"])) == (50, 9, 4)
        assert record["files"]["parameter_table.csv"]["L"] == 64

    def test_a_notebook_alone_and_without_those_settings_gives_the_same_bytes(self, tiny):
        rc = tiny.project / "matplotlibrc"
        rc.unlink()
        done = run(*DACNB, "figures", "tiny", "--only", "5", cwd=tiny.project)
        rc.write_bytes(tiny.before[rc])
        assert done.returncode == 0, done.stderr
        assert not (tiny.folder / "kept").exists()
