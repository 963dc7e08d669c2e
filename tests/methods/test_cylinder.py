"""Cylinders: the plain version against a count, the fast one against it, and the errors."""

import itertools
import json
import math
import re
import runpy
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT
from matplotlib.figure import Figure

import dacnb
from dacnb import InputError, memory
from dacnb.inference import thickness
from dacnb.kernels import cylinder as fast
from dacnb.lattices import LATTICES, helix
from dacnb.methods import cylinder_sizes
from dacnb.model import cylinder as plain
from dacnb.model.graphs import components
from dacnb.notebook import labels
from dacnb.reports.tables import in_full

LIEB = dacnb.Lattice([(1, 0), (0, 1)], [(0, 0), (0.5, 0), (0, 0.5)], name="Lieb")
P, R, Q = 0.3, 0.55, 2.5


def cut_of(lattice):
    return helix.best_cut(dacnb.lattice(lattice).unit)


def winds(edges, size):
    """Whether some loop has windings that do not add up to 0."""
    incidence = np.zeros((len(edges), size))
    for row, (u, v, _) in zip(incidence, edges, strict=True):
        row[u] -= 1
        row[v] += 1
    heights, *_ = np.linalg.lstsq(incidence, edges[:, 2], rcond=None)
    return not np.allclose(incidence @ heights, edges[:, 2])


def by_counting(cell, n, length, along):
    """The weight of a sector's event on so many cells, summed over all their configurations.

    The sites before the first have no open edge among them. They are black in `along`.
    """
    count = len(cell.sites)
    all_edges = [
        (count * k + u, count * (k + i + n * j) + v, j)
        for k in range(-3 * n, length + 3 * n)
        for u, v, i, j in cell.edges
    ]
    end = count * length
    earlier = sorted({min(u, v) for u, v, _ in all_edges if min(u, v) < 0 <= max(u, v)})
    sites = [*earlier, *range(end)]
    last = [sites.index(min(u, v)) for u, v, _ in all_edges if min(u, v) < end <= max(u, v)]
    within = [(u, v, j) for u, v, j in all_edges if 0 <= max(u, v) < end]
    edges = np.array([(sites.index(u), sites.index(v), j) for u, v, j in within])

    total = 0
    for colours in itertools.product([False, True], repeat=end):
        black = np.array([along] * len(earlier) + list(colours))
        black_edges = edges[black[edges[:, 0]] & black[edges[:, 1]]]
        paths = components(black_edges[:, :2], len(sites))
        arrives = np.isin(paths[last], paths[: len(earlier)]).any()
        if not (arrives if along else not winds(black_edges, len(sites))):
            continue
        alike = edges[black[edges[:, 0]] == black[edges[:, 1]], :2]
        for is_open in itertools.product([False, True], repeat=len(alike)):
            clusters = components(alike[np.array(is_open, bool)], len(sites))
            of_edges = P ** sum(is_open) * (1 - P) ** (len(edges) - sum(is_open))
            blacks, whites = len(set(clusters[black])), len(set(clusters[~black]))
            total += of_edges * (Q * R) ** blacks * (Q * (1 - R)) ** whites
    return total


def by_moves(steps, length, along):
    weights = {plain.start(steps[0].size, along): 1}
    for step in steps * length:
        following = Counter()
        for state, weight in weights.items():
            for target, exponents in plain.moves(state, step, along):
                following[target] += weight * exponents.weight(P, R, Q)
        weights = following

    def of_colours(state):
        is_white = {site.cluster: site.component == plain.WHITE for site in state}
        return math.prod(Q * (1 - R if white else R) for white in is_white.values())

    return sum(weight * of_colours(state) for state, weight in weights.items())


@pytest.mark.parametrize("along", [True, False])
@pytest.mark.parametrize(
    ("lattice", "n", "length"), [("square", 2, 4), ("square", 3, 5), ("H", 2, 3), ("T", 2, 3)]
)
def test_the_plain_moves_give_what_a_count_of_all_configurations_gives(lattice, n, length, along):
    cell = cut_of(lattice)
    expected = by_counting(cell, n, length, along)
    assert by_moves(helix.steps(cell, n), length, along) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("along", [True, False])
@pytest.mark.parametrize(
    ("lattice", "n"), [("square", 4), ("H", 3), ("T", 3), ("kagome", 2), ("cairo", 1), (LIEB, 2)]
)
def test_the_fast_moves_are_the_plain_ones(lattice, n, along):
    steps = helix.steps(cut_of(lattice), n)
    listed = fast.all_moves(steps, along, has_bonds=True)
    for ours, definition in zip(listed, plain.all_moves(steps, along), strict=True):
        digits = np.transpose(np.unravel_index(ours.codes, (32, 32, 32))).tolist()
        by_state = (digits[first:last] for first, last in itertools.pairwise(ours.ends))
        expected = ([[x.open, x.black, x.white] for _, x in moves] for moves in definition.values())
        assert sorted(map(sorted, by_state)) == sorted(map(sorted, expected))
    for p in (0, P):
        found = fast.Sector(steps, along, has_bonds=p > 0).log_eigenvalue(p, R, Q, n)
        assert found == pytest.approx(math.log(plain.eigenvalue(steps, along, p, R, Q)), abs=1e-9)


@pytest.mark.parametrize("lattice", ["cairo", "cross", "snub-square", LIEB])
def test_the_best_order_of_the_sites_is_the_same_cylinder_with_no_longer_frontier(lattice):
    cut = cut_of(lattice)
    usual, best = (helix.steps(cell, 2) for cell in (cut, helix.in_best_order(cut, 2)))
    assert max(step.size for step in best) <= min(4, max(step.size for step in usual))
    for along in (True, False):
        first, second = (
            fast.Sector(x, along, True).log_eigenvalue(P, R, Q, 2) for x in (usual, best)
        )
        assert first == pytest.approx(second, abs=1e-9)


@pytest.mark.parametrize(
    ("q", "roots"),
    [
        (1, [0.59264474, 0.57372622, 0.53582055]),
        (2, [0.59264474, 0.58260278, 0.55926292]),
        (3, [0.59264474, 0.58580495, 0.56896364]),
    ],
)
def test_the_roots_with_a_cluster_weight_are_those_of_a_prototype(q, roots):
    found = dacnb.cylinder("square", [0, 0.1, 0.3], q=q, cells=7)
    assert [result.roots[7] for result in found] == pytest.approx(roots, abs=1e-8)


@pytest.mark.parametrize("q", [2, 3.5, 10**6])
def test_a_cluster_weight_divides_the_slope_at_0_and_leaves_a_triangulation_at_a_half(q):
    def fall(q):
        start, later = dacnb.cylinder("square", [0, 0.0005], q=q, cells=4)
        return later.roots[4] - start.roots[4]

    assert fall(q) == pytest.approx(fall(1) / q, rel=1e-3, abs=2e-10)
    assert dacnb.cylinder("triangular", 0.3, q=q).estimate == pytest.approx(0.5, abs=1e-9)


def test_every_form_of_a_result_names_its_q(command):
    curve = dacnb.cylinder("square", [0, 0.1], q=2, cells=4)
    assert "q = 2" in repr(curve[0])
    assert "q = 2" in command("cylinder", "square", 0.1, "--q", 2, "--cells", 4).out
    assert "$q$ = 2" in curve.to_latex()
    assert "$q$ = 2" in curve.to_latex("Mine.", columns=["p", "estimate"])
    assert "$q$ = 2" in labels.caption(list(curve), "")
    assert (labels.record(list(curve))["q"], set(curve.to_pandas().q)) == (2, {2})
    assert in_full(curve).rows[0]["q"] == 2
    ax = (curve + dacnb.cylinder("square", [0], q=3, cells=4)).plot(Figure().subplots())
    assert [text.get_text() for text in ax.get_legend().texts] == ["$q$ = 2", "$q$ = 3"]


def test_the_roots_are_those_of_a_separate_program():
    at_zero, at_a_quarter = dacnb.cylinder("square", [0, 0.25], cells=5)
    assert (at_zero.roots[5], at_a_quarter.roots[5]) == pytest.approx(
        (0.5924348978, 0.5446333814), abs=2e-10
    )


@pytest.mark.parametrize("name", ["triangular", "union-jack", "asanoha", "bisected-hexagonal"])
def test_a_triangulation_gives_a_half_at_every_p(name):
    lattice = dacnb.lattice(name)
    for result in dacnb.cylinder(lattice, [0, 0.5 * lattice.p_c, 0.99 * lattice.p_c]):
        assert abs(result.estimate - 0.5) < result.error <= 1e-9


def test_kagome_gives_its_exact_site_threshold():
    exact = 1 - 2 * math.sin(math.pi / 18)
    assert dacnb.cylinder("kagome", 0).estimate == pytest.approx(exact, abs=1e-9)


@pytest.fixture(scope="module")
def committed():
    return dacnb.load("cylinders")


def with_fewer_cells(result):
    for cells in result.roots:
        fewer = replace(result, roots={n: result.roots[n] for n in result.roots if n <= cells})
        if fewer.estimate:
            yield fewer


@pytest.mark.slow
@pytest.mark.parametrize("lattice", ["kagome"])
def test_the_script_gives_the_committed_roots_and_enough_for_a_slope(committed, lattice):
    script = runpy.run_path(str(ROOT / "plans" / "cylinders.py"))
    for fresh in script["curve"](lattice):
        assert fresh.roots == pytest.approx(committed.at(lattice, fresh.p).roots, abs=1e-9)
        assert len(fresh.roots) >= 3


def test_the_committed_roots_are_what_the_code_gives_and_reach_the_digits(committed):
    for lattice, last in (("square", 0.2), ("hexagonal", 0.25)):
        curve = committed.by_lattice()[LATTICES[lattice]]
        assert curve[0].estimate == pytest.approx(curve[0].graph.site_threshold, abs=1e-6)
        assert max(result.error for result in curve if result.p <= last) <= 1e-5
        for fresh in dacnb.cylinder(lattice, [result.p for result in curve], cells=5):
            stored = curve.at(lattice, fresh.p).roots
            assert fresh.roots == pytest.approx({n: stored[n] for n in fresh.roots}, abs=1e-9)


def test_an_error_covers_what_larger_cylinders_and_the_literature_give(committed):
    for best in committed:
        for result in with_fewer_cells(best):
            assert abs(result.estimate - best.estimate) <= result.error
            if result.p == 0 and result.lattice != "dice":
                assert abs(result.estimate - result.graph.site_threshold) <= result.error


@pytest.mark.slow
@pytest.mark.parametrize("q", [1, 2, 4, 30])
@pytest.mark.parametrize(
    ("lattice", "cells"),
    [("square", 7), ("hexagonal", 6), ("kagome", 5), ("dice", 5), ("elongated-triangular", 6)],
)
def test_on_a_scan_of_p_an_error_covers_what_more_cells_give(lattice, cells, q):
    """benchmarks/thickness.py has the finer scan that chose the least thickness."""
    grid = np.arange(0, 0.99, 0.03)
    densities = [p for p in grid if thickness.fewest_cells(LATTICES[lattice], p, q) < cells]
    assert len(densities) > 5
    for best in dacnb.cylinder(lattice, densities, q=q, cells=cells):
        misses = [abs(x.estimate - best.estimate) - x.error for x in with_fewer_cells(best)]
        assert len(misses) > 1
        assert max(misses) <= 0


@pytest.mark.parametrize("p", [0.3, 0.45, 0.5])
def test_the_correlation_length_at_q_2_is_that_of_the_ising_model(p):
    K = -math.log(1 - p) / 2
    exact = 1 / (-math.log(math.tanh(K)) - 2 * K)
    assert thickness.correlation_length(LATTICES["square"], p, 2) == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("name", ["square", "hexagonal", "kagome", "cairo", "triangular"])
def test_at_p_c_the_thickness_is_that_of_conformal_invariance_on_any_lattice(name):
    """It is 2 pi times the one-arm exponent, 5/48."""
    lattice, cut = LATTICES[name], cut_of(name)
    sectors = thickness.sectors(lattice, 3, True)
    along, unwound = (sector.log_eigenvalue(lattice.p_c, 0, 1, 3) for sector in sectors)
    found = (unwound - along) * helix.circumference(cut, 3) ** 2 / len(cut.sites)
    assert found == pytest.approx(2 * math.pi * 5 / 48, rel=0.06)


@pytest.mark.parametrize(("p", "q"), [(0.35, 1), (0.5, 2), (0.6, 4)])
def test_the_default_reaches_far_towards_the_critical_point(p, q):
    size = cylinder_sizes.choose(LATTICES["square"], p, q, cells=None)
    assert (size.advice, size.cells >= 9) == (None, True)


@pytest.mark.parametrize("q", [1, 2, 30, 10**6])
@pytest.mark.parametrize("lattice", ["square", "triangular"])
def test_from_the_critical_point_on_there_are_roots_and_never_an_estimate(lattice, q):
    v = math.sqrt(q) if lattice == "square" else max(np.roots([1, 3, 0, -q]).real)
    densities = [(v + step) / (1 + v + step) for step in (1e-6, v / 10, v)]
    for result in dacnb.cylinder(lattice, densities, q=q, cells=4):
        assert result.estimate is None
        assert 0.4999 < result.roots[3] < 0.6
        assert ("not an estimate" in repr(result), "is 0" in repr(result)) == (True, False)
    for result in dacnb.cylinder(lattice, [*densities, 1 - 1e-9], q=q):
        assert (result.roots, result.advice) == ({}, "choose a smaller p")


def test_a_root_that_rounding_hides_is_not_made_up(command):
    printed = json.loads(command("cylinder", "square", 0.99, "--cells", 6, "--json").out)
    assert (printed["roots"]["2"], printed["roots"]["6"]) == (pytest.approx(0.5, abs=1e-6), None)


def test_the_advice_of_a_refusal_works():
    result = dacnb.cylinder("square", 0.45, q=2, cells=5)
    cells = int(result.advice.rpartition(" ")[2])
    enough, too_few = (dacnb.cylinder("square", 0.45, q=2, cells=n) for n in (cells, cells - 1))
    assert (result.estimate, too_few.estimate, cells) == (None, None, 7)
    assert abs(enough.estimate - 0.53696) < enough.error  # from a torus, by Swendsen and Wang


def test_sites_that_lead_nowhere_make_a_cylinder_no_thicker():
    chain = [(k / 20, k / 20) for k in range(9)]
    edges = [(0, 0, 1, 0), (0, 0, 0, 1), *((k, k + 1, 0, 0) for k in range(8))]
    dangling = dacnb.Lattice([(1, 0), (0, 1)], chain, edges)
    assert dacnb.cylinder(dangling, 0.3, cells=4).estimate is None


@pytest.mark.parametrize("study", ["fuzzy_potts", "critical_roots"])
def test_the_stored_roots_with_a_weight_are_what_the_code_gives(study):
    for stored in dacnb.load(study)[::5]:
        fresh = dacnb.cylinder(stored.graph, stored.p, q=stored.q, cells=4).roots
        assert fresh == pytest.approx({n: stored.roots[n] for n in fresh}, abs=1e-9)


def test_the_roots_at_the_critical_point_are_those_of_a_prototype():
    roots = {x.q: x.roots[7] for x in dacnb.load("critical_roots", "square")}
    assert (roots[1], roots[30]) == pytest.approx((0.50351228, 0.54316331), abs=1e-8)


def test_where_two_differences_of_fits_vanish_the_error_still_covers_ten_cells(committed):
    near = [result for result in committed.by_lattice()[LATTICES["square"]] if result.p >= 0.15]
    ten_cells = np.polynomial.Polynomial.fit(*np.transpose([(x.p, x.estimate) for x in near]), 4)
    for result in dacnb.cylinder("square", np.arange(0.204, 0.223, 0.002), cells=7):
        assert abs(result.estimate - ten_cells(result.p)) < result.error / 2


@pytest.mark.parametrize("name", LATTICES)
def test_the_default_at_a_fifth_of_p_c_is_large_enough_and_within_the_usual_time(name):
    size = cylinder_sizes.choose(LATTICES[name], 0.2 * LATTICES[name].p_c, q=1, cells=None)
    assert (size.advice, size.moves < 2.5 * cylinder_sizes.USUAL_MOVES) == (None, True)


def test_a_cell_of_many_sites_gives_the_reason_for_no_estimate():
    sites = list(itertools.product(range(4), repeat=2))
    result = dacnb.cylinder(dacnb.Lattice([(4, 0), (0, 4)], sites), 0.1)
    assert "the cell of this lattice is large; use dacnb.estimate" in repr(result)
    assert in_full([result]).csv().endswith("0.1,,,,1\n")


def test_a_long_computation_says_so_before_it_starts(monkeypatch, capsys):
    monkeypatch.setattr("dacnb.methods.cylinder._roots", None)
    monkeypatch.setattr(memory, "free", lambda: 2**40)
    with pytest.raises(TypeError):
        dacnb.cylinder("square", 0.49, cells=12)
    assert re.search("Expected time.*not every p", capsys.readouterr().err)


def test_the_dice_lattice_differs_from_the_literature_as_the_manual_reports(committed):
    dice = committed.at("dice", 0)
    assert dice.estimate - dice.graph.site_threshold == pytest.approx(6e-6, abs=5e-7)
    assert dice.error == pytest.approx(1e-6, abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, x in LATTICES.items() if x.site_threshold != 0.5])
def test_an_estimate_agrees_with_the_boxes(name):
    ci = dacnb.load("lattices", name)[2]  # at 0.3 p_c
    result = dacnb.cylinder(name, ci.p, cells=4)
    assert abs(result.estimate - ci.estimate) < result.error + 3.5 * ci.stderr < 0.01


def test_the_study_agrees_with_the_most_precise_boxes(committed):
    boxes = [*dacnb.load("narrow"), *dacnb.load("not_convex_pilot")]
    points = {(result.lattice, result.p): result for result in committed}
    pairs = [(points[x.lattice, x.p], x) for x in boxes if (x.lattice, x.p) in points]
    scores = np.array([(ours.estimate - x.estimate) / x.stderr for ours, x in pairs])
    assert (len(scores), abs(scores).max() < 3.5) == (32, True)
    assert np.sqrt(np.mean(scores**2)) < 1.4


def test_near_p_c_there_is_no_estimate_and_only_an_article_does_not_say_why(command):
    curve = dacnb.cylinder("square", [0.1, 0.4], cells=6)
    assert (curve[1].estimate, curve[1].error, len(curve[1].roots)) == (None, None, 5)
    for text in (repr(curve[1]), repr(curve), curve._repr_markdown_()):
        assert ("too thin" in text, "confidence" in text) == (True, False)
    assert ("too thin" in curve.to_latex(), r"0.4 & {\textendash}" in curve.to_latex()) == (
        False,
        True,
    )
    assert repr(curve[0]).startswith("non-rigorous estimate: r_c(0.1) = 0.573")
    assert curve.to_pandas().estimate.isna().tolist() == [False, True]

    flags = "cylinder", "Z2", "--cells", "6"
    assert command(*flags, "0.1").out == f"{curve[0]!r}\n"
    printed = json.loads(command(*flags, "0.4", "0.1", "--json").out)
    assert [each["estimate"] for each in printed] == [None, pytest.approx(curve[0].estimate)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"p": 1}, "p < 1"), ({"cells": 1}, "use 2 to"), ({"q": 1000001}, "q = 1000001 is out")],
)
def test_what_cannot_work_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        dacnb.cylinder(**{"lattice": "square", "p": 0.1} | arguments)
