import sys

import pytest

from dacnb.samples import progress


@pytest.fixture
def work(monkeypatch):
    """Work that takes 100 seconds on a made-up clock."""
    now = [1000.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])

    def steps():
        bar = progress.Progress()
        bar.expect("sampling", samples=100, effort=100)
        for _ in range(100):
            now[0] += 1
            bar.advance(1)
            bar.refresh()
            yield
        bar.close()

    return steps


def test_a_log_gets_a_line_now_and_then(work, capsys):
    list(work())
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err.count("\r")) == ("", 4, 0)
    assert "61/100 samples, 00:39 left" in err


def test_a_terminal_gets_one_line_that_ends_blank(work, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    list(work())
    err = capsys.readouterr().err
    assert "\n" not in err
    assert "50/100 samples, 00:50 left" in err
    assert err.split("\r")[-2].isspace()


def test_a_side_file_holds_the_latest_line(work, capsys, monkeypatch, tmp_path):
    monkeypatch.setenv(progress.SIDE_FILE, str(tmp_path / "side"))
    seen = [(tmp_path / "side").read_text() for _ in work()]
    assert "50/100 samples" in seen[49]
    assert (tmp_path / "side").read_text() == capsys.readouterr().err == ""


def test_a_notebook_gets_one_display_that_ends_empty(work, monkeypatch):
    shown = []

    class Handle:
        def update(self, data, **_):
            shown.append(data)
            return self

    monkeypatch.setattr(progress, "in_notebook", lambda: True)
    monkeypatch.setattr("IPython.display.display", Handle().update)
    list(work())
    assert "50/100 samples" in shown[49]["text/plain"]
    assert shown[-1] == {}
