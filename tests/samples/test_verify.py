"""`dacnb verify` fails on what it cannot read, and passes over what results pass over."""

import errno
import json
import os
import re
import shutil
import sys

import pytest

import dacnb
from dacnb.samples import kinds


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


@pytest.fixture
def study(project, command):
    """A study of 40 samples, in a store that has others too."""
    plan = "lattice: square\neps: 1e-2\nseed: 3\npoints: [{p: 0.1, L: 32, ell: 9, n: 40}]"
    (project / "plans" / "mine.yml").write_text(plan)
    assert command("study", "mine").status == 0
    dacnb.crossings("square", 0.2, L=16, n=7, store=project / "samples")


@pytest.mark.parametrize("flags", [(), ("--independent",)])
def test_a_study_is_checked_alone_and_says_first_how_long_it_will_take(study, command, flags):
    done = command("verify", "--study", "mine", "--all", *flags)
    assert (done.status, re.findall(r"\d+", done.out)) == (0, ["40", "40"])
    assert "Expected time" in done.err


def test_a_wrong_sample_of_a_study_is_found(study, command, monkeypatch):
    monkeypatch.setattr(kinds, "compute", lambda *_: (1, 1, 1, 1, 0))
    done = command("verify", "--study", "mine", "--count", 3)
    assert (done.status, "3 of 3 samples differ" in done.err) == (1, True)


def test_an_unknown_study_is_refused_with_the_nearest_name(project, command):
    done = command("verify", "--study", "not_concav")
    assert (done.status, "not_concave" in done.err) == (2, True)
