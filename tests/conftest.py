import compileall
import shutil
import subprocess
import sys
from types import SimpleNamespace

import matplotlib
import pytest
from helpers import ROOT, make_project
from hypothesis import settings

from dacnb import cli
from dacnb.samples import resources, runner, workers

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels side by side before the workers start, or each would compile them all."""
    program = "from dacnb.kernels.compiling import *; side_by_side(uncompiled(PARTS))"
    with subprocess.Popen([sys.executable, "-c", program]):
        compileall.compile_dir(ROOT / "dacnb", quiet=1)  # even where Python keeps no bytecode


@pytest.fixture
def own_style():
    """A job sets matplotlib's style, which must not reach other tests."""
    with matplotlib.rc_context():
        yield


@pytest.fixture
def nothing_computed(monkeypatch):
    monkeypatch.setattr(workers, "finished", None)


@pytest.fixture
def bars(monkeypatch):
    """The progress bars that samples get. Every forecast is said, however short."""
    opened, progress = [], runner.progress

    def watched(task, total=None):
        opened.append(task)
        return progress(task, total)

    monkeypatch.setattr(runner, "progress", watched)
    monkeypatch.setattr(resources, "WORTH_SAYING_SECONDS", 0)
    return opened


@pytest.fixture
def command(capsys):
    """The command line, in this process."""

    def call(*arguments):
        status = cli.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return call


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The working directory is a project without samples."""
    root = make_project(tmp_path)
    monkeypatch.chdir(root)
    return root


@pytest.fixture
def small_project(project):
    """Its only notebook has three cells, which is enough to test how notebooks are run."""
    shutil.rmtree(project / "notebooks")
    (project / "notebooks").mkdir()
    shutil.copy(ROOT / "tests" / "notebook" / "01_small.ipynb", project / "notebooks")
    return project
