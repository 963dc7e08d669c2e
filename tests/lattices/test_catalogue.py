import json

import numpy as np
import pytest

import dacnb
from dacnb.lattices import DRAWINGS, HEXAGONAL_2X2, LATTICES
from dacnb.lattices.critical import estimate_p_c
from dacnb.lattices.drawing import Drawing
from dacnb.lattices.grid import RANDOM, WELDED
from dacnb.lattices.validity import checked_cell
from dacnb.model import graphs

each_lattice = pytest.mark.parametrize("lattice", DRAWINGS.values(), ids=DRAWINGS)


def turns(faces):
    return {tuple(np.roll(way, k)) for way in (faces, faces[::-1]) for k in range(len(faces))}


def faces_round_each_site(cell):
    size = {edge: len(face) for face in cell.faces() for edge, _, _ in face}
    return [[size[edge] for edge in edges] for edges in cell.around().values()]


@each_lattice
def test_a_cell_is_valid_and_is_the_tiling_that_its_notation_says(lattice):
    cell, expected = (
        checked_cell(*lattice.unit),
        tuple(map(int, lattice.notation.strip("D").split("."))),
    )
    for each in (cell.dual(),) if lattice.notation[0] == "D" else (cell, lattice.placed[0]):
        assert all(expected in turns(faces) for faces in faces_round_each_site(each))
    assert lattice.dual().dual() is LATTICES[lattice.second_drawing_of or lattice.name]
    assert lattice.p_c + lattice.dual().p_c == pytest.approx(1, abs=1e-9)


@each_lattice
def test_a_drawing_equals_its_cell_and_is_cheap(lattice):
    cell, placement = lattice.placed
    assert placement.proves(cell, lattice)
    is_thrifty = lattice.site_threshold != 0.5 and lattice is not HEXAGONAL_2X2
    assert placement.cost(cell) <= (1.4 if is_thrifty else 3)
    k, y, x = np.argwhere(lattice.states)[-1]
    for state in {0, 1, 2} - {lattice.states[k, y, x]}:
        # The same change in every copy keeps the drawing periodic.
        changed, copies = (
            lattice.states.copy(),
            np.indices((lattice.period,) * 2).reshape(2, -1).T @ placement.grid,
        )
        changed[k, (y + copies[:, 1]) % lattice.period, (x + copies[:, 0]) % lattice.period] = state
        wrong = Drawing.of(changed)
        assert not placement.proves(cell, wrong) or lattice.states[k, y, x] == 2


def test_the_drawings_never_change():
    """Stored samples belong to them."""
    assert " ".join(lattice.key for lattice in DRAWINGS.values()) == (
        "square triangular hexagonal 3x1s2_mal 3x2s2_a0ddlj 12x1s9_lldciaadcmac 2x2s0_imd0 "
        "3x2s2_daddmj 7x1s5_mmddlkj 4x1s3_mjml 1x2s0_md 3x1s2_dmi 3x2s1_jaqdni 3x3s0_mapjnrmml "
        "2x2s0_inpa 8x1s3_m0pimin0 3x3s0_dicadmjil 4x2s2_dd0dodk0 3x1s1_idd 2x2s0_ieg0"
    )


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        (
            "square-octagon",
            ["4.8^2", "(4, 8, 8)", "4.8²", "8.4.8", "Truncated Square", "4-8-8", "4.8^{2}"],
        ),
        ("kagome", ["kagomé", "KAGOME lattice", "3.6.3.6", "(6,3,6,3)", "kagome\u0301"]),
        ("maple-leaf", ["maple leaf", "3^4.6", "3⁴.6", "snub_hexagonal"]),
        ("snub-square", ["3^2.4.3.4", "3.4.3.4.3"]),
        ("elongated-triangular", ["3^3.4^2"]),
        ("cairo", ["Cairo", "d3.3.4.3.4", "V3.3.4.3.4", "dual of 3^2.4.3.4", "D(3,3,4,3,4)"]),
        ("dice", ["[3.6.3.6]", " [3, 6, 3, 6] "]),
        ("hexagonal", ["[3^6]"]),
        ("triangular", ["3^6", "D6.6.6"]),
    ],
)
def test_names_as_people_spell_them(name, spellings):
    assert {dacnb.lattice(each).name for each in spellings} == {name}


def test_the_command_lists_all(command):
    listed = json.loads(command("lattices", "--json").out)
    assert ([row["name"] for row in listed], len(listed)) == (list(LATTICES), 19)
    second = {row["name"]: row["second_drawing"] for row in listed if row["second_drawing"]}
    assert second == {"hexagonal": "hexagonal-2x2"}
    _, *lines, remark = command("lattices").out.splitlines()
    assert len(lines) == 19
    assert "infer" in remark


def test_the_second_drawing_takes_the_papers_numbers_for_the_hexagonal_lattice(nothing_computed):
    (ci,) = dacnb.curve("Hexagonal 2x2", [0.025], L=8000, ell="printed", seed=2013)
    assert ci == dacnb.load("hexagonal_2x2").at("hexagonal-2x2", 0.025)
    assert (ci.ell, "infer" in repr(ci)) == (7, True)
    published = dacnb.load("published", "hexagonal-2x2")
    assert [x.ends for x in published] == [x.ends for x in dacnb.load("published", "H")]


@each_lattice
def test_a_drawing_upside_down_has_the_edges_of_a_box_after_half_a_turn(lattice):
    side = 2 * lattice.period + 2 * (lattice.period == 1)
    for least in (RANDOM, WELDED):
        edges = graphs.pairs(lattice.box_edges(side, side, least))
        turned = graphs.pairs(lattice.upside_down.box_edges(side, side, least))
        assert set(map(frozenset, side**2 - 1 - edges)) == set(map(frozenset, turned))


@pytest.mark.parametrize("name", ["hexagonal", "union-jack", "cairo"])
def test_the_estimate_of_p_c_is_close_to_the_known_one(name):
    assert estimate_p_c(LATTICES[name].key) == pytest.approx(LATTICES[name].p_c, abs=0.005)


@pytest.mark.parametrize(
    ("name", "advice"),
    [("Lieb", "given by its cell"), ("dual of kagome", "mean dice?"), ("kagme", "mean kagome?")],
)
def test_only_a_true_suggestion_is_made(name, advice):
    with pytest.raises(dacnb.InputError) as refusal:
        dacnb.lattice(name)
    assert str(refusal.value).endswith(advice)
