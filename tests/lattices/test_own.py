"""A lattice that a user types in."""

import io
import json
import math
import pickle
import re

import numpy as np
import pytest
from helpers import rows
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy.spatial import Delaunay

import dacnb
from dacnb import InputError, Lattice
from dacnb.lattices import LATTICES
from dacnb.notebook import record
from dacnb.paper import studies
from dacnb.params.profiles import Profile

UNIT, ONE, TWO = [(1, 0), (0, 1)], [(0, 0)], [(0, 0), (0.5, 0.5)]
GRID = [(0, 0, 1, 0), (0, 0, 0, 1)]
LIEB = {"basis": UNIT, "sites": [(0, 0), (0.5, 0), (0, 0.5)]}
LIEB_FILE = "basis: [[1, 0], [0, 1]]\nsites: [[0, 0], [0.5, 0], [0, 0.5]]\n"


def random_triangulation(sites, seed):
    points = np.random.default_rng(seed).random((sites, 2))
    cells = [(i, j) for i in range(-2, 3) for j in range(-2, 3)]
    labels = [(u, *cell) for cell in cells for u in range(sites)]
    triangles = Delaunay(np.concatenate([points + cell for cell in cells])).simplices
    pairs = ((labels[t[a]], labels[t[b]]) for t in triangles for a in range(3) for b in range(3))
    edges = {(u, *far) for (u, *home), far in pairs if home == [0, 0] and far > (u, 0, 0)}
    return UNIT, points, sorted(edges)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (
            (UNIT, ONE, [*GRID, (0, 0, 1, 1), (0, 0, 1, -1)]),
            "edges (0, 0, 1, 1) and (0, 0, 1, -1) cross",
        ),
        ((UNIT, TWO, [*GRID, (0, 0, 1, 1)]), "edge (0, 0, 1, 1) runs through site 1"),
        ((UNIT, ONE, [(0, 0, 2, 0), (0, 0, 0, 1)]), "edge (0, 0, 2, 0) runs through site 0"),
        ((UNIT, TWO, GRID), "no path joins site 0 to site 1"),
        ((UNIT, ONE, GRID[:1]), "one-dimensional"),
        ((UNIT, TWO, [(0, 1, 0, 0), (1, 0, 1, 0)]), "leave the cell: (1, 0, 1, 0)"),
        (([(1, 0), (0, 2)], ONE), "list the edges"),
        ((UNIT, TWO, [(0, 1, 0, 0)]), "finite pieces"),
        (([(1, 1), (2, 2)], ONE), "is flat"),
        (([(1, 0)], ONE), "1 vector;"),
        ((UNIT, [(0, 0), (1, 0)]), "site 1 repeats site 0"),
        ((UNIT, ONE, [*GRID, (0, 0, -1, 0)]), "(0, 0, -1, 0) repeats the edge (0, 0, 1, 0)"),
        ((UNIT, ONE, [*GRID, (0, 1, 0, 0)]), "(0, 1, 0, 0) has a site index out of range"),
        ((UNIT, ONE, [*GRID, (-1, 0, 0, 0)]), "out of range"),
        ((UNIT, ONE, [*GRID, (0, 0, 0, 0)]), "joins a site to itself"),
        ((UNIT, ONE, [(0, 0, 0.5, 0)]), "has a fraction"),
        ((UNIT, ONE, [(0, 0, 1)]), "edges[0] = (0, 0, 1) is not 4 numbers; write (u, v, i, j)"),
        ((UNIT, [(0, math.nan)]), "sites[0]"),
        ((UNIT, []), "sites is not a list"),
        ((UNIT, [(k / 25, 0) for k in range(25)]), "the limit is 24"),
    ],
)
def test_a_wrong_cell_names_the_culprit(cell, message):
    with pytest.raises(InputError) as refusal:
        Lattice(*cell)
    assert message in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell",
    [
        random_triangulation(24, seed=0),
        Lattice(*random_triangulation(12, seed=1)).dual().unit,
        ([(1, 0), (7, 1)], [(3, -2)]),
        ([(1, 0), (0, 30)], ONE, GRID),
        (
            UNIT,
            [(0, 0), *((0.3 * math.cos(k / 10), 0.3 * math.sin(k / 10)) for k in range(1, 13))],
            GRID + [(0, k, 0, 0) for k in range(1, 13)],
        ),
    ],
    ids=["triangulation", "its dual", "skewed basis", "long cell", "degree 16"],
)
def test_an_awkward_cell_gets_a_proved_drawing(cell):
    on = Lattice(*cell)
    assert on.placed[1].proves(on.unit, on)


def test_a_typed_lattice_has_its_edges_its_dual_and_an_estimate():
    kagome = Lattice([(2, 0), (1, 1.732)], [(0, 0), (1, 0), (0.5, 0.866)])
    assert len(kagome.edges) == 6
    assert sorted(map(len, kagome.dual().unit.faces())) == [4, 4, 4]
    assert (kagome.p_c, kagome.p_c_is_estimated) == (pytest.approx(0.5244, abs=0.005), True)
    with pytest.raises(InputError, match="the estimated p_c"):
        dacnb.interval(kagome, 0.6)
    with pytest.raises(InputError, match="dual of custom would have a double edge"):
        Lattice(**LIEB).dual()


def test_a_wrong_p_c_changes_no_result():
    right, wrong = (
        dacnb.interval(Lattice(**LIEB, p_c=p_c), 0.3, L=100, n=153) for p_c in (0.7071, 0.95)
    )
    assert right == wrong
    with pytest.raises(InputError, match=r"the estimated p_c = 0\.7"):
        dacnb.interval(Lattice(**LIEB, p_c=0.95), 0.9)


@pytest.mark.parametrize(
    "text",
    [
        LIEB_FILE,
        json.dumps(LIEB, separators=(",", ":")),
        json.dumps(LIEB | {"edges": None, "p_c": None}, indent="\t"),
        "Basis: [(1, 0), (0, 1)]\nsites: [(0, 0), (1/2, 0), (0, sqrt(1/4))]  # Lieb\n",
        "basis:\n- 1 0\n- 0, 1\nsites:\n- (0, 0)\n- [.5, 0.]\n- 0 5e-1\nedges:\n",
    ],
)
@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")]
)
def test_a_file_as_people_type_it_and_editors_save_it(text, encoding, ending, tmp_path):
    (tmp_path / "lieb.yml").write_bytes(text.replace("\n", ending).encode(encoding))
    found = dacnb.lattice(tmp_path / "lieb.yml")
    assert (found.name, found.key, found.edges) == (
        "lieb",
        Lattice(**LIEB).key,
        Lattice(**LIEB).edges,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LIEB_FILE + "edge: []", "did you mean edges?"),
        ("basis: [[1, 0], [0, 1]]", "sites is missing"),
        (LIEB_FILE.replace("0.5", "0,5"), "sites[1]"),
        (LIEB_FILE.replace("0.5", "open('x')"), "not a number"),
        (LIEB_FILE.replace("0.5", "3**0.5/2"), "as in sqrt(3)/2"),
        (LIEB_FILE + "edges: []\nEdges: []", "'Edges' is repeated"),
        (LIEB_FILE + "p_c: 70", "p_c = 70"),
    ],
)
def test_a_wrong_file_is_named_with_the_cause(text, message, tmp_path, command):
    (tmp_path / "mine.yml").write_text(text)
    done = command("interval", tmp_path / "mine.yml", "0.1")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "mine.yml" in done.err
    assert message in done.err


def test_samples_belong_to_the_drawing_and_the_store_needs_no_file(project, command):
    flags, file = (
        ("0", "--L", "60", "--n", "153", "--store", "store", "--json"),
        project / "mine.yml",
    )
    found, settings = [], []
    for text in (LIEB_FILE, "basis: [[1, 0], [0.5, 0.866]]\nsites: [[0, 0]]", LIEB_FILE):
        file.write_text(text)
        found.append(json.loads(command("interval", "mine.yml", *flags).out))
        settings.append(record.plain(Profile.of({"lattices": "mine.yml"}).chosen))
    assert found[0] == found[2]
    assert (found[0]["lattice"], found[0]["estimate"] > 0.7 > 0.55 > found[1]["estimate"]) == (
        "mine",
        True,
    )
    assert settings[0] == settings[2] != settings[1]
    file.unlink()
    assert "all agree" in command("verify", "store", "--all").out


@pytest.mark.slow
def test_a_profile_takes_files_and_the_catalogue(small_project, command):
    (small_project / "params" / "lieb.json").write_text(json.dumps(LIEB))
    done = command(
        "figures", "tiny", "-p", "lattices", "lieb.json, maple leaf", "-p", "p_values", 0
    )
    assert done.status == 0, done.err
    table = rows(f"{done.out.strip()}/small.csv")
    assert [(row["lattice"], row["L"]) for row in table] == [("lieb", "64"), ("maple-leaf", "70")]


def test_a_syntax_error_in_json_gets_advice_about_json(tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(LIEB)[:-1])
    with pytest.raises(InputError, match="brackets of the JSON"):
        dacnb.lattice(tmp_path / "mine.json")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("'Lieb\u2019s net'", "Lieb\u2019s net"),
        ("Lieb\u2019s net", "Lieb\u2019s net"),
        ('"the, \u201cbest\u201d"', "the, \u201cbest\u201d"),
        ("\xa0\u201cLieb\u2019s net\u201d  # from a word processor", "Lieb\u2019s net"),
    ],
)
def test_curly_quotes_within_a_name_are_kept(typed, name, tmp_path):
    (tmp_path / "mine.yml").write_text(f"{LIEB_FILE}name: {typed}\n", encoding="utf-8")
    assert dacnb.lattice(tmp_path / "mine.yml").name == name


def shape(lattice, unit):
    """The lengths of the edges round each site, and the sizes of the faces."""
    cell = lattice.unit
    stars = [
        sorted(
            round(np.linalg.norm(cell.at(v, i, j) - cell.sites[u]) / unit, 3) for u, v, i, j in star
        )
        for star in cell.around().values()
    ]
    return sorted(stars), sorted(map(len, cell.faces()))


@settings(max_examples=80)
@given(
    st.sampled_from(
        ["square", "triangular", "hexagonal", "kagome", "snub-square", "square-octagon"]
    ),
    st.tuples(st.integers(-60, 60), st.integers(-3, 3)),
    st.floats(0, 7),
    st.sampled_from([1, -1]),
    st.floats(1e-3, 1e3),
    st.booleans(),
    st.randoms(),
)
def test_a_lattice_does_not_depend_on_how_its_cell_was_typed(
    name, shears, angle, mirror, scale, with_edges, random
):
    known = LATTICES[name]
    change = np.array([[1, 0], [shears[0], 1]]) @ [[1, shears[1]], [0, 1]]
    cos, sin = math.cos(angle), math.sin(angle)
    motion = scale * np.array([[cos, sin], [-mirror * sin, mirror * cos]])
    shifts = np.array([[random.randint(-3, 3) for _ in "ij"] for _ in known.sites])
    sites = (known.sites + shifts @ known.basis) @ motion
    inverse = np.rint(np.linalg.inv(change))
    edges = [(u, v, *((i, j) + shifts[u] - shifts[v]) @ inverse) for u, v, i, j in known.edges]
    try:
        typed = Lattice(change @ known.basis @ motion, sites, edges if with_edges else None)
    except InputError as refusal:
        assert "is flat" in str(refusal) or (with_edges and "spans over" in str(refusal))
    else:
        assert shape(typed, scale) == shape(known, 1)


def test_a_very_skewed_triangular_lattice_gives_one_half_and_says_how_many_edges_it_has():
    ci = dacnb.interval(Lattice([[1, 0], [40.5, 0.866]], [[0, 0]]), 0, L=120, n=100)
    assert 0.5 in ci
    assert "3 edges a cell, between nearest neighbours" in repr(ci)
    assert "3 edges a cell" in dacnb.Curve([ci]).to_latex()


def test_a_typed_p_c_that_is_far_off_gives_way_everywhere():
    square = Lattice(UNIT, ONE, p_c=0.6)
    assert (square.p_c, square.dual().p_c) == pytest.approx((0.5, 0.5), abs=0.005)
    assert square.p_c_is_estimated
    assert len(studies.of_profile(Profile.of({"lattices": square}))) == 20


def test_a_lattice_draws_itself_and_a_refused_cell_is_drawn_once(monkeypatch):
    png, _ = Lattice(**LIEB)._repr_png_()
    red, _, blue = np.array(Image.open(io.BytesIO(png)).convert("RGB"), int).T
    assert (blue - red > 100).sum() > 500

    shown = []
    monkeypatch.setattr("IPython.display.display", shown.append)
    with pytest.raises(InputError) as refusal:
        Lattice(UNIT, ONE, GRID[:1])
    assert [len(refusal.value._render_traceback_()) for _ in range(2)] == [1, 1]
    assert [image.data[:4] for image in shown] == [b"\x89PNG"]


@pytest.mark.parametrize("wrong", [(2, 0, 0, 0), (2, 0, 0, 2), (2, 0, 0, -1)])
def test_an_edge_with_a_wrong_offset_is_the_first_that_the_message_names(wrong):
    edges = [(0, 1, 0, 0), (1, 0, 1, 0), (0, 2, 0, 0), wrong]
    with pytest.raises(InputError) as refusal:
        Lattice(LIEB["basis"], LIEB["sites"], edges)
    assert re.search(r"\(.*?\)", str(refusal.value))[0] == str(wrong)


def test_a_lattice_is_worded_as_a_person_would():
    assert repr(Lattice(UNIT, ONE, name="My Lattice")) == "<My Lattice: 1 site and 2 edges a cell>"


def test_results_that_were_pickled_apart_have_one_lattice():
    results = [dacnb.interval(each, 0, L=16, n=100) for each in ("square", Lattice(**LIEB))]
    copies = [pickle.loads(pickle.dumps(result)) for result in results]
    assert [len(curve) for curve in dacnb.Curve(results + copies).by_lattice().values()] == [2, 2]
