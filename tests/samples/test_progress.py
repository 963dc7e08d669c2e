import sys
import warnings

import pytest

import dacnb
from dacnb import status
from dacnb.errors import Interrupted
from dacnb.lattices.annealing import Annealing
from dacnb.samples import progress, records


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
    monkeypatch.setenv(status.SIDE_FILE, str(tmp_path / "side"))
    seen = [(tmp_path / "side").read_text() for _ in work()]
    assert "50/100 samples" in seen[49]
    assert (tmp_path / "side").read_text() == capsys.readouterr().err == ""


def test_a_notebook_gets_one_display_that_ends_empty(work, monkeypatch):
    shown = []

    class Handle:
        def update(self, data, **_):
            shown.append(data)
            return self

    monkeypatch.setattr(status, "in_notebook", lambda: True)
    monkeypatch.setattr("IPython.display.display", Handle().update)
    list(work())
    assert "50/100 samples" in shown[49]["text/plain"]
    assert shown[-1] == {}


def test_a_total_is_shown_only_if_it_agrees_with_the_bar(monkeypatch):
    lines = []
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(status.Line, "show", lambda _, text: lines.append(text))
    bar = progress.Progress()
    bar.expect("sampling", samples=200, effort=1000)
    bar.advance(effort=180, samples=100)
    bar._last_shown = 0
    bar.refresh()
    assert " 18%" in lines[0]
    assert "| 100 samples done" in lines[0]


@pytest.mark.parametrize(
    ("owner", "step", "call", "line"),
    [
        (records, "read", lambda: dacnb.load("narrow"), "reading the study narrow: point 1 of 46"),
        (
            Annealing,
            "anneal",
            lambda: dacnb.Lattice([(3, 0), (0, 3)], [(0, 0), (1.5, 0), (0, 1.5)]).period,
            "searching for a drawing of the lattice: round",
        ),
    ],
)
def test_work_without_samples_shows_a_line_and_stops_with_one(owner, step, call, line, monkeypatch):
    def press(*_, **__):
        raise KeyboardInterrupt

    lines = []
    monkeypatch.setattr(status, "QUIET_SECONDS", 0)
    monkeypatch.setattr(status.Line, "show", lambda _, text: lines.append(text))
    monkeypatch.setattr(owner, step, press)
    with pytest.raises(Interrupted, match="stopped while"):
        call()
    assert (lines[0].startswith(line), lines[-1]) == (True, "")


def test_a_warning_in_a_notebook_is_its_sentence_alone(monkeypatch, capsys):
    monkeypatch.setattr(status, "in_notebook", lambda: True)
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        status.show_warnings_as_sentences()
        dacnb.configuration("kagome", 0, L=4)
    out, err = capsys.readouterr()
    assert (out.startswith("Warning: L = 4 is rounded up"), out.count("\n"), err) == (True, 1, "")
