import shutil
from types import SimpleNamespace

import matplotlib
import pytest
from helpers import ROOT, TINY
from hypothesis import settings

from dacnb import cli

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
    """The working directory is a project without samples, in a folder with an awkward name."""
    root = tmp_path / "thèse {2026} & co"
    for folder in ("notebooks", "params", "plans"):
        shutil.copytree(ROOT / folder, root / folder)
    (root / "params" / "tiny.yml").write_text(TINY, encoding="utf-8")
    monkeypatch.chdir(root)
    return root
