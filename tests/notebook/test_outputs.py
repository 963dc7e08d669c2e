"""A save loses nothing: not to another run, a kill, a full disk, or a disk without locks."""

import contextlib
import errno
import itertools
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from helpers import entries
from hypothesis import given, settings
from hypothesis import strategies as st

from dacnb.errors import Refusal
from dacnb.notebook import Job, outputs

pytestmark = pytest.mark.usefixtures("own_style")
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and links")
STOPPING_IN_A_SAVE = """
import errno, fcntl, os, pathlib, signal, sys
from dacnb.notebook import outputs
scratch, folder, has_locks = sys.argv[1:]
def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")
def stop(*arguments, replace=pathlib.Path.replace):
    pathlib.Path.replace = replace
    print(flush=True)
    os.kill(os.getpid(), signal.SIGSTOP)
    replace(*arguments)
if has_locks == "False":
    fcntl.flock = refuse
pathlib.Path.replace = stop
outputs.place(pathlib.Path(scratch), pathlib.Path(folder), {"text": "paused"})
"""


def save(path, text):
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, path.name).write_text(text)
        outputs.place(Path(scratch), path.parent, {"text": text})


def assert_entries_are_true(folder):
    assert all((folder / name).read_text() == x["text"] for name, x in entries(folder).items())


def state(folder):
    paths = folder, *folder.rglob("*")
    return {x: (x.lstat().st_ino, x.lstat().st_mtime_ns, x.lstat().st_mode) for x in paths}


def contents(folder):
    return {path.read_text() for path in folder.rglob("*.csv")}


@pytest.fixture(params=[None, errno.ENOLCK, errno.ENOSYS], ids=["locks", "ENOLCK", "ENOSYS"])
def has_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, "No locks available")

    if request.param:
        monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    return not request.param


def test_a_save_that_changes_a_file_keeps_the_old_one_with_its_entry(tmp_path, capsys):
    for step in (1, 2, 2):
        job = Job({"output_dir": tmp_path, "step": step}, own=["step"])
        job.save(pd.DataFrame({"x": [step]}), "table")
    (kept,) = (f"kept/{path.name}" for path in tmp_path.glob("kept/*"))
    assert capsys.readouterr().err.count(kept) == 1
    assert (tmp_path / kept).read_text() == "x\n1\n"
    steps = {name: entry["parameters"]["step"] for name, entry in entries(tmp_path).items()}
    assert steps == {kept: 1, "table.csv": 2}


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(["a.csv", "b.csv"]), st.integers(0, 3)), min_size=1))
def test_after_any_saves_every_version_is_there_under_its_own_entry(tmp_path_factory, saves):
    folder = tmp_path_factory.mktemp("saves")
    for name, k in saves:
        save(folder / name, f"{name} {k}")
    assert contents(folder) == {f"{name} {k}" for name, k in saves}
    assert len(entries(folder)) >= len(set(saves))
    assert_entries_are_true(folder)


def test_runs_side_by_side_lose_no_file_and_no_entry(tmp_path, has_locks):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: save(tmp_path / "a.csv", str(k)), range(24)))
    assert {entry["text"] for entry in entries(tmp_path).values()} == set(map(str, range(24)))
    assert_entries_are_true(tmp_path)


@on_posix
@pytest.mark.slow
@pytest.mark.parametrize("has_locks", [None, errno.ENOLCK], indirect=True)
@pytest.mark.parametrize("ending", ["SIGCONT", "SIGKILL"])
def test_a_save_waits_for_a_paused_one_however_long_but_not_for_a_killed_one(
    ending, has_locks, tmp_path
):
    scratch, folder = tmp_path / "scratch", tmp_path / "out"
    scratch.mkdir()
    (scratch / "a.csv").write_text("paused")
    save(folder / "a.csv", "first")
    program = sys.executable, "-c", STOPPING_IN_A_SAVE, scratch, folder, str(has_locks)
    with ThreadPoolExecutor(1) as pool, subprocess.Popen(program, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        for marker in folder.glob(".saving*"):
            os.utime(marker, (0, 0))  # as if it had paused for years
        waiting = pool.submit(save, folder / "a.csv", "last")
        time.sleep(1.5)
        has_waited = not waiting.done()
        other.send_signal(getattr(signal, ending))
    waiting.result()
    assert has_waited
    assert contents(folder) == {"first", "last"} | ({"paused"} if ending == "SIGCONT" else set())
    assert_entries_are_true(folder)


def test_whenever_a_save_stops_the_file_is_whole_and_every_entry_is_true(tmp_path, monkeypatch):
    seen = []

    def replace_and_look(draft, target, replace=Path.replace):
        replace(draft, target)
        seen.append((tmp_path / "a.csv").read_text())
        assert "old" in contents(tmp_path)
        assert_entries_are_true(tmp_path)

    save(tmp_path / "a.csv", "old")
    monkeypatch.setattr(Path, "replace", replace_and_look)
    save(tmp_path / "a.csv", "new")
    assert seen == ["old", "old", "new", "new"]


@pytest.mark.parametrize("failing", range(4))
def test_a_disk_that_fills_at_any_draft_changes_no_file(failing, tmp_path, monkeypatch):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    @contextlib.contextmanager
    def filling(path, atomic=outputs.atomic, drafts=itertools.count()):  # noqa: B008
        with atomic(path) as draft:
            draft.write_text("a part")
            if next(drafts) == failing:
                raise OSError(errno.ENOSPC, "No space left on device")
            yield draft

    save(tmp_path / "a.csv", "old")
    before = files()
    monkeypatch.setattr(outputs, "atomic", filling)
    with pytest.raises(Refusal, match="No space left"):
        save(tmp_path / "a.csv", "new")
    assert files() == before


def test_a_folder_that_cannot_be_written_is_refused_before_any_lock(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    monkeypatch.setattr(outputs, "_lock", None)
    with pytest.raises(Refusal, match=r"a\.csv: Permission denied"):
        save(tmp_path / "a.csv", "new")


@on_posix
def test_a_link_still_leads_to_the_output_and_the_same_save_touches_nothing(tmp_path):
    target, link = tmp_path / "article" / "table.csv", tmp_path / "out" / "a.csv"
    for path in (target, link):
        path.parent.mkdir()
    target.write_text("old")
    link.symlink_to("../article/table.csv")
    save(link, "new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    assert contents(link.parent / "kept") == {"old"}

    before = state(tmp_path)
    save(link, "new")
    assert state(tmp_path) == before


def test_an_edited_file_in_kept_is_not_lost(tmp_path):
    for text in ("one", "two"):
        save(tmp_path / "a.csv", text)
    next(tmp_path.glob("kept/*")).write_text("my edit")
    for text in ("one", "two"):
        save(tmp_path / "a.csv", text)
    assert contents(tmp_path / "kept") == {"my edit", "one", "two"}


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: "my note",
        lambda text: '{"files": "my note"}',
        lambda text: text.replace('"files"', '"remark": "my note",\n "files"'),
        lambda text: text.replace('"text"', '"remark": "my note", "text"'),
    ],
)
def test_a_note_in_parameters_json_is_kept(edit, tmp_path):
    save(tmp_path / "a.csv", "same")
    record = tmp_path / "parameters.json"
    record.write_text(edited := edit(record.read_text()))
    for name in ("a.csv", "b.csv", "c.csv"):
        save(tmp_path / name, "same")
    assert [path.read_text() for path in tmp_path.glob("kept/*")] == [edited]


def test_the_entries_of_an_earlier_release_are_carried_on(tmp_path):
    files = {"a.csv": {"text": "one"}, "gone.csv": {"text": "two"}}
    (tmp_path / "parameters.json").write_text(json.dumps({"dacnb": "1.4.0", "files": files}))
    (tmp_path / "a.csv").write_text("one")
    save(tmp_path / "b.csv", "three")
    assert entries(tmp_path) == {"a.csv": {"text": "one"}, "b.csv": {"text": "three"}}
