import shutil
from itertools import product

import matplotlib as mpl
import numpy as np
import pytest
from helpers import ROOT, rows, run
from matplotlib.figure import Figure

import dacnb
from dacnb import InputError, memory
from dacnb.box import Box
from dacnb.samples import runner, workers


@pytest.mark.parametrize("setting", [{"L": 64, "n": 153}, {"width": 0.1}])
def test_a_curve_is_its_intervals_under_one_forecast_and_one_bar(setting, bars, capsys):
    curve = dacnb.curve("Z2", [0.1, 0.03], **setting, seed=4)
    assert (bars.count("sampling"), capsys.readouterr().err.count("Expected time")) == (1, 1)
    assert list(curve) == [dacnb.interval("square", p, **setting, seed=4) for p in (0.1, 0.03)]
    assert curve[:1] + curve[1:] == curve != curve[:1]


def test_printed_margins_give_the_papers_run(nothing_computed):
    curve = dacnb.curve("H", L=8000, ell="printed", seed=2013)
    assert curve == dacnb.load("paper", "hexagonal")
    table = [
        row
        for row in rows(ROOT / "figures" / "critical_curves.csv")
        if row["lattice"] == "hexagonal"
    ]
    frame = curve.to_pandas()
    assert list(frame)[:6] == ["lattice", "p", "lower", "upper", "estimate", "stderr"]
    assert frame.upper.tolist() == pytest.approx([float(row["upper"]) for row in table], abs=1e-7)


def test_the_published_curve_is_as_printed_with_the_level_that_its_rank_gives(nothing_computed):
    first = dacnb.load("Published", "Z2")[0]
    assert (first.lower, first.upper, first.estimate, first.eps) == (0.59146, 0.594, 0.59271, 2e-5)
    assert "as published" in repr(first)
    assert "[0.59146, 0.59400]" in repr(first)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dacnb.load("publshed", "square"), "did you mean published?"),
        *(
            (lambda name=name: dacnb.load(name, "kagome"), "no kagome lattice")
            for name in ("published", "paper", "narrow")
        ),
        (lambda: dacnb.load("narrow").at("H", 0.31), "the nearest is 0.3"),
        (lambda: dacnb.load("published").at("kagome", 0), "it has square and hexagonal"),
        (lambda: dacnb.load("published").to_latex(columns=["uper"]), "no column 'uper'"),
        (lambda: dacnb.load("published").to_latex(label="a}b"), "cannot be referred to"),
        (lambda: dacnb.Curve([]).guarantee, "an empty curve"),
        (lambda: dacnb.crossings("square", 1, L=8), "nothing to simulate"),
        (lambda: dacnb.curve("square", [0.1, 0.6]), "not below p_c"),
        (lambda: dacnb.configuration("square", 0.1, L=10**6), "memory cannot hold"),
    ],
)
def test_refusals(call, message, nothing_computed):
    with pytest.raises(InputError, match=message):
        call()


def test_plot_draws_the_ends_on_the_users_axes_and_changes_no_setting():
    before, ax, curve = dict(mpl.rcParams), Figure().subplots(), dacnb.load("paper", "square")
    ax.set_ylabel("mine")
    assert curve.plot(ax=ax, color="grey", label="theirs") is ax
    (bars,) = ax.collections
    assert np.allclose(
        [each[:, 1] for each in bars.get_segments()], [(ci.lower, ci.upper) for ci in curve]
    )
    assert mpl.colors.same_color(bars.get_color()[0], "grey")
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_legend_handles_labels()[1]) == (
        "$p$",
        "mine",
        ["theirs"],
    )
    assert dict(mpl.rcParams) == before


@pytest.mark.parametrize(("lattice", "index"), list(product(["square", "H", "ruby"], [0, 9])))
def test_a_configuration_is_the_sample_that_thresholds_sees(lattice, index):
    sample = dacnb.configuration(lattice, 0.3, L=24, index=index, seed=5)
    assert sample.thresholds(Box(24, 5)) == dacnb.thresholds(
        lattice, 0.3, L=24, ell=5, index=index, seed=5
    )
    assert (
        sample.clusters.shape == sample.black(0.5).shape == sample.positions.shape[:2] == (24, 48)
    )
    lengths = np.linalg.norm(np.diff(sample.positions.reshape(-1, 2)[sample.edges], axis=1), axis=2)
    assert set(lengths.round(6).flat) - {0} == {1}
    assert sample._repr_png_().startswith(b"\x89PNG")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_every_table_fits_an_a4_article(tmp_path):
    both = dacnb.load("paper", "square") + dacnb.load("published", "H")
    odd = dacnb.Lattice([(1, 0), (0, 1)], [(0, 0)], name="50% of a_b & $c")
    curves = both + both, dacnb.load("narrow", "square"), dacnb.curve(odd, 0, L=32)
    committed = [path.read_text("utf-8") for path in sorted(ROOT.glob("figures/*.tex"))]
    assert len(committed) >= 3
    tables = committed + [curve.to_latex() for curve in curves]
    tables.append(both.to_latex("100% of $r_c$ & more", "tab:mine", ["r_c(p)", "source", "p"]))
    body = "\\clearpage\n".join(tables) + r"See \ref{tab:mine}."
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[a4paper]{{article}}\begin{{document}}{body}\end{{document}}", "utf-8"
    )
    done = run("pdflatex", "-interaction=nonstopmode", "a.tex", cwd=tmp_path, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "too large" not in done.stdout
    assert "tab:mine" in (tmp_path / "a.aux").read_text("utf-8")


def test_a_table_has_the_columns_and_the_caption_that_were_asked_for():
    table = dacnb.load("paper", "square")[:2].to_latex("Mine.", columns=["upper", "L"])
    assert "upper & $L$ \\\\" in table
    assert r"\caption{Mine.}" in table
    assert table.startswith("% Intervals")  # the confidence level is kept, as a comment


def test_joined_curves_show_the_source_of_each_row():
    both = dacnb.load("published", "square")[:1] + dacnb.load("paper", "square")[:1]
    *_, theirs, ours, caption = repr(both).splitlines()
    assert ("published" in theirs, "seed 2013" in ours, "seed" in caption) == (True, True, False)


@pytest.mark.parametrize("p", [0.3, 0.5, 0.9])
def test_crossings_are_the_plain_thresholds_at_any_p_without_a_warning(p, recwarn):
    levels = dacnb.crossings("square", p, L=12, n=5, seed=3).to_pandas()
    assert list(levels) == ["a", "b", "c", "d"]
    for index, row in enumerate(levels.to_numpy()):
        box = dacnb.configuration("square", p, L=12, index=index, seed=3)
        assert tuple(row * 2**32) == box.thresholds(Box(12, 1))[:4]
    assert not recwarn


def test_a_point_without_room_is_refused_before_the_others_are_begun(monkeypatch):
    densities, finished = set(), workers.finished

    def watched(pool, batches):
        densities.update(batch.run.p for batch in batches)
        return finished(pool, batches)

    monkeypatch.setattr(workers, "finished", watched)
    with pytest.raises(InputError, match="or leave out this p"):
        dacnb.curve("square", [0.011, 0.111, 0.471], L=200)
    assert densities == {0.471}


def test_more_samples_than_memory_holds_are_refused_at_once(monkeypatch, nothing_computed):
    monkeypatch.setattr(memory, "free", lambda: 2**31)
    with pytest.raises(InputError, match=r"memory cannot hold 3000\d+ samples"):
        dacnb.curve("square", np.arange(30) / 1000, L=8, ell=2, n=10**6)


def test_crossings_above_p_c_are_never_shown_as_r_c():
    with pytest.raises(InputError, match="tell nothing of it"):
        dacnb.Curve([dacnb.crossings("square", 0.7, L=8, n=10)])


def test_workers_and_a_scheduler_count_beside_a_runner():
    given = runner.Runner(workers=3, scheduler="tcp://one")
    assert runner.Runner.of(given, 1, "tcp://two") == runner.Runner(given.store, 1, "tcp://two")
    with pytest.raises(dacnb.ClusterError, match="cannot reach"):
        dacnb.interval("square", 0, L=16, store=runner.Runner(), scheduler="nonsense://x")
