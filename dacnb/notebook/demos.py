"""The pictures that move: two widgets and an animation, each over a plain drawing function."""

import functools
import io
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import dacnb
from dacnb import params, plots
from dacnb.errors import Caution, InputError
from dacnb.lattices import LATTICES, SCALE
from dacnb.model import Configuration
from dacnb.presentation.wording import down, up
from dacnb.samples.runner import Runner

SIDE = 32
_ERRORS = ("10⁻⁹", 1e-9), ("10⁻⁶", 1e-6), ("0.001", 1e-3), ("0.05", 0.05), ("0.5", 0.5)
_RUNNER = Runner()
"""It remembers its samples, so that a slider moved back costs nothing."""


def crossed_or_blocked(configuration: Configuration, r: float) -> Figure:
    figure = Figure((5.6, 4.9), layout="constrained")
    picture = plots.Picture(figure.subplots(), configuration)
    is_crossed = picture.edges().colours(r).crossing_or_block(r, configuration.outer)
    outcome = "a black path crosses" if is_crossed else "a white path blocks"
    figure.suptitle(f"p = {configuration.p:.2f}, r = {float(r):.2f}: {outcome}")
    figure.legend(loc="outside lower center")
    return figure


def draw_model(lattice: Any, p: float, r: float, seed: int) -> Figure:
    """One seed is one set of random numbers, whatever p and r are."""
    return crossed_or_blocked(Configuration.random(lattice, p, SIDE, SIDE, seed), r)


def draw_interval(
    L: int, ell: int, n: int, eps: float, p: float = 0.25, seed: int = 0, lattice: Any = "square"
) -> Figure:
    """An interval as it arises from its samples, or the reason why there is none."""
    figure = Figure((6.4, 3.6), layout="constrained")
    ax = figure.subplots()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Caution)  # the title tells
            ci = dacnb.interval(lattice, p, L=L, ell=ell, n=n, eps=eps, seed=seed, store=_RUNNER)
    except InputError as error:
        ax.text(0.5, 0.5, str(error).replace("; ", ";\n"), ha="center", va="center")
        ax.set_axis_off()
        return figure
    ends = f"[{down(ci.lower, 3)}, {up(ci.upper, 3)}]"
    claim = rf"{plots.title(ci.graph)}, $L$ = {ci.L}: $r_c({p}) \in {ends}$"
    escapes = f"{ci.escaped} of {ci.n} samples escaped; more than {ci.n - ci.m} would give [0, 1]"
    plots.order_statistics(ax, ci).set_title(f"{claim}\n{escapes}")
    plots.legend_above(figure, columns=4)
    return figure


def explorer(seed: int = 0) -> Any:
    """Make a widget that shows one box, with controls for the lattice, p and r.

    Parameters
    ----------
    seed : int, default 0
        The seed of the first box. A button draws others.

    Returns
    -------
    ipywidgets.Widget

    Examples
    --------
    >>> widget = dacnb.notebook.demos.explorer(seed=1)
    """
    import ipywidgets as widgets

    presses = widgets.IntText(0)  # never shown: it lets the button redraw like any control
    button = widgets.Button(description="New sample")
    button.on_click(lambda _: setattr(presses, "value", presses.value + 1))
    controls = {
        "lattice": widgets.Dropdown(options=list(LATTICES), description="lattice"),
        "p": widgets.FloatSlider(0.3, min=0, max=1, step=0.01, description="p"),
        "r": widgets.FloatSlider(0.5, min=0, max=1, step=0.01, description="r"),
    }

    def draw(presses: int, **setting: Any) -> Figure:
        return draw_model(**setting, seed=seed + presses)

    return widgets.VBox([*controls.values(), button, *_picture(draw, **controls, presses=presses)])


def interval_explorer(seed: int = 0, p: float = 0.25, lattice: Any = "square") -> Any:
    """Make a widget that shows how an interval arises, with sliders for L, ell, n and eps.

    Parameters
    ----------
    seed : int, default 0
    p : float, default 0.25
    lattice : Lattice or str, default "square"

    Returns
    -------
    ipywidgets.Widget

    Examples
    --------
    >>> widget = dacnb.notebook.demos.interval_explorer(p=0.1, lattice="triangular")
    """
    import ipywidgets as widgets

    def slider(name: str, options: Any, value: float) -> Any:
        return widgets.SelectionSlider(
            options=options, value=value, description=name, continuous_update=False
        )

    controls = {
        "L": slider("L", (32, 64, 128, 256, 512), 128),
        "ell": slider("ℓ", range(2, 41), 14),
        "n": slider("n", (25, 50, 100, 153, 200, 400, 800), 400),
        "eps": slider("ε", _ERRORS, 1e-6),
    }
    draw = functools.partial(draw_interval, p=p, seed=seed, lattice=params.lattice(lattice))
    return widgets.VBox([*controls.values(), *_picture(draw, **controls)])


def _picture(draw: Callable[..., Figure], **controls: Any) -> list[Any]:
    """A line that says when it is busy, and the picture."""
    import ipywidgets as widgets

    status = widgets.Label()
    image = widgets.Image(format="png", layout={"align_self": "flex-start", "max_width": "100%"})

    def redraw(_: object = None) -> None:
        status.value = "Computing..."
        try:
            setting = {name: control.value for name, control in controls.items()}
            image.value = plots.png(draw(**setting))
        finally:
            status.value = ""

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    return [status, image]


def film(configuration: Configuration, frames: int = 16) -> bytes:
    """Make an animation in which r rises from 0 until a black path crosses the box.

    Parameters
    ----------
    configuration : Configuration
    frames : int, default 16

    Returns
    -------
    bytes
        A GIF file.

    Examples
    --------
    >>> dacnb.notebook.demos.film(dacnb.configuration("square", 0.3, L=6), frames=2)[:3]
    b'GIF'
    """
    crossed_at = (configuration.threshold(configuration.outer, horizontal=True) + 1) / SCALE
    pictures = []
    for r in np.linspace(0, crossed_at, frames):
        figure = crossed_or_blocked(configuration, r)
        pictures.append(Image.open(io.BytesIO(plots.png(figure))).convert("RGB"))
    # A palette from the last two frames has the colours of both paths.
    last_two = Image.fromarray(np.vstack([np.asarray(picture) for picture in pictures[-2:]]))
    palette = last_two.quantize(32, Image.Quantize.MAXCOVERAGE)
    first, *others = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)

    gif = io.BytesIO()
    pauses = [300] * (frames - 1) + [2500]
    about = f"dacnb {dacnb.__version__}: {configuration}, seed {configuration.seed}"
    first.save(
        gif, "gif", save_all=True, append_images=others, duration=pauses, loop=0, comment=about
    )
    return gif.getvalue()
