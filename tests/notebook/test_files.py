"""Saved tables and figures are what pandas and matplotlib would write."""

import io
import shutil
import time
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import assert_compiles, entries, rows, run
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from PIL import Image

import dacnb
from dacnb import InputError
from dacnb.notebook import Job, Table
from dacnb.presentation import frames

EXPONENTS = pd.DataFrame(
    {r"$\gamma$": [1.9223053722204617, 0.0025399999999999867], "50% & a_b": [-1.5, 2.5e-7]},
    index=pd.Index(["[x]", "$5 or $6"], name="case #"),
)
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")


@pytest.fixture
def job(tmp_path, own_style):
    yield Job({"output_dir": tmp_path, "density": np.float64(0.2)}, own=["density"])
    plt.close("all")


def saved(job, output, name, **options):
    job.save(output, name, **options)
    return (job.folder / name).read_bytes().decode(errors="replace")


@pytest.mark.parametrize(
    "index",
    [
        [32, 64],
        [1, 0],
        [0.0, 1.0],
        pd.RangeIndex(2, name="k"),
        pd.date_range("2026-01-01", periods=2),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2)]),
    ],
)
def test_a_csv_file_is_that_of_pandas(index, job):
    columns = {"x": np.float32([0.1, 0.2]), "n": pd.array([1, None]), "any": [162, None]}
    frame = pd.DataFrame(columns, index=index).astype({"any": object}).assign(text=["a, b", None])
    assert saved(job, frame, "table.csv") == frame.to_csv(lineterminator="\n")


@given(st.lists(st.integers(-2, 4), min_size=1, max_size=4))
def test_only_an_index_that_counts_the_rows_is_dropped(index):
    frame = pd.DataFrame({"x": 0.5}, index=index)
    columns = 1 if index == list(range(len(index))) else 2
    assert len(pd.read_csv(io.StringIO(frames.csv(frame))).columns) == columns
    assert len(frames.columns(frame)) == columns


def test_a_latex_table_has_few_digits_its_formulas_and_its_note(job):
    text = saved(job, EXPONENTS, "table.tex", note=r"Fits of $\gamma$, to 5%")
    assert r"\caption{Fits of $\gamma$, to 5\%}" in text
    assert [line for line in text.splitlines() if " & " in line] == [
        r"case \# & $\gamma$ & 50\% \& a\_b \\",
        r"{}[x] & 1.92231 & $-1.5$ \\",
        r"\$5 or \$6 & 0.00254 & $2.5 \times 10^{-7}$ \\",
    ]


@needs_latex
def test_latex_tables_of_any_shape_compile(job):
    wide = EXPONENTS.groupby(level=0).agg(["min", "max"])
    awkward = pd.DataFrame([["*\n[", "$α = 5%$", np.nan, np.inf]], columns=["a", "a", None, 3])
    tables = EXPONENTS, wide, wide.T, awkward, EXPONENTS[:0], pd.DataFrame(), pd.Series(range(120))
    texts = [saved(job, table, "table.tex", of={"L": 8}, note="#1") for table in tables]
    assert_compiles("".join(texts), job.folder)


def test_a_styler_is_refused_with_the_way_to_write_it(job):
    with pytest.raises(InputError, match=r"Styler.*job\.file"):
        job.save(EXPONENTS.style, "table.tex")


@needs_latex
def test_a_latex_table_keeps_powers_and_fractions(job):
    text = saved(job, pd.DataFrame([["10⁶", "½", "Z²"]]), "table.tex")
    assert r"10\ensuremath{^6} & {\textonehalf} & Z{\texttwosuperior} \\" in text
    assert_compiles(text, job.folder)


@pytest.mark.parametrize("name", ["ends.tex", "ends.md", "ends.svg"])
def test_a_confidence_is_printed_only_on_ends_that_we_rounded_outward(name, job):
    curve = dacnb.load("paper", "square")[:2]
    users = a_figure() if name.endswith("svg") else curve.to_pandas()[["p", "lower", "upper"]]
    text = saved(job, users, name, of=curve)
    assert ("seed 2013" in text, "confidence" in text) == (True, False)
    assert "confidence" in saved(job, curve, "ours.tex")


def test_the_options_of_pandas_change_no_table(job):
    tables = dacnb.load("paper", "square")[:2], EXPONENTS
    usual = [saved(job, table, "table.tex") for table in tables]
    with pd.option_context(
        "styler.format.escape", "latex", "styler.latex.environment", "longtable"
    ):
        assert [saved(job, table, "table.tex") for table in tables] == usual


@pytest.mark.parametrize("kind", [pd.DataFrame, Table])
@pytest.mark.parametrize("space", ["\t", " ", "\n"])
def test_a_formula_behind_a_space_stays_text_in_a_spreadsheet(kind, space, job):
    job.save(kind([{"x": f"{space}=1+1"}]), "table.csv")
    assert rows(job.folder / "table.csv") == [{"x": f"'{space}=1+1"}]


@pytest.mark.parametrize("kind", [pd.DataFrame, Table])
def test_text_stays_text_in_headers_cells_and_captions(kind, job):
    table = kind([{"=HYPERLINK(1)": "two\nlines", "<i>": "@a|b $x<|y|$"}])
    assert saved(job, table, "table.csv") == """'=HYPERLINK(1),<i>\n"two\nlines",'@a|b $x<|y|$\n"""
    page = MarkdownIt().enable("table").render(saved(job, table, "table.md", note="<b>x</b>"))
    for shown in ("&lt;i&gt;", "two<br>lines", r"@a|b $x\lt \vert y\vert $", "&lt;b&gt;x&lt;/b"):
        assert shown in page


def test_what_cannot_be_saved_is_refused_before_any_file_is_written(job):
    for arguments in ((EXPONENTS, "a.doc"), ([1], "a"), (EXPONENTS,), (EXPONENTS, 3)):
        with pytest.raises(InputError):
            job.save(*arguments)
    assert not list(job.folder.iterdir())


def a_figure():
    figure, ax = plt.subplots(figsize=(3, 2))
    figure.colorbar(ax.imshow(np.eye(2)))
    return figure


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("curve", {"curve.pdf": b"%PDF", "curve.png": b"\x89PNG"}),
        ("p0.1", {"p0.1.pdf": b"%PDF", "p0.1.png": b"\x89PNG"}),
        ("curve.eps", {"curve.eps": b"%!PS"}),
        (Path("curve.SVG"), {"curve.SVG": b"<?xm"}),
        (Path("more/curve.jpg"), {"curve.jpg": b"\xff\xd8\xff\xe0"}),
    ],
)
def test_a_suffix_that_matplotlib_knows_gives_that_format(name, files, job):
    job.save(a_figure(), name)
    written = (path for path in job.folder.rglob("[!.]*.*") if path.suffix != ".json")
    assert {path.name: path.read_bytes()[:4] for path in written} == files


def test_the_same_figure_has_the_same_bytes_a_second_later(job):
    for pause in (1.1, 0):
        job.save(a_figure(), "a", "a.eps", "a.ps", "a.svg", "a.svgz", "a.tiff", of={"L": 8})
        time.sleep(pause)
    assert not (job.folder / "kept").exists()


@pytest.mark.parametrize("layout", ["tight_layout", "draw_without_rendering"])
def test_a_figure_keeps_its_layout_and_labels_and_a_caption_hangs_below(layout, job):
    plt.rcParams["savefig.dpi"] = "figure"
    figure = a_figure()
    figure.supxlabel("density")
    getattr(figure, layout)()
    figure.savefig(job.folder / "own.png")
    job.save(figure, "plain.png")
    job.save(figure, "captioned.png", of={"L": 32})

    own, plain, captioned = (
        np.array(Image.open(job.folder / f"{name}.png")) for name in ("own", "plain", "captioned")
    )
    assert np.array_equal(plain, own)
    assert captioned[len(own) :].min() < 200
    assert "$L$ = 32" in (drawing := saved(job, figure, "a.svg", of={"L": 32}))
    assert "density" in drawing
    assert [text.get_text() for text in figure.texts] == ["density"]


def test_a_legend_beside_the_axes_is_in_the_file(job):
    figure, ax = plt.subplots(figsize=(3, 2))
    ax.plot([0, 1], color="red", label="a line")
    ax.legend(loc="upper left", bbox_to_anchor=(1.4, 1))
    job.save(figure, "a.png")
    beyond_the_figure = np.array(Image.open(job.folder / "a.png").convert("RGB"))[:, 3 * 200 :]
    assert (beyond_the_figure == (255, 0, 0)).all(axis=2).any()
    assert (beyond_the_figure[:, -1] == 255).all()


def test_an_empty_figure_is_refused_and_replaces_nothing(job):
    before = saved(job, a_figure(), "a.svg")
    with pytest.raises(InputError, match="empty"):
        job.save(plt.gcf(), "a.svg")
    assert (job.folder / "a.svg").read_bytes().decode() == before


def test_one_figure_with_a_colour_bar_and_a_layout_is_saved_twice_as_the_same(job):
    figure, axes = plt.subplots(1, 2, layout="constrained")
    figure.colorbar(axes[0].imshow(np.eye(2)))
    axes[1].xaxis.set_major_formatter(lambda x, _: f"{x:.0%}")
    for _ in range(2):
        job.save(figure, "a", of={"L": 8})
    assert not (job.folder / "kept").exists()


def test_a_note_that_matplotlib_cannot_set_is_named_in_one_line(job):
    with pytest.raises(InputError, match=r"note.*\\le 0\.3") as refusal:
        job.save(a_figure(), "a", note=r"$p \le 0.3$")
    assert "\n" not in str(refusal.value)


def test_any_library_writes_through_job_file(job):
    with job.file("mine.tex", of={"L": 8}) as path:
        EXPONENTS.to_latex(path, label="tab:mine", caption=r"From \cite{bbt}.")
    with job.file("arrays") as path:
        np.savez(path, x=np.arange(3))
    assert r"\label{tab:mine}" in (job.folder / "mine.tex").read_text()
    assert np.load(job.folder / "arrays.npz")["x"].tolist() == [0, 1, 2]
    assert [entry.get("L") for entry in entries(job.folder).values()] == [None, 8]


@needs_latex
def test_a_pgf_file_takes_its_images_along(job):
    if run("kpsewhich", "underscore.sty").returncode:
        pytest.skip("matplotlib needs LaTeX's package underscore")
    plt.rcParams["pgf.texsystem"] = "pdflatex"
    plt.rcParams["pgf.rcfonts"] = False
    with job.file("mine.pgf", of={"L": 8}) as path:
        a_figure().savefig(path)
    assert list(entries(job.folder)) == ["mine-img0.png", "mine-img1.png", "mine.pgf"]
    assert "{mine-img0.png}" in (job.folder / "mine.pgf").read_text()


def test_a_block_that_fails_or_writes_nothing_changes_nothing(job):
    with pytest.raises(ZeroDivisionError), job.file("a.txt") as path:
        path.write_text(str(path.write_text("half") / 0))
    with pytest.raises(InputError, match="one file at least"), job.file("a.txt"):
        pass
    assert not list(job.folder.iterdir())


def test_a_parameter_leaves_out_the_caption(job):
    quiet = Job({"output_dir": job.folder, "captions": False})
    assert "$L$ = 32" not in saved(quiet, a_figure(), "a.svg", of={"L": 32})


def test_a_band_needs_no_transparency_and_hides_nothing(job, caplog):
    figure, ax = plt.subplots()
    dacnb.load("published", "square").plot(ax, color="blue")
    strip = dacnb.Strip(0, 0.5, lower=0.5, upper=0.6, games=())
    setting = {"eps": 1e-6, "bound": 0.8639, "seed": 0, "risk": 1e-3}
    dacnb.Band(graph=dacnb.lattice("square"), strips=(strip,), **setting).plot(ax, color="blue")
    job.save(figure, "band.eps")
    (shading,) = ax.patches
    assert shading.get_facecolor() == pytest.approx((0.6, 0.6, 1, 1))
    assert shading.zorder < min(bars.zorder for bars in ax.collections)
    assert "transparency" not in caplog.text
