"""`dacnb verify` fails on what it cannot read, and passes over what results pass over."""

import errno
import json
import os
import shutil
import sys

import pytest

import dacnb


@pytest.fixture
def store(tmp_path):
    for p in (0.11, 0.12):
        dacnb.estimate("square", p, L=16, n=10, store=tmp_path)
    return tmp_path


def test_a_folder_that_cannot_be_read_is_named(store, command, monkeypatch):
    closed = next(store.glob("*/square_p0.12_*"))

    def scandir(path, usual=os.scandir):  # permissions would not stop root
        if os.fspath(path) == str(closed):
            raise PermissionError(errno.EACCES, "Permission denied", str(closed))
        return usual(path)

    monkeypatch.setattr(os, "scandir", scandir)
    done = command("verify", store, "--all")
    assert (done.status, done.out, str(closed) in done.err) == (1, "", True)


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_link_to_a_disk_that_is_gone_is_named(store, command):
    (store / "thresholds").symlink_to("unmounted")
    done = command("verify", store, "--all")
    assert (done.status, "thresholds: the link leads nowhere" in done.err) == (1, True)


def test_stray_files_and_folders_have_no_effect(store, command):
    clean = command("verify", store, "--all")
    (store / "designs" / "my_notes.json").write_text("to do")
    run = next(store.glob("*/square_p0.12_*"))
    shutil.copytree(run, f"{run} copy")
    done = command("verify", store, "--all")
    assert (done.status, done.out) == (0, clean.out)


def test_a_design_of_a_later_format_is_named_as_such(store, command):
    next(store.glob("designs/*")).write_text(json.dumps({"format": 2}))
    assert "format 2 is newer than this dacnb" in command("verify", store).err
