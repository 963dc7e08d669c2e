"""The still pictures that stand in for the teaching page, and the animation."""

import io
import itertools

import numpy as np
import pytest
from PIL import Image

import dacnb
from dacnb import InputError
from dacnb.lattices import DRAWINGS
from dacnb.model import Configuration
from dacnb.notebook import demos


@pytest.mark.parametrize(
    ("lattice", "p"), [*zip(DRAWINGS, itertools.cycle([0, 0.3, 1])), ("hex", 1)]
)
def test_the_explorer_draws_a_path_at_every_extreme(lattice, p):
    for r, outcome in ((0, "white path blocks"), (1, "black path crosses")):
        figure = demos.draw_model(lattice, p, r, seed=0)
        assert outcome in figure.get_suptitle()
        assert len(figure.axes[0].lines[-1].get_xdata()) >= demos.SIDE / 4


def test_an_impossible_or_void_setting_is_explained_in_the_picture():
    assert "no room" in demos.draw_interval(32, 20, 400, 1e-6).axes[0].texts[0].get_text()
    assert "too small" in demos.draw_interval(32, 5, 25, 1e-6).axes[0].texts[0].get_text()
    assert "[0.000, 1.000]" in demos.draw_interval(32, 2, 100, 1e-3).axes[0].get_title()


def test_the_animation_ends_when_the_crossing_appears():
    box = Configuration.random("square", 0.3, 32, 32, seed=0)
    film = Image.open(io.BytesIO(demos.film(box, frames=4)))
    orange = []
    for frame in range(film.n_frames):
        film.seek(frame)
        red, _, blue = np.array(film.convert("RGB"), int).T
        orange.append(bool((red - blue > 100).any()))
    assert orange == [False, False, False, True]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: demos.draw_model("square", 1.2, 0.5, 0), "p = 1.2 is not a probability"),
        (lambda: demos.draw_model("square", 0.2, 50, 0), "r = 50 is not a probability"),
        (lambda: demos.draw_model("sqare", 0.2, 0.5, 0), "did you mean square"),
        (lambda: dacnb.crossings("hex", 0.5, L=0), "L = 0"),
        (lambda: Configuration.random("hex", 0.5, 8, 8, seed=-1), "seed = -1"),
        (lambda: Configuration.random("hex", 0.5, 8, 8, seed=1).at(-1), "p = -1"),
    ],
)
def test_a_teaching_cell_has_the_checks_of_the_public_functions(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_curves_of_the_interval_span_all_levels_and_leave_out_escapes():
    ax = demos.draw_interval(32, 4, 100, 1e-3).axes[0]
    escaped = int(ax.get_title().splitlines()[1].split()[0])
    assert 0 < escaped < 100
    for line in ax.lines[:2]:
        assert (min(line.get_xdata()), max(line.get_xdata())) == (0, 1)
        assert max(line.get_ydata()) == 100 - escaped
