"""The pictures that move: two widgets and an animation, each over a plain drawing function."""

import functools
import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from dacnb import params
from dacnb.errors import EscapeWarning, InputError
from dacnb.inference import BOUND, Samples
from dacnb.inference.wording import down, up
from dacnb.lattices import LATTICES, SCALE, Floats, Lattice, Run
from dacnb.methods import fixed
from dacnb.model import Configuration
from dacnb.notebook import outputs
from dacnb.params import Question
from dacnb.plots import legend_above, method
from dacnb.plots.sites import Picture
from dacnb.samples.runner import Runner

SIDE = 32
_RUNNER = Runner()
"""It remembers its samples, so that a slider moved back costs nothing."""


def crossing_levels(lattice: Lattice, p: float, side: int, n: int, seed: int) -> Floats:
    """The levels at which n squares are first crossed from left to right, for any p below 1."""
    run = Run("thresholds", lattice.name, round(p * SCALE), side + 2, 1, seed)
    return Samples.of(_RUNNER.samples({run: n})[run]).c / SCALE


def draw_model(lattice: str, p: float, r: float, seed: int) -> Figure:
    """One seed is one set of random numbers, whatever p and r are."""
    configuration = Configuration.random(params.lattice(lattice), p, SIDE, SIDE, seed)
    figure = Figure((5.6, 4.6))
    picture = Picture(figure.subplots(), configuration, _DOTS[lattice])
    crossed = picture.edges().colours(r).crossing_or_block(r, configuration.outer)
    outcome = "a black path crosses" if crossed else "a white path blocks"
    figure.suptitle(f"p = {p:.2f}, r = {r:.2f}: {outcome}")
    return figure


_DOTS = {"square": 6.5, "hexagonal": 5.5, "triangular": 6.0}


def draw_interval(L: int, ell: int, n: int, eps: float, p: float = 0.25, seed: int = 0) -> Figure:
    """An interval on the square lattice, or the reason why there is none."""
    figure = Figure((6.4, 3.4))
    ax = figure.subplots()
    setting = {"L": L, "ell": ell, "n": n, "eps": eps, "seed": seed}
    try:
        asked = Question.of("square", p, risk=0.5, bound=BOUND, **setting)
    except InputError as error:
        ax.text(0.5, 0.5, str(error).replace("; ", ";\n"), ha="center", va="center")
        ax.set_axis_off()
        return figure
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EscapeWarning)  # the title tells
        (ci,) = fixed.results([asked], _RUNNER)
    ends = f"[{down(ci.lower, 3)}, {up(ci.upper, 3)}]"
    escapes = f"{ci.escaped} escaped, {ci.n - ci.m} may"
    method.order_statistics(ax, ci).set_title(rf"$r_c({p}) \in {ends}$; {escapes}")
    legend_above(figure, columns=4)
    return figure


def explorer(seed: int = 0) -> widgets.Widget:
    sample = widgets.IntText(0)  # never shown: it lets the button redraw like any control
    button = widgets.Button(description="New sample")
    button.on_click(lambda _: setattr(sample, "value", sample.value + 1))
    shown = {
        "lattice": widgets.Dropdown(options=list(LATTICES), description="lattice"),
        "p": widgets.FloatSlider(0.3, min=0, max=1, step=0.01, description="p"),
        "r": widgets.FloatSlider(0.5, min=0, max=1, step=0.01, description="r"),
    }

    def draw(sample: int, **setting: Any) -> Figure:
        return draw_model(**setting, seed=seed + sample)

    return widgets.VBox([*shown.values(), button, _picture(draw, **shown, sample=sample)])


def interval_explorer(seed: int = 0) -> widgets.Widget:
    def slider(name: str, options: Any, value: float) -> widgets.Widget:
        return widgets.SelectionSlider(
            options=options, value=value, description=name, continuous_update=False
        )

    shown = {
        "L": slider("L", (32, 64, 128, 256, 512), 128),
        "ell": slider("ℓ", range(2, 41), 14),
        "n": slider("n", (25, 50, 100, 153, 200, 400, 800), 400),
        "eps": slider("ε", (1e-9, 1e-6, 1e-3, 0.05, 0.5), 1e-6),
    }
    draw = functools.partial(draw_interval, seed=seed)
    return widgets.VBox([*shown.values(), _picture(draw, **shown)])


def _picture(draw: Callable[..., Figure], **controls: widgets.Widget) -> widgets.Image:
    image = widgets.Image(format="png", layout={"align_self": "flex-start", "max_width": "100%"})

    def redraw(_: object = None) -> None:
        image.value = _png(draw(**{name: each.value for name, each in controls.items()}))

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    return image


def _png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi="figure", pil_kwargs={"compress_level": 1})
    return file.getvalue()


def animate(path: Path, lattice: str, p: float, seed: int, frames: int = 16) -> bytes:
    """A GIF in which r rises from 0 until the black crossing appears."""
    configuration = Configuration.random(params.lattice(lattice), p, SIDE, SIDE, seed)
    critical = (configuration.threshold(configuration.outer, horizontal=True) + 1) / SCALE
    pictures = [
        Image.open(io.BytesIO(_png(draw_model(lattice, p, r, seed)))).convert("RGB")
        for r in np.linspace(0, critical, frames)
    ]
    # A palette from the last two frames has the colours of both paths.
    palette = Image.fromarray(np.vstack([np.asarray(each) for each in pictures[-2:]])).quantize(
        32, Image.Quantize.MAXCOVERAGE
    )
    first, *others = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    with outputs.atomic(path) as draft:
        pauses = [300] * (frames - 1) + [2500]
        first.save(draft, save_all=True, append_images=others, duration=pauses, loop=0)
        return draft.read_bytes()
