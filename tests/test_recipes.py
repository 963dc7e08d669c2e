"""Every program in the manual runs, and prints what stands below it."""

import re
import textwrap

import matplotlib.pyplot as plt
import pytest
from helpers import ROOT

TEXT = "".join(
    (ROOT / "docs" / page).read_text("utf-8") for page in ("recipes.md", "comparison.md")
)
SECTION = r"^## ([^\n]*)\n.*?```python\n(.*?)```\n(?:\n((?:    [^\n]*\n)+))?"
PROGRAMS = {title: rest for title, *rest in re.findall(SECTION, TEXT, re.MULTILINE | re.DOTALL)}


@pytest.mark.slow
@pytest.mark.parametrize("title", PROGRAMS)
def test_a_program_runs_and_prints_or_writes_something(title, tmp_path, monkeypatch, capsys):
    program, expected = PROGRAMS[title]
    monkeypatch.chdir(tmp_path)
    exec(program, {})
    plt.close("all")
    printed = capsys.readouterr().out
    assert printed or list(tmp_path.glob("*.pdf"))
    assert not expected or printed == textwrap.dedent(expected)
    assert len(PROGRAMS) == TEXT.count("\n## ")
