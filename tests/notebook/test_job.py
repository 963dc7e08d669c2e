"""What a notebook's job reads, where it writes, and what it records."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import entries, rows

import dacnb
from dacnb import InputError
from dacnb.errors import Interrupted
from dacnb.notebook import Job
from dacnb.params import profiles
from dacnb.samples import workers

pytestmark = pytest.mark.usefixtures("own_style")
FRAME = pd.DataFrame({"x": [1, 2]})


def test_the_job_reads_its_parameters_once(project, capsys):
    variables = {"name": "mine", "seed": "7", "n": 40, "steps": [0.1], "colour": "red"}
    job = Job(variables, own=["steps"])
    assert variables["seed"] == 7

    variables |= {"name": "hexagonal", "n": np.arange(3.0)}  # as a loop and `ax.hist` leave them
    variables["steps"].append(0.2)
    job.save(FRAME, "table")
    assert capsys.readouterr().out == "Saved figures/mine/table.csv.\n"
    parameters = {"name": "mine", "seed": 7, "n": 40, "steps": [0.1]}
    record = json.loads((job.folder / "parameters.json").read_text())
    assert record["dacnb"] == dacnb.__version__
    assert record["files"] == {"table.csv": {"parameters": parameters}}


def test_nothing_but_the_name_and_output_dir_decides_the_folder(project):
    for changes in ({}, {"seed": 1}, {"L": 32, "workers": 1}):
        assert Job({"name": "tiny"} | changes).folder == project / "figures" / "tiny"
    assert Job({"name": "tiny", "output_dir": 0.1}).folder == project / "0.1"
    assert not (project / "figures").exists()


def test_with_an_output_dir_there_need_be_no_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variables in ({}, {"name": str(tmp_path)}):
        with pytest.raises(InputError, match="output_dir"):
            Job(variables)
    for typed in ("a/b", str(tmp_path / "c")):
        Job({"output_dir": typed}).save(FRAME, "table")
        assert (tmp_path / typed / "table.csv").exists()


def test_own_parameters_may_have_any_name_and_any_value(project):
    own = {"files": ["a"], "sha256": np.float64(0.2), "profile": {(1, 2): np.arange(2)}}
    job = Job(dict(own), own=list(own))
    job.save(FRAME, "first")
    job.save(FRAME, "second")
    recorded = {"parameters": {"files": ["a"], "sha256": 0.2, "profile": {"(1, 2)": [0, 1]}}}
    assert entries(job.folder) == {"first.csv": recorded, "second.csv": recorded}


def test_two_runs_that_differ_only_in_a_random_generator_both_survive(project):
    for seed in (1, 2):
        job = Job({"rng": np.random.default_rng(seed)}, own=["rng"])
        job.save(pd.Series(np.random.default_rng(seed).random(1), name="x"), "draw")
    found = {float(rows(path)[0]["x"]) for path in job.folder.rglob("*.csv")}
    assert found == {np.random.default_rng(seed).random() for seed in (1, 2)}
    assert entries(job.folder)["draw.csv"] == {"parameters": {"rng": "Generator(PCG64)"}}


def test_an_entry_has_the_setting_of_the_results_however_they_are_held(project):
    job = Job({"L": 100})
    runs = {size: dacnb.crossings("square", 0.1, L=size, n=10) for size in (8, 16)}
    job.save(FRAME, "by_size", of=runs)
    job.save(FRAME, "mixed", of={"runs": runs, "step": 0.5})
    found = entries(job.folder)
    assert (found["by_size.csv"]["L"], found["by_size.csv"]["parameters"]) == ([8, 16], {"L": 100})
    assert (found["mixed.csv"]["L"], found["mixed.csv"]["step"]) == ([8, 16], 0.5)


@pytest.mark.parametrize(
    "own",
    [{"sizes": [64, 32, 32]}, {"a": {"x": 1}}, {"lattice": "my graph", "L": "huge", "p": None}],
)
def test_a_users_values_are_recorded_as_given(own, project):
    job = Job({})
    job.save(FRAME, "table.tex", of=own)
    assert entries(job.folder)["table.tex"] == own | {"parameters": {}}


def test_the_record_of_a_lattice_of_ones_own_makes_it_again(project):
    mine = dacnb.Lattice([(1, 0), (0.5, 3**0.5 / 2)], [(0, 0), (0.5, 0), (0.25, 3**0.5 / 4)])
    job = Job({"lattices": [mine]})
    job.save(FRAME, "table", of=dacnb.configuration(mine, 0.1, L=6))
    entry = entries(job.folder)["table.csv"]
    for (recorded,) in (entry["lattices"], entry["parameters"]["lattices"]):
        assert (dacnb.lattice(recorded), dacnb.lattice(recorded).key) == (mine, mine.key)


def test_the_runner_has_the_notebooks_parameters_unless_it_is_given_others(project, monkeypatch):
    monkeypatch.chdir(project / "notebooks")
    job = Job({"store": "mine", "workers": 1})
    assert (job.runner().store.folder, job.runner().workers) == (project / "mine", 1)
    assert (job.runner(None).store.folder, job.runner(workers=2).workers) == (None, 2)


def test_own_keys_of_a_profile_have_the_values_that_papermill_gives_them(tmp_path):
    from papermill.iorw import read_yaml_file

    file = tmp_path / "mine.yml"
    file.write_text('log_axis: no\ncutoff: null\nstyle: {lw: 2}\ntag: "1.10"\nday: 2026-01-02\n')
    own = profiles.read(file)
    del own["name"]
    assert own == read_yaml_file(str(file))
    assert list(own.values()) == [False, None, {"lw": 2}, "1.10", "2026-01-02"]


def test_a_refusal_and_the_stop_button_are_one_sentence_in_a_notebook(tmp_path, monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(workers, "finished", press)
    for p, kind, words in (
        (0.7, InputError, "not below p_c"),
        (0, Interrupted, "samples are kept"),
    ):
        with pytest.raises(kind) as caught:
            dacnb.interval("square", p, store=tmp_path)
        (line,) = caught.value._render_traceback_()
        assert words in line
