"""Saved tables and figures are what pandas and matplotlib would write."""

import io
import shutil
import time
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import assert_compiles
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
    assert frames.markdown(frame).splitlines()[0].count("|") == columns + 1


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


def test_a_styler_writes_its_own_latex(job):
    styler = EXPONENTS.style.format(precision=2).format_index(escape="latex-math", axis=1)
    assert saved(job, styler, "table.tex") == styler.to_latex()
    assert saved(job, styler, "table.tex", note="5%") == styler.to_latex(caption=r"5\%")
    assert saved(job, styler, "table.csv") == saved(job, EXPONENTS, "plain.csv")


@pytest.mark.parametrize("kind", [pd.DataFrame, Table])
def test_text_stays_text_in_headers_cells_and_captions(kind, job):
    table = kind([{"=HYPERLINK(1)": "two\nlines", "<i>": "@a|b $x<|y|$"}])
    assert saved(job, table, "table.csv") == """'=HYPERLINK(1),<i>\n"two\nlines",'@a|b $x<|y|$\n"""
    page = MarkdownIt().enable("table").render(saved(job, table, "table.md", note="<b>x</b>"))
    for shown in ("&lt;i&gt;", "two<br>lines", r"@a|b $x\lt \vert y\vert $", "&lt;b&gt;x&lt;/b"):
        assert shown in page


def test_what_cannot_be_saved_is_refused_before_any_file_is_written(job):
    for arguments in ((EXPONENTS, "a.csv", "a.doc"), ([1], "a"), (EXPONENTS,), (EXPONENTS, 3)):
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
