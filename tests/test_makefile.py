"""How make sets up its environment. A script stands in for Python, so that nothing is installed."""

import shutil
import sys

import pytest
from helpers import ROOT, run

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("make"), reason="needs make and a POSIX shell"
)
STAND_IN = """#!/bin/sh
echo "{name} $*" >> log
case "$2" in
    venv) rm -rf "$4"; mkdir -p "$4/bin"; cp "$0" "$4/bin/python" ;;
    pip) exit {status} ;;
esac
"""


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "a checkout"
    folder.mkdir()
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    for name, status in (("good", 0), ("bad", 1)):
        (folder / name).write_text(STAND_IN.format(name=name, status=status))
        (folder / name).chmod(0o755)
    return folder


def make(folder, *settings):
    """What `make figures` runs."""
    (folder / "log").write_text("")
    run("make", "figures", *settings, cwd=folder)
    return (folder / "log").read_text()


def test_an_environment_is_set_up_once_and_again_in_a_copy(checkout, tmp_path):
    assert "venv --clear .venv\n" in make(checkout, "PYTHON=./good")
    assert make(checkout, "PYTHON=./good") == "good -m dacnb figures quick\n"
    copy = shutil.copytree(checkout, tmp_path / "its copy")
    assert "venv --clear .venv\n" in make(copy, "PYTHON=./good")


def test_an_environment_of_the_users_is_left_alone(checkout):
    (checkout / ".venv" / "bin").mkdir(parents=True)
    shutil.copy(checkout / "good", checkout / ".venv" / "bin" / "python")
    for settings in (["PYTHON=./good"], ["PYTHON=./good", "BIN=.venv/bin"]):
        assert make(checkout, *settings).endswith("good -m dacnb figures quick\n")
        assert [path.name for path in (checkout / ".venv").rglob("*")] == ["bin", "python"]


def test_an_environment_that_could_not_be_filled_is_set_up_again(checkout):
    assert "dacnb figures" not in make(checkout, "PYTHON=./bad")
    assert make(checkout, "PYTHON=./good").endswith("good -m dacnb figures quick\n")
