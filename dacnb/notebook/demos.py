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

import dacnb
from dacnb import params
from dacnb.errors import EscapeWarning, InputError
from dacnb.inference import BOUND, Samples
from dacnb.inference.wording import down, up
from dacnb.lattices import LATTICES, SCALE, Floats, Run
from dacnb.methods import fixed
from dacnb.model import Configuration
from dacnb.params import Question, values
from dacnb.plots import legend_above, method, png
from dacnb.plots.configurations import Picture
from dacnb.samples.files import atomic
from dacnb.samples.runner import Runner

SIDE = 32
_ERRORS = ("10⁻⁹", 1e-9), ("10⁻⁶", 1e-6), ("0.001", 1e-3), ("0.05", 0.05), ("0.5", 0.5)
_RUNNER = Runner()
"""It remembers its samples, so that a slider moved back costs nothing."""


def crossing_levels(lattice: Any, p: float, side: int, n: int, seed: int) -> Floats:
    """The levels at which n squares are first crossed from left to right, for any p below 1."""
    if values.share("p", p) > 0.999:
        raise InputError(f"p = {p} leaves one cluster, with nothing to simulate; use 0.999 or less")
    side, n = values.integer("side", side, 2, 10_000), values.integer("n", n, 1, 10**6)
    key, P = params.lattice(lattice).key, round(values.share("p", p) * SCALE)
    run = Run("thresholds", key, P, side + 2, 1, params.seed(seed))
    return Samples.of(_RUNNER.samples({run: n})[run]).c / SCALE


def draw_model(lattice: Any, p: float, r: float, seed: int) -> Figure:
    """One seed is one set of random numbers, whatever p and r are."""
    configuration = Configuration.random(lattice, p, SIDE, SIDE, seed)
    figure = Figure((5.6, 4.9), layout="constrained")
    picture = Picture(figure.subplots(), configuration)
    crossed = picture.edges().colours(r).crossing_or_block(r, configuration.outer)
    outcome = "a black path crosses" if crossed else "a white path blocks"
    figure.suptitle(f"p = {configuration.p:.2f}, r = {float(r):.2f}: {outcome}")
    figure.legend(loc="outside lower center")
    return figure


def draw_interval(L: int, ell: int, n: int, eps: float, p: float = 0.25, seed: int = 0) -> Figure:
    """An interval on the square lattice, or the reason why there is none."""
    figure = Figure((6.4, 3.6), layout="constrained")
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
    escapes = f"{ci.escaped} of {ci.n} samples escaped; more than {ci.n - ci.m} would give [0, 1]"
    method.order_statistics(ax, ci).set_title(rf"$r_c({p}) \in {ends}$" + f"\n{escapes}")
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

    return widgets.VBox([*shown.values(), button, *_picture(draw, **shown, sample=sample)])


def interval_explorer(seed: int = 0, p: float = 0.25) -> widgets.Widget:
    def slider(name: str, options: Any, value: float) -> widgets.Widget:
        return widgets.SelectionSlider(
            options=options, value=value, description=name, continuous_update=False
        )

    shown = {
        "L": slider("L", (32, 64, 128, 256, 512), 128),
        "ell": slider("ℓ", range(2, 41), 14),
        "n": slider("n", (25, 50, 100, 153, 200, 400, 800), 400),
        "eps": slider("ε", _ERRORS, 1e-6),
    }
    draw = functools.partial(draw_interval, p=p, seed=seed)
    return widgets.VBox([*shown.values(), *_picture(draw, **shown)])


def _picture(draw: Callable[..., Figure], **controls: widgets.Widget) -> list[widgets.Widget]:
    """A line that says when it is busy, and the picture."""
    status = widgets.Label()
    image = widgets.Image(format="png", layout={"align_self": "flex-start", "max_width": "100%"})

    def redraw(_: object = None) -> None:
        status.value = "Computing..."
        try:
            image.value = png(draw(**{name: each.value for name, each in controls.items()}))
        finally:
            status.value = ""

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    return [status, image]


def animate(path: Path, lattice: str, p: float, seed: int, frames: int = 16) -> bytes:
    """A GIF in which r rises from 0 until the black crossing appears."""
    configuration = Configuration.random(lattice, p, SIDE, SIDE, seed)
    critical = (configuration.threshold(configuration.outer, horizontal=True) + 1) / SCALE
    pictures = [
        Image.open(io.BytesIO(png(draw_model(lattice, p, r, seed)))).convert("RGB")
        for r in np.linspace(0, critical, frames)
    ]
    # A palette from the last two frames has the colours of both paths.
    palette = Image.fromarray(np.vstack([np.asarray(each) for each in pictures[-2:]])).quantize(
        32, Image.Quantize.MAXCOVERAGE
    )
    first, *others = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    with atomic(path) as draft:
        about = f"dacnb {dacnb.__version__}: {configuration}, seed {seed}"
        pauses = [300] * (frames - 1) + [2500]
        first.save(
            draft, save_all=True, append_images=others, duration=pauses, loop=0, comment=about
        )
        return draft.read_bytes()
