"""The shipped notebooks, run once from top to bottom, and once more where a path differs."""

import ast
import json
import os
import pickle
import symtable
from types import SimpleNamespace

import papermill
import pytest
from filelock import FileLock
from helpers import DACNB, ROOT, cells, make_project, outputs, rows, run
from matplotlib.text import Text
from PIL import Image

import dacnb
from dacnb.paper import studies
from dacnb.params import profiles
from dacnb.params.profiles import KEYS, Profile

NOTEBOOKS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
QUICK = "figures", "quick", "-p", "p_values", "0.2,0,0.1", "-p", "shipped", "true"
"""The quick profile, at six of its points and with the stored calibrations."""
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
def test_a_notebook_uses_each_of_its_parameters(path):
    _, *code = ("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == "code")
    nodes = list(ast.walk(ast.parse("\n".join(code))))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    read_by_the_job = {"name", "output_dir", "project", "captions"}
    if "runner" in used:
        read_by_the_job |= {"store", "shipped", "workers", "scheduler", "max_minutes"}
    assert set(papermill.inspect_notebook(str(path))) <= used | read_by_the_job


@each_notebook
def test_a_notebook_uses_the_name_of_a_parameter_for_nothing_else(path):
    """Or the job would take it for one, when all cells run again in the same kernel."""
    _, *code = ("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == "code")
    symbols = symtable.symtable("\n".join(code), path.name, "exec").get_symbols()
    assert not {symbol.get_name() for symbol in symbols if symbol.is_assigned()} & set(KEYS)


def test_the_quick_profile_covers_all_points_from_nothing():
    quick = Profile.of(profiles.read(ROOT / "params" / "quick.yml"))
    assert (len(studies.of_profile(quick)), quick.L, quick.n, quick.shipped) == (
        46,
        1000,
        153,
        False,
    )


@pytest.fixture(scope="module")
def quick(tmp_path_factory, worker_id):
    """One run, which the workers of xdist share."""
    base = tmp_path_factory.getbasetemp()
    scratch = (base if worker_id == "master" else base.parent) / "quick"
    with FileLock(scratch.with_suffix(".lock")):
        if not scratch.exists():
            scratch.mkdir()
            (scratch / "outcome").write_bytes(pickle.dumps(run_all(scratch)))
    return pickle.loads((scratch / "outcome").read_bytes())


def run_all(scratch):
    """All notebooks, among settings of the user's that must not matter."""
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
    done = run(*DACNB, *QUICK, cwd=project, env=os.environ | settings)
    assert done.returncode == 0, done.stderr
    folder = project / "figures" / "quick"
    return SimpleNamespace(project=project, folder=folder, before=before, said=done.stderr)


@pytest.mark.slow
class TestOneRunOfAll:
    def test_it_has_no_warning_and_leaves_no_bar(self, quick):
        assert "warning" not in quick.said.lower()
        for path in NOTEBOOKS:
            for output in outputs(quick.folder / path.name):
                assert output.get("name") != "stderr"
                assert "did you mean" not in str(output.get("text"))
                assert "%|" not in str(output.get("data", {}).get("text/plain"))

    def test_it_only_adds_figures_and_samples(self, quick):
        assert all(path.read_bytes() == data for path, data in quick.before.items())
        new = {path for path in quick.project.rglob("*") if path.is_file()} - set(quick.before)
        assert {path.relative_to(quick.project).parts[0] for path in new} == {"figures", "store"}

    def test_it_writes_the_same_files_as_are_committed_into_one_folder(self, quick):
        committed = {path.name for path in (ROOT / "figures").glob("[!.]*.*")} - {
            "explorer.html",
            "README.md",
        }
        written = {path.name for path in quick.folder.glob("[!.]*") if path.suffix != ".ipynb"}
        assert written == committed
        assert list(quick.folder.parent.glob("[!.]*")) == [quick.folder]
        assert not any(b"\r" in path.read_bytes() for path in quick.folder.glob("*.csv"))

    def test_its_table_is_what_the_library_gives(self, quick):
        row = rows(quick.folder / "critical_curves.csv")[-1]
        ci = dacnb.interval("hexagonal", 0.1, L=1000, n=153, risk=3e-4)
        assert (row["lattice"], row["p"], row["ell"]) == ("hexagonal", "0.1", str(ci.ell))
        assert 0 <= float(row["upper"]) - ci.upper < 1e-7
        assert 0 <= ci.lower - float(row["lower"]) < 1e-7

    def test_each_file_records_the_version_and_the_setting_of_its_own_data(self, quick):
        version = f"dacnb {dacnb.__version__}"
        for path in (
            *quick.folder.glob("*.pdf"),
            *quick.folder.glob("*.png"),
            *quick.folder.glob("*.gif"),
        ):
            assert version.encode() in path.read_bytes()
        record = json.loads((quick.folder / "parameters.json").read_text())
        assert record["dacnb"] == dacnb.__version__
        for path in quick.folder.glob("*.png"):
            setting = dict(record["files"][path.name])
            assert setting.pop("parameters")["name"] == "quick"
            assert json.loads(Image.open(path).info["Description"]) == setting

        curves, event, limit = (
            record["files"][f"{x}.pdf"] for x in ("critical_curves", "event", "limit")
        )
        assert (curves["L"], curves["seed"], curves["p_values"]) == (1000, 0, [0, 0.1, 0.2])
        assert (event["L"], event["seed"], event["lattices"]) == (32, 0, ["square"])
        assert (min(limit["L"]), limit["seed"], len(limit["lattices"])) == (50, 9, 4)
        assert record["files"]["parameter_table.csv"]["L"] == 1000

    def test_a_notebook_alone_and_without_those_settings_gives_the_same_bytes(self, quick, project):
        done = run(*DACNB, "figures", "quick", "--only", "6", cwd=project)
        assert done.returncode == 0, done.stderr
        for name in ("open_question.pdf", "open_question.png", "not_convex.csv"):
            alone = project / "figures" / "quick" / name
            assert alone.read_bytes() == (quick.folder / name).read_bytes()


@pytest.mark.slow
def test_the_papers_notebooks_run_on_another_lattice_in_one_column(project, command):
    """The paper has no point of it, and no theorem supports the constant."""
    changes = {"lattices": "kagome", "p_values": "0.11,0.5", "L": 200, "figure_width": 3.4}
    flags = [word for key in changes for word in ("-p", key, changes[key])]
    done = command("figures", "tiny", "--only", 3, "--only", 4, *flags)
    assert done.status == 0, done.err
    assert done.err.count("L = 200 is rounded up to 201") == 2
    folder = project / "figures" / "tiny"
    table = rows(folder / "parameter_table.csv")
    assert [(row["L"], row["s"].isdigit()) for row in table] == [("201", True), ("201", False)]
    assert Image.open(folder / "calibration.png").width == 3.4 * 200

    flags[flags.index("0.11,0.5")] = "0.11,0.11"
    (folder / "comparison.png").write_text("the figure of an earlier run")
    done = command("figures", "tiny", "--only", 5, *flags, "-p", "bound", 0.8, "-p", "controls", 0)
    assert done.status == 0, done.err
    shown = str(outputs(folder / "05_critical_curves.ipynb")[1:])
    assert "without a guarantee" in shown
    assert "with confidence" not in shown and "triangular" not in shown
    assert len(rows(folder / "critical_curves.csv")) == 1
    assert Image.open(folder / "comparison.png").width == 3.4 * 200


def test_a_narrow_figure_has_no_text_below_7_points(own_style):
    dacnb.plots.use_style()
    figure, axes = dacnb.plots.by_lattice(dacnb.load("published").by_lattice(), width=3.4)
    for lattice, ax in axes.items():
        dacnb.plots.critical_curve(ax, dacnb.load("published", lattice))
    dacnb.plots.legend_above(figure)
    figure.draw_without_rendering()
    texts = [text for text in figure.findobj(Text) if "_" in text.get_text()]
    assert min(text.get_fontsize() for text in texts) * 0.7 >= 7  # a subscript is so much smaller
    assert figure.axes[0].get_gridspec().ncols == 1
    assert figure.legends[0].get_window_extent().width <= figure.bbox.width


def test_a_band_that_would_take_months_is_refused_by_the_runner_of_a_notebook(project, own_style):
    runner = dacnb.notebook.Job({}).runner(store=None)
    with pytest.raises(dacnb.InputError, match="max_minutes"):
        dacnb.band("square", 0.1, 0.2, width=0.0005, store=runner)
