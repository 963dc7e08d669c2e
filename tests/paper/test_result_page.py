"""Every number of docs/result.md follows from the stored samples."""

import re
from fractions import Fraction

import pandas as pd
import pytest
from helpers import ROOT
from scipy.stats import binom

import dacnb
from dacnb.inference import shape
from dacnb.paper import plans

PAGE = (ROOT / "docs" / "result.md").read_text("utf-8")
STUDIES = "not_concave", "not_convex"
pytestmark = pytest.mark.usefixtures("nothing_computed")


def table_below(title):
    section = PAGE.split(f"## {title}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")]
    return [line.strip("| ").split(" | ") for line in lines[2:]]


def in_tenths_of_millionths(eps):
    return f"{eps * 1e7:g} × 10⁻⁷"


def test_the_table_of_tests():
    expected = []
    for study in STUDIES:
        for test in dacnb.load(study):
            assert binom.sf(test.m - 1, test.n, 0.8639) < test.eps
            sign = "≤" if test.side == "upper" else "≥"
            claim = f"r_c({test.p:g}) {sign} {test.r:.6f}"
            counts = [f"{x:,}" for x in (test.L, test.ell, test.n, test.m, test.successes)]
            expected.append([f"`{study}`", claim, *counts, in_tenths_of_millionths(test.eps)])
    assert table_below("The tests") == expected


def test_the_chords():
    tests = [test for study in STUDIES for test in dacnb.load(study)]
    simulated = {
        (test.side, test.p, round(test.r, 6)): (shape.simulated(test.p), Fraction(test.r))
        for test in tests
    }
    simulated["lower", 0.5, 0.5] = Fraction(1, 2), Fraction(1, 2)  # the theorem

    chords = table_below("The chords")
    assert len(chords) == 3
    for _, *cells, conclusion in chords:
        numbers = re.findall(r"0\.\d+|0", " ".join(cells))
        x, r_x, z, r_z, height, y, r_y = map(float, numbers)
        is_above = "not convex" in conclusion
        ends, middle = ("upper", "lower") if is_above else ("lower", "upper")
        (x, r_x), (z, r_z) = simulated[ends, x, r_x], simulated[ends, z, r_z]
        y, r_y = simulated[middle, y, r_y]
        chord = ((z - y) * r_x + (y - x) * r_z) / (z - x)
        assert (round(float(chord), 7), r_y > chord) == (height, is_above)


def test_the_error_budget():
    planned = [
        test.eps
        for study in STUDIES
        for bound in plans.read(ROOT / "plans" / f"{study}.yml")
        for test in bound.tests
    ]
    terms = [f"{planned.count(x)} × {in_tenths_of_millionths(x)}" for x in dict.fromkeys(planned)]
    assert f"{' + '.join(terms)} = 2 × 10⁻⁶." in PAGE
    assert (dacnb.load("not_concave") + dacnb.load("not_convex")).guarantee.eps == 2e-6


def test_the_second_program_has_checked_a_success_and_a_failure_of_each_test():
    checked = pd.read_csv(ROOT / "samples" / "checked.csv")
    for test in dacnb.load("not_concave") + dacnb.load("not_convex"):
        own = checked[(checked.seed == test.seed) & (checked.L == test.L)]
        assert (list(own.success), list(own.agrees)) == ([True, False], [True, True])
