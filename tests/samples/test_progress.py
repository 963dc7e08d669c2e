import sys
import warnings

import pytest

import dacnb
from dacnb import status
from dacnb.errors import Interrupted
from dacnb.lattices.annealing import Annealing
from dacnb.samples import records


@pytest.fixture
def work(monkeypatch):
    """Work that takes 100 seconds on a made-up clock."""
    now = [1000.0]
    monkeypatch.setattr(status.time, "monotonic", lambda: now[0])
    monkeypatch.setattr("tqdm.std.time", lambda: now[0])

    def steps():
        with status.progress("sampling", total=100) as bar:
            for _ in range(100):
                now[0] += 1
                bar.update()

    return steps


def test_a_log_gets_a_line_now_and_then(work, capsys):
    work()
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err.count("\r")) == ("", 4, 0)
    assert "sampling  61%|############2       | 00:39 left" in err


def test_a_terminal_gets_one_line_that_ends_blank(work, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    work()
    err = capsys.readouterr().err
    assert "\n" not in err
    assert "00:50 left" in err
    assert err.split("\r")[-2].isspace()


def test_a_notebook_gets_one_display_that_ends_empty(work, monkeypatch):
    shown = []

    class Handle:
        def update(self, data, **_):
            shown.append(data)
            return self

    monkeypatch.setattr(status, "in_notebook", lambda: True)
    monkeypatch.setattr("IPython.display.display", Handle().update)
    work()
    assert "00:50 left" in shown[49]["text/plain"]
    assert shown[-1] == {}


@pytest.mark.parametrize(
    ("owner", "step", "call", "task"),
    [
        (records, "read", lambda: dacnb.load("narrow"), "reading the study narrow"),
        (
            Annealing,
            "anneal",
            lambda: dacnb.Lattice([(3, 0), (0, 3)], [(0, 0), (1.5, 0), (0, 1.5)]).period,
            "searching for a drawing of the lattice",
        ),
    ],
)
def test_work_without_samples_shows_a_line_and_stops_with_one(
    owner, step, call, task, monkeypatch, capsys
):
    def press(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(status, "QUIET_SECONDS", 0)
    monkeypatch.setattr(owner, step, press)
    with pytest.raises(Interrupted, match=f"stopped while {task}"):
        call()
    assert capsys.readouterr().err.startswith(task)


def test_a_warning_in_a_notebook_is_its_sentence_alone(monkeypatch, capsys):
    shown = []
    monkeypatch.setattr(status, "in_notebook", lambda: True)
    monkeypatch.setattr("IPython.display.display", lambda data, **_: shown.extend(data.values()))
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        status.show_warnings_as_sentences()
        dacnb.configuration("kagome", 0, L=4)
    (text,) = shown
    assert text.startswith("Warning: L = 4 is rounded up")
    assert ("\n" in text, capsys.readouterr().err) == (False, "")


def test_rounding_never_takes_a_bar_beyond_its_end(monkeypatch):
    """tqdm would warn of that."""
    bars = []
    monkeypatch.setattr(status.tqdm, "__exit__", lambda bar, *_: bars.append(bar))
    for L in range(20, 40):
        dacnb.crossings("square", 0.1, L=L, n=50)
    assert [bar.total - bar.n for bar in bars if bar.desc == "sampling"] == [0] * 20
