"""Every recipe of the manual runs."""

import re

import matplotlib.pyplot as plt
import pytest
from helpers import ROOT

TEXT = (ROOT / "docs" / "recipes.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^## (.*?)\n.*?```python\n(.*?)```", TEXT, re.MULTILINE | re.DOTALL))


@pytest.mark.slow
@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_runs_and_prints_or_writes_something(title, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(RECIPES[title], {})
    plt.close("all")
    assert capsys.readouterr().out or list(tmp_path.glob("*.pdf"))
    assert len(RECIPES) == TEXT.count("\n## ")
