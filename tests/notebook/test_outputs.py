"""A save loses nothing: not to another run, a kill, a full disk, or a disk without locks."""

import errno
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from helpers import entries, wait_until
from hypothesis import given, settings
from hypothesis import strategies as st

from dacnb.errors import Refusal
from dacnb.notebook import Job, outputs

pytestmark = pytest.mark.usefixtures("own_style")
SAVING_FOR_EVER = """
import itertools, pathlib, sys
from dacnb.notebook import outputs
for k in itertools.count():
    outputs.write(pathlib.Path(sys.argv[1], "a.csv"), b"%08d" % k * 20_000, {"k": k})
"""


def contents(folder):
    return {path.read_bytes() for path in folder.rglob("*.csv")}


@pytest.fixture
def without_locks(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)


def test_a_save_that_changes_a_file_keeps_the_old_one_with_its_entry(tmp_path, capsys):
    for step in (1, 2, 2):
        job = Job({"output_dir": tmp_path, "step": step}, own=["step"])
        job.save(pd.DataFrame({"x": [step]}), "table")
    (kept,) = (f"kept/{path.name}" for path in tmp_path.glob("kept/*"))
    endings = [line.partition("table.csv.")[2] for line in capsys.readouterr().out.splitlines()]
    assert endings == ["", f" What was there before is kept as {kept}.", ""]
    assert (tmp_path / kept).read_text() == "x\n1\n"
    steps = {name: entry["parameters"]["step"] for name, entry in entries(tmp_path).items()}
    assert steps == {kept: 1, "table.csv": 2}


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(["a.csv", "b.csv"]), st.integers(0, 3)), min_size=1))
def test_after_any_saves_every_version_is_there_under_its_own_entry(tmp_path_factory, saves):
    folder = tmp_path_factory.mktemp("saves")
    for name, k in saves:
        outputs.write(folder / name, f"{name} {k}".encode(), {"text": f"{name} {k}"})
    assert contents(folder) == {f"{name} {k}".encode() for name, k in saves}
    assert all((folder / name).read_text() == x["text"] for name, x in entries(folder).items())


def test_runs_side_by_side_lose_no_file_and_no_entry(tmp_path, without_locks):
    def save(k):
        outputs.write(tmp_path / "a.csv", b"%d" % k, {"k": k})

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(save, range(40)))
    found = {x["k"]: (tmp_path / name).read_text() for name, x in entries(tmp_path).items()}
    assert found == {k: str(k) for k in range(40)}


def test_a_killed_run_does_not_block_the_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "_LONGEST_SAVE_SECONDS", 0.1)
    (tmp_path / ".saving").touch()
    outputs.write(tmp_path / "a.csv", b"new")
    assert contents(tmp_path) == {b"new"}


@pytest.mark.slow
def test_a_kill_during_a_loop_of_saves_leaves_whole_files_under_true_entries(tmp_path):
    with subprocess.Popen([sys.executable, "-c", SAVING_FOR_EVER, tmp_path]) as process:
        wait_until((tmp_path / "kept").exists)
        time.sleep(0.1)
        process.kill()
    found = contents(tmp_path)
    assert found == {b"%08d" % k * 20_000 for k in range(len(found))}

    outputs.write(tmp_path / "b.csv", b"later")
    for name, entry in entries(tmp_path).items():
        assert int((tmp_path / name).read_bytes()[:8]) == entry["k"]


@pytest.mark.parametrize("failing", [b"new", b"{"], ids=["the file", "the record"])
def test_a_full_disk_changes_nothing(failing, tmp_path, monkeypatch):
    outputs.write(tmp_path / "a.csv", b"old", {"k": 1})
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def fill(path, data, write=Path.write_bytes):
        if data.startswith(failing):
            write(path, data[:1])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(Refusal, match="No space left"):
        outputs.write(tmp_path / "a.csv", b"new", {"k": 2})
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("record", ["my notes", "[1]", '{"files": 3}'])
def test_a_parameters_json_of_the_users_is_kept(record, tmp_path):
    (tmp_path / "parameters.json").write_text(record)
    (kept,) = outputs.write(tmp_path / "a.csv", b"new", {})
    assert ((tmp_path / kept).read_text(), entries(tmp_path)) == (record, {"a.csv": {}})


def test_a_folder_of_version_1_3_is_used_as_it_is(tmp_path):
    files = {"a.csv": {"L": 64}, "b.csv": {"L": 32}}
    record = {"dacnb": "1.3.0", "profile": "c5287e84", "L": 8000, "files": files, "sha256": {}}
    (tmp_path / "parameters.json").write_text(json.dumps(record))
    for name in files:
        (tmp_path / name).write_text("same")
    (kept,) = outputs.write(tmp_path / "a.csv", b"same", {"L": 64})
    assert (json.loads((tmp_path / kept).read_text()), entries(tmp_path)) == (record, files)
