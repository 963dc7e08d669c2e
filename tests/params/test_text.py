"""A user's text stays text, in every format that dacnb writes."""

import csv
import io
import shutil
import unicodedata
import warnings
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from helpers import assert_compiles
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from matplotlib.figure import Figure
from pylatexenc.latex2text import LatexNodes2Text

import dacnb
from dacnb import notebook, plots
from dacnb.notebook import labels
from dacnb.presentation import escape
from dacnb.reports.tables import in_full

AWKWARD = [
    *["[3,12,12]", "α-T3", "<b>x</b>", "*star*", "shell = 2 +- 1", r"$\foo$ net", "=1+1", "1. x"],
    *[
        "# x",
        "[a](b)",
        "a|b",
        "&amp;",
        "_x_",
        "2e+10",
        "1 ± 2",
        "Lieb\u2019s",
        "a--b",
        "\\",
        "格子",
    ],
]
PIECES = st.sampled_from([*AWKWARD, *"\\`*_{}[]()#+-.!$%&~^|<>\"'=@:, "])
NAMES = st.lists(PIECES | st.text(max_size=4), min_size=1, max_size=5).map("".join)
NAMES = NAMES.filter(lambda name: name.strip() and name.isprintable())


@pytest.fixture(scope="module")
def named():
    """An interval on a lattice that has a given name."""
    usual = dacnb.interval("square", 0, L=16, n=100)

    def rename(name):
        edges = [(0, 0, 1, 0), (0, 0, 0, 1)]
        return replace(usual, graph=dacnb.Lattice([(1, 0), (0, 1)], [(0, 0)], edges, name=name))

    return rename


def with_awkward_examples(test):
    for name in AWKWARD:
        test = example(name=name)(test)
    return test


class Page(HTMLParser):
    """Markdown as a browser shows it: its tags, and its pieces of text."""

    def __init__(self, markdown):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown))

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


@with_awkward_examples
@given(name=NAMES)
def test_a_name_is_text_in_markdown_plain_text_and_csv(named, name):
    ci = named(name)
    curve = dacnb.Curve([ci])
    captioned = notebook.Table([{"n": 1}], labels.caption([ci], note=""))
    shown = (each._repr_markdown_() for each in (ci, curve, captioned))
    for markdown in (*shown, notebook.describe(ci)):
        page = Page(markdown)
        assert ci.lattice in "".join(page.texts)
        assert page.tags <= {"p", "br", "span", "table", "thead", "tbody", "tr", "th", "td"}
    # MathJax finds a formula only within one piece of text.
    assert all(len(x) == 1 for x in Page(escape.markdown(name)).texts if "$" in x or "\\" in x)
    assert ci.lattice in repr(ci)
    assert ci.lattice in repr(curve)

    (row,) = csv.DictReader(io.StringIO(in_full(curve).csv()))
    assert row["lattice"] in (ci.lattice, f"'{ci.lattice}")
    if row["lattice"].startswith(tuple("=+-@")):
        float(row["lattice"])


@with_awkward_examples
@settings(max_examples=30)
@given(name=NAMES)
def test_a_name_is_text_in_a_plot(named, name):
    ci, figure = named(name), Figure((4, 1), dpi=50)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a font need not have every script
        title = figure.suptitle(plots.title(ci.graph))
        plots.layout.hang_caption(figure, labels.caption([ci], note=""))
        figure.draw_without_rendering()
    shown, is_formula = title._preprocess_math(title.get_text())
    assert (shown, is_formula) == (ci.graph.noun, False)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_a_table_with_any_name_in_ascii_or_greek_compiles(named, tmp_path):
    awkward = [name for name in AWKWARD if name != "格子"]
    names = [*awkward, *(f"a{chr(code)}" for code in (*range(32, 127), *range(0x3B1, 0x3CA)))]
    one_point = named("x"), replace(named("x"), L=32)  # its rows start with a bracket
    tables = [dacnb.Curve(one_point).to_latex()]
    tables += [dacnb.Curve([named(name)] * 2).to_latex(name) for name in awkward if "$" not in name]
    tables.append(notebook.Table({"lattice": name, "n": k} for k, name in enumerate(names)).latex())
    assert_compiles("".join(tables), tmp_path)


@pytest.mark.parametrize("text", ["10⁶", "½", "Z²", "x₁", "10⁻¹²", "α-é ą 格", "a--b", "3, 12, 12"])
def test_latex_loses_no_character_of_a_cell_or_of_a_name(text, named):
    def as_read(latex):
        """pylatexenc reads an index back with a sign before it, and Unicode has a plain form."""
        return unicodedata.normalize("NFKC", LatexNodes2Text().latex_to_text(latex))

    escaped = escape.latex(text)
    assert as_read(escaped).replace("^", "").replace("_", "").replace("-", "−") == (
        unicodedata.normalize("NFKC", text).replace("-", "−")
    )
    assert text.isascii() or escaped != unicodedata.normalize("NFKC", text)
    assert f"\n{escaped} & " in dacnb.Curve([named(text)]).to_latex()
