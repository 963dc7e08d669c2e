"""The programs of the manual give values that are known from elsewhere."""

import re
import textwrap
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import ROOT

import dacnb

pytestmark = pytest.mark.slow
SECTION = r"^## ([^\n]*)\n(?:(?!\n## ).)*?```python\n(.*?)```\n(?:\n((?:    [^\n]*\n)+))?"
WELDED = "union-jack"
"""A triangulation, so r_c is 1/2 at every p. Half of its sites have 4 neighbours, and half 8."""


def programs(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    found = {title: rest for title, *rest in re.findall(SECTION, text, re.MULTILINE | re.DOTALL)}
    assert len(found) == text.count("```python")
    return found


RECIPES, COMPARISONS = programs("recipes.md"), programs("comparison.md")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["square", WELDED])
def lattice(request):
    return request.param


def follow(title, lattice="square"):
    """Run a recipe on a lattice. The result has its variables."""
    program, _ = RECIPES[title]
    if lattice == WELDED:  # its boxes are large, so twice the width saves most of the time
        program = program.replace("width=0.1,", "width=0.2,").replace("width=0.04", "width=0.08")
    variables = {}
    with plt.rc_context():
        exec(program.replace('"square"', f'"{lattice}"', 1), variables)
    plt.close("all")
    return SimpleNamespace(**variables)


def agrees(lower, upper, lattice, p):
    """With the theorem on triangulations, or with the published interval."""
    if lattice == WELDED:
        return lower < 0.5 < upper < lower + 0.21
    published = dacnb.load("published").at(lattice, p)
    return lower < published.lower < published.upper < upper < lower + 0.11


def test_every_recipe_has_a_test():
    source = Path(__file__).read_text("utf-8")
    assert set(re.findall(r'follow\("(.*?)"', source)) == set(RECIPES)


def test_the_article(lattice):
    curve = follow("A figure and a table for an article", lattice).curve
    assert [agrees(ci.lower, ci.upper, lattice, ci.p) for ci in curve] == [True] * 3
    assert b"Type3" not in Path("curve.pdf").read_bytes()
    assert Path("curve.tex").read_text().count(r"\\") == 1 + len(curve)


def test_the_width(lattice):
    result = follow("An interval of a given width", lattice).result
    assert agrees(result.lower, result.upper, lattice, 0.2)
    assert result.width <= (0.08 if lattice == WELDED else 0.04)


def test_the_band(lattice):
    band = follow("A statement about every p", lattice).band
    assert all(agrees(*band.at(p), lattice, p) for p in (0, 0.05, 0.1))


def test_the_cylinder(lattice):
    result = follow("Many digits, without a guarantee", lattice).result
    assert result.estimate == pytest.approx(dacnb.lattice(lattice).site_threshold, abs=1e-6)


def test_the_observable(lattice):
    found = follow("Your own observable", lattice)
    degrees = np.array([4, 8] if lattice == WELDED else [4])
    assert found.black == pytest.approx(0.45, abs=0.005)
    assert found.alone == pytest.approx(np.mean(0.9**degrees), abs=0.012)  # with the border


def test_the_one_arm_exponent(lattice):
    found = follow("The one-arm probability", lattice)
    assert found.exponent == pytest.approx(-5 / 48, abs=0.04)
    assert found.errors == pytest.approx(0.02, abs=0.002)
    assert Path("one_arm.pdf").exists()


def test_the_other_bond_model_agrees_with_the_cylinders_and_shows_both(capsys):
    follow("Another bond model")
    boxes, error, cylinders = map(float, re.findall(r"0\.\d+", capsys.readouterr().out))
    unweighted = dacnb.cylinder("square", 0.3, cells=7).estimate
    assert abs(boxes - cylinders) < 2 * error < (cylinders - unweighted) / 10


def test_two_densities_give_a_value_between_those_of_each():
    means = follow("Different p on horizontal and vertical edges").means
    at_larger, at_smaller = dacnb.cylinder("square", [0.3, 0.1], cells=7)
    assert at_larger.estimate + 0.01 < np.mean(means) < at_smaller.estimate - 0.01


def test_three_dimensions():
    assert np.mean(follow("Three dimensions").thresholds) == pytest.approx(0.3116, abs=0.003)


def test_the_slope(lattice):
    slopes = follow("The slope of a threshold in p", lattice).slopes
    from_cylinders = 0 if lattice == WELDED else -0.1847
    assert abs(slopes.mean() - from_cylinders) < 3 * slopes.sem() < 0.05


def test_the_scaling(lattice):
    assert follow("Finite-size scaling", lattice).exponent == pytest.approx(-3 / 4, abs=0.08)


def test_the_own_lattice():
    at_zero, *_ = follow("Your own lattice").curve
    assert 0.739706 in at_zero  # the site threshold of the Lieb lattice
    assert at_zero.width < 0.1


def test_the_stored_sample(lattice, capsys):
    follow("Checking a stored sample", lattice)
    assert capsys.readouterr().out == "True\nTrue\n"


@pytest.mark.parametrize("title", COMPARISONS)
def test_a_comparison_prints_what_stands_below_it(title, capsys):
    program, expected = COMPARISONS[title]
    exec(program, {})
    assert capsys.readouterr().out == textwrap.dedent(expected)
