import ast
import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import papermill
import pytest
from helpers import DACNB, ROOT, cells, outputs, rows, run
from PIL import Image

import dacnb
from dacnb import InputError, notebook
from dacnb.errors import Interrupted
from dacnb.notebook import batch, parameters
from dacnb.notebook import outputs as folders
from dacnb.params import profiles
from dacnb.params.profiles import KEYS, Profile
from dacnb.samples import files, threads

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAPERMILL = [sys.executable, "-m", "papermill", "--no-progress-bar"]
TABLE = "notebooks/04_parameter_table.ipynb"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@each_notebook
def test_every_notebook_declares_the_paper_profile_with_help(path):
    declared = papermill.inspect_notebook(str(path))
    assert tuple(declared) == KEYS
    assert all(entry["help"] and entry["help"].isascii() for entry in declared.values())
    defaults = Profile.of(
        {key: ast.literal_eval(entry["default"]) for key, entry in declared.items()}
    )
    assert defaults == Profile() == Profile.of(profiles.read(ROOT / "params" / "paper.yml"))
    assert json.loads(path.read_text("utf-8"))["metadata"]["kernelspec"]["name"] == "python3"


def test_the_quick_profile_covers_all_points_from_nothing():
    quick = Profile.of(profiles.read(ROOT / "params" / "quick.yml"))
    assert (len(quick.points), quick.L, quick.n, quick.shipped) == (46, 1000, 153, False)


@pytest.mark.slow
def test_all_notebooks_run_on_a_tiny_profile(project, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "samples", project / "samples")
    stranger = tmp_path / "jupyter" / "kernels" / "python3"
    stranger.mkdir(parents=True)
    (stranger / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "x"}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("MPLBACKEND", "module://not_installed")
    (project / "matplotlibrc").write_text(
        "text.usetex: True\ntext.color: white\nsavefig.facecolor: black"
    )
    before = {path: path.read_bytes() for path in project.rglob("*") if path.is_file()}

    done = run(*DACNB, "figures", "tiny")
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr.lower()
    assert all(path.read_bytes() == data for path, data in before.items())
    new = (path for path in project.rglob("*") if path.is_file() and path not in before)
    changed = {path.relative_to(project).parts[0] for path in new}
    assert changed == {"figures", "store"}

    folder = project / "figures" / "tiny"
    for path in NOTEBOOKS:
        for output in outputs(folder / path.name):
            assert output.get("name") != "stderr"
            assert "%|" not in str(output.get("data", {}).get("text/plain"))
    expected = {
        f"{name}.{kind}"
        for name in (
            "critical_curves",
            "calibration",
            "open_question",
            "narrow_curves",
            "lattice_curves",
            "limit",
        )
        for kind in ("pdf", "png", "csv")
    }
    expected |= {"parameter_table.csv", "parameter_table.tex", "parameter_table.md", "crossing.gif"}
    assert expected | {"lattices.pdf", "partition.pdf", "event.pdf"} <= {
        p.name for p in folder.iterdir()
    }
    assert not list(folder.glob(".*"))
    assert not any(b"\r" in path.read_bytes() for path in folder.glob("*.csv"))

    row = rows(folder / "critical_curves.csv")[-1]
    ci = dacnb.interval("hexagonal", 0.2, L=64, n=40, eps=0.01, risk=1e-4, seed=10)
    assert (row["lattice"], row["p"], row["ell"]) == ("hexagonal", "0.2", str(ci.ell))
    assert 0 <= float(row["upper"]) - ci.upper < 1e-7
    assert 0 <= ci.lower - float(row["lower"]) < 1e-7

    first = {path: path.read_bytes() for path in folder.glob("critical_curves.*")}
    (project / "matplotlibrc").unlink()
    assert run(*DACNB, "figures", "tiny", "--only", "5").returncode == 0
    assert all(path.read_bytes() == data for path, data in first.items())

    version = f"dacnb {dacnb.__version__}"
    assert json.loads((folder / "parameters.json").read_text())["dacnb"] == dacnb.__version__
    assert all(version.encode() in path.read_bytes() for path in folder.glob("*.[pg][dni][fg]"))
    assert json.loads(Image.open(folder / "event.png").info["Description"])["L"] == 64


@pytest.mark.slow
def test_four_papermill_runs_at_once_do_not_disturb_each_other(project):
    overrides = [
        ["-p", "seed", "1", "-p", "shipped", "false"],
        ["-p", "p_values", "[0.1, 0.15]"],
        ["-p", "p_values", "0.05", "-p", "lattices", "T"],
        [],
    ]

    def one(k):
        path = "notebooks/05_critical_curves.ipynb"
        return run(*PAPERMILL, path, f"{k}.ipynb", "-f", "params/tiny.yml", *overrides[k])

    with ThreadPoolExecutor(4) as pool:
        for done in pool.map(one, range(4)):
            assert done.returncode == 0, done.stderr
            assert "unknown parameter" not in done.stderr
    tables = {
        path.parent.name: rows(path) for path in project.glob("figures/*/critical_curves.csv")
    }
    found = sorted((len(table), table[0]["seed"]) for table in tables.values())
    assert found == [(1, "10"), (4, "10"), (6, "1"), (6, "10")]
    assert (len(tables["tiny"]), tables["tiny"][0]["seed"]) == (6, "10")
    assert not any(o.get("name") == "stderr" for k in range(4) for o in outputs(f"{k}.ipynb"))


@pytest.mark.slow
def test_papermill_reads_and_writes_the_same_files_from_anywhere(project, tmp_path):
    result, store = project / "figures" / "tiny" / "parameter_table.csv", project / "store"
    tiny, stores = ["-f", project / "params" / "tiny.yml"], set()
    (tmp_path / "out").mkdir()
    for cwd, flags in (
        (project / "notebooks", []),
        (tmp_path / "out", ["--cwd", project / "notebooks"]),
        (tmp_path / "out", ["-p", "project", project]),
    ):
        shutil.copy(project / TABLE, cwd / "in.ipynb")
        done = run(*PAPERMILL, "in.ipynb", tmp_path / "out.ipynb", *tiny, *flags, cwd=cwd)
        assert done.returncode == 0, done.stderr
        assert len(rows(result)) == 6
        result.unlink()
        stores.add(tuple(sorted(store.rglob("*.csv"))))
    assert len(stores) == 1
    assert list(tmp_path.rglob("store")) == [store]


@pytest.mark.parametrize(
    ("path", "flags", "message"),
    [
        (TABLE, ["-p", "nn", "3"], "did you mean n?"),
        (TABLE, ["-p", "p_values", "0.5"], "1 at p_c"),
        ("notebooks/05_critical_curves.ipynb", ["-p", "max_minutes", "2"], "raise max_minutes"),
    ],
)
@pytest.mark.slow
def test_papermill_fails_on_bad_parameters(project, path, flags, message):
    done = run(*PAPERMILL, path, "out.ipynb", *flags)
    assert done.returncode == 1
    assert message in done.stderr
    assert not (project / "store").exists()


@pytest.mark.slow
def test_a_users_text_stays_text_in_a_notebook_and_a_path(project, command):
    name = "l'été {0} $x #1"
    done = command(
        "figures", "tiny", "--only", "parameter_table", "-p", "name", name, "--store", "a 'b' {c}"
    )
    assert done.status == 0, done.err
    assert (project / "a 'b' {c}" / "depths").is_dir()
    executed = cells(project / "figures" / name / "04_parameter_table.ipynb")
    (injected,) = (cell for cell in executed if "injected-parameters" in cell["metadata"]["tags"])
    assert ast.parse("".join(injected["source"])).body[0].value.value == name


def test_only_other_results_get_another_folder(project):
    def folder(**overrides):
        typed = profiles.read(project / "params" / "tiny.yml") | overrides
        return folders.folder(Profile.of(typed), project).name

    assert folder(seed=1) == folder(seed="1", workers=1) != folder(seed=2)
    assert folder() == folder(workers=1, store="elsewhere", eps=0.01) == "tiny"
    assert folder(name="new") == folder(name="new") == "new" != folder(name="new", seed=1)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    files.write(tmp_path / "table.csv", "old")
    with pytest.raises(KeyboardInterrupt), files.atomic(tmp_path / "table.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_shards_of_a_profile_add_up(project, command):
    notes = [command("figures", "tiny", "--shard", f"{i}/2").err for i in (1, 2)]
    assert "120 samples are missing" in notes[0]
    assert " 0 samples are missing" in notes[1]


def test_init_never_overwrites(tmp_path, command):
    assert command("init", tmp_path).status == 0
    (tmp_path / "params" / "quick.yml").write_text("mine")
    (tmp_path / "params" / "paper.yml").unlink()
    assert (tmp_path / "CITATION.cff").exists()
    assert "Copied 1 files" in command("init", tmp_path).out
    assert (tmp_path / "params" / "quick.yml").read_text() == "mine"


def test_a_notebook_that_lacks_a_newer_key_takes_its_default(project):
    older = {key: value for key, value in vars(Profile(L=64)).items() if key != "risk"}
    assert notebook.start(older).profile == Profile(L=64)


def test_an_edited_profile_sets_the_files_of_its_earlier_run_aside(project):
    def folder():
        return folders.folder(Profile.of(profiles.read(project / "params" / "tiny.yml")), project)

    (folder() / "comparison.pdf").write_text("old")
    assert (folder() / "comparison.pdf").exists()
    file, before = (
        project / "params" / "tiny.yml",
        Profile.of(profiles.read(project / "params" / "tiny.yml")),
    )
    file.write_text(file.read_text("utf-8").replace("0.2]", "0.21]"), "utf-8")
    assert [path.name for path in folder().iterdir()] == ["parameters.json"]
    assert (folders.folder(before, project) / "comparison.pdf").read_text() == "old"


def test_a_copy_of_a_notebook_runs_only_by_its_full_name(project):
    for suffix in ("-Copy1", " (1)", "_old"):
        shutil.copy(project / TABLE, project / TABLE.replace(".ipynb", f"{suffix}.ipynb"))
    assert batch.notebooks(project, ["4"]) == [project / TABLE]
    assert len(batch.notebooks(project)) == len(NOTEBOOKS)
    assert [path.stem for path in batch.notebooks(project, ["04_parameter_table-Copy1"])] == [
        "04_parameter_table-Copy1"
    ]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"parameters"', '"other"'), "no cell tagged"),
        (lambda text: text[:900], "no readable notebook"),
    ],
)
def test_a_damaged_notebook_is_refused_before_any_runs(damage, message, project, command):
    (project / TABLE).write_text(damage((project / TABLE).read_text("utf-8")), "utf-8")
    done = command("figures", "tiny")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "04_parameter_table.ipynb" in done.err
    assert message in done.err
    assert not (project / "figures").exists()


def test_only_real_overrides_are_checked_and_always():
    declared = "".join(cells(ROOT / TABLE)[1]["source"])

    def read(*run):
        return parameters.read(
            {"In": ["", *run, "job = notebook.start(globals())"], "L": 64, "risk": 9}
        )

    for mine in ("# Parameters for my plot\ncolour = 1", "# Parameters\ncolour = 1", "%time 1"):
        assert read(declared, "import dacnb", mine) == {"L": 64, "risk": 9}
    assert read(declared.replace("risk =", "# risk =")) == {"L": 64}
    for run_cells in (
        [f"# mine\n{declared}\nnn = 3"],
        [f"# mine\n{declared}", "# Parameters\nnn = 3", "# Parameters for my plot"],
    ):
        with pytest.raises(InputError, match="did you mean n"):
            read(*run_cells)
    with pytest.raises(InputError, match="no cell tagged"):
        read("# Parameters\nL = 64", declared)


def test_intervals_from_other_parameters_are_refused(project):
    setting = vars(Profile(L=64, n=153, p_values=(0.0, 0.1), lattices=("square",)))
    job = notebook.start(setting)
    curve = dacnb.curve("square", **job.arguments("square"))
    job.confirm(curve)
    for change in (
        {"L": 68},
        {"p_values": [0, 0.11]},
        {"p_values": [0]},
        {"eps": 0.1},
        {"ell": 15},
        {"bound": 0.85},
    ):
        with pytest.raises(InputError, match="from other parameters"):
            notebook.start(setting | change).confirm(curve)


def test_a_refusal_and_the_stop_button_are_one_sentence_in_a_notebook(tmp_path, monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(threads, "compute_all", press)
    for p, kind, words in (
        (0.7, InputError, "not below p_c"),
        (0, Interrupted, "samples are kept"),
    ):
        with pytest.raises(kind) as caught:
            dacnb.interval("square", p, store=tmp_path)
        (line,) = caught.value._render_traceback_()
        assert words in line
