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

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels side by side before the workers start, or each would compile them all."""
    program = "import sys; from dacnb.samples.compiling import load; [*map(load, sys.argv[1:])]"
    compilers = [
        subprocess.Popen([sys.executable, "-c", program, *kinds])
        for kinds in (["thresholds"], ["upper", "escapes", "depths"])
    ]
    compileall.compile_dir(ROOT / "dacnb", quiet=1)  # even where Python itself keeps no bytecode
    for compiler in compilers:
        compiler.wait()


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
