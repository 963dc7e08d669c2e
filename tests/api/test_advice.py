"""Whatever a message advises works. Each test follows the advice."""

import re
import tracemalloc

import pytest

import dacnb
from dacnb import InputError, memory

pytestmark = pytest.mark.filterwarnings("ignore::dacnb.errors.Caution")


def advised(pattern, function, **arguments):
    with pytest.raises(InputError) as refusal:
        function(**arguments)
    return re.search(pattern, str(refusal.value))[1]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("n", {"p": 0, "L": 16, "n": 10}),
        ("L", {"p": 0, "L": 16, "n": 100, "ell": 9}),
        ("L", {"p": 0.2, "L": 8, "n": 100}),
    ],
)
def test_the_size_that_a_refusal_names_gives_an_interval(name, arguments):
    value = int(advised(rf"{name} = (\d+) or more", dacnb.interval, lattice="H", **arguments))
    assert getattr(dacnb.interval("H", **arguments | {name: value}), name) == value


@pytest.mark.parametrize("lattice", ["square", "triangular"])
def test_the_box_that_a_refusal_for_memory_names_has_room_for_its_graph(lattice, monkeypatch):
    free = 2**25
    monkeypatch.setattr(memory, "free", lambda: free)
    L = int(advised(r"use L = (\d+)", dacnb.configuration, lattice=lattice, p=1, L=5000))
    dacnb.configuration(lattice, 1, L=8).graph(0.9)  # so that no import is counted
    tracemalloc.start()
    dacnb.configuration(lattice, 1, L=L).graph(0.9).to_scipy()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < free
    with pytest.raises(InputError, match="memory"):
        dacnb.Configuration.random(lattice, 1, width=4000, height=4000, seed=0)


@pytest.mark.parametrize(
    ("study", "arguments"),
    [
        ("band", {"p_from": 0, "p_to": 0.01, "width": 0.3, "eps": 0.1}),
        ("narrow", {"p_values": [0], "width": 0.3, "eps": 0.1}),
        ("limit", {"p": 0, "L": 24, "n": 10}),
        ("pilot", {"p": 0, "L": 24, "n": 10}),
        ("not_convex", {"p": 0, "L": 24, "n": 100, "at_most": 0.9}),
        ("cylinders", {"p": 0}),
    ],
)
def test_a_study_that_lacks_a_lattice_names_the_function_for_its_kind_of_result(study, arguments):
    def kind(found):
        return type(found[0] if isinstance(found, dacnb.Curve) else found)

    name = advised(r"with dacnb\.(\w+)", dacnb.load, results=study, lattice="triangular")
    assert kind(getattr(dacnb, name)("triangular", **arguments)) == kind(dacnb.load(study, "Z2"))


@pytest.mark.parametrize(("p", "cells"), [(0.1, 3), (0.33, 6)])
def test_the_cells_that_a_missing_estimate_names_give_one(p, cells):
    reason = dacnb.cylinder("square", p, cells=cells).reason
    assert dacnb.cylinder("square", p, cells=int(re.search(r"cells = (\d+)", reason)[1])).estimate


def test_near_p_c_no_cylinder_is_solved_and_the_advice_has_the_right_model():
    result = dacnb.cylinder("square", 0.49)
    assert (result.roots, result.reason.endswith("use dacnb.estimate")) == ({}, True)
    assert "dacnb.estimate" not in dacnb.cylinder("square", 0.57, q=2).reason


def test_with_little_memory_no_message_names_cells_that_are_then_refused(monkeypatch):
    monkeypatch.setattr(memory, "free", lambda: 2**25)
    for cells in (None, 3):
        assert dacnb.cylinder("cross", 0.1, cells=cells).reason.endswith("use dacnb.estimate")
    cells = advised(r"use cells = (\d+)", dacnb.cylinder, lattice="cross", p=0.1, cells=4)
    assert dacnb.cylinder("cross", 0.1, cells=cells).roots

    cells = advised(r"use cells = (\d+)", dacnb.cylinder, lattice="square", p=0.1, cells=30)
    assert dacnb.cylinder("square", 0.1, cells=cells).estimate
