"""The pictures that move: three views of the teaching page, and an animation."""

import io
import warnings
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import dacnb
from dacnb import params, plots
from dacnb.box import SCALE
from dacnb.errors import Caution, InputError
from dacnb.lattices import Lattice
from dacnb.model import Configuration
from dacnb.notebook.views import View
from dacnb.params import values
from dacnb.presentation.wording import down, up
from dacnb.samples.runner import Runner

SIDE = 32
_RUNNER = Runner()
"""A runner that remembers its samples, so that running a cell again costs nothing."""


def crossed_or_blocked(configuration: Configuration, r: float) -> Figure:
    figure = Figure((5.6, 4.9), layout="constrained")
    picture = plots.Picture(figure.subplots(), configuration)
    is_crossed = picture.edges().colours(r).crossing_or_block(r, configuration.outer)
    outcome = "a black path crosses" if is_crossed else "a white path blocks"
    figure.suptitle(f"p = {configuration.p:.2f}, r = {float(r):.2f}: {outcome}")
    figure.legend(loc="outside lower center")
    return figure


def draw_model(lattice: Lattice | str, p: float, r: float, seed: int) -> Figure:
    """Draw one box. Its random numbers depend on the seed, and not on p or r."""
    return crossed_or_blocked(Configuration.random(lattice, p, SIDE, SIDE, seed), r)


def draw_interval(
    L: int,
    ell: int,
    n: int,
    eps: float,
    p: float = 0.25,
    seed: int = 0,
    lattice: Lattice | str = "square",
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


def explorer(
    seed: int = 0, lattice: Lattice | str = "square", p: float = 0.3, r: float = 0.5
) -> View:
    """Show one box, with controls for the lattice, its size, p and r.

    Parameters
    ----------
    seed : int, default 0
        The seed of the first box. A button draws others.
    lattice : Lattice or str, default "square"
        It may be one of your own.
    p, r : float, default 0.3 and 0.5
        Where the sliders start.

    Returns
    -------
    object
        A notebook shows it as a view of the teaching page or, without scripts, as a still picture.

    Examples
    --------
    >>> dacnb.notebook.demos.explorer(lattice="kagome")
    <One box, with the path that crosses or blocks it>
    """
    still = draw_model(lattice, p, r, seed)
    setting = {
        "p": values.share("p", p),
        "r": values.share("r", r),
        "seed": params.check("seed", seed),
    }
    title = "One box, with the path that crosses or blocks it"
    return View.of(title, still, params.lattice(lattice), view="model", size=SIDE, **setting)


def transition_explorer(seed: int = 0, lattice: Lattice | str = "square", p: float = 0.25) -> View:
    """Show boxes of several sizes being sampled, with controls for the lattice and p.

    Parameters
    ----------
    seed : int, default 0
    lattice : Lattice or str, default "square"
    p : float, default 0.25

    Returns
    -------
    object
        A notebook shows it as a view of the teaching page or, without scripts, as a still picture.

    Examples
    --------
    >>> dacnb.notebook.demos.transition_explorer(p=0)
    <The crossing probability against r>
    """
    lattice = params.lattice(lattice)
    still = Figure((6.4, 3.6), layout="constrained")
    ax = still.subplots()
    for L in (params.valid_size(lattice, least) for least in (10, 50)):
        run = dacnb.crossings(lattice, p, L=L, n=200, seed=seed, store=_RUNNER)
        ax.ecdf(run.to_pandas().c, label=f"{run.s} × {run.s} sites")
    ax.set(xlabel="$r$", ylabel="crossing probability", xlim=(0, 1))
    ax.set_title(f"{plots.title(lattice)}, $p$ = {run.p}")
    ax.legend()
    title = "The crossing probability against r"
    return View.of(title, still, lattice, view="transition", p=run.p, seed=run.seed)


def interval_explorer(
    seed: int = 0,
    p: float = 0.25,
    lattice: Lattice | str = "square",
    *,
    L: int = 128,
    ell: int = 14,
    n: int = 400,
    eps: float = 1e-6,
) -> View:
    """Show how an interval arises from its samples, with a control for each of these arguments.

    Parameters
    ----------
    seed : int, default 0
    p : float, default 0.25
    lattice : Lattice or str, default "square"
    L, ell, n, eps : default 128, 14, 400 and 1e-6
        Where the sliders start. They go up to L = 128, ell = 40 and n = 800.

    Returns
    -------
    object
        A notebook shows it as a view of the teaching page or, without scripts, as a still picture.

    Examples
    --------
    >>> dacnb.notebook.demos.interval_explorer(p=0.1, lattice="triangular", L=32)
    <Successes against r, and the interval that they give>
    """
    setting: dict[str, Any] = {
        "p": values.share("p", p),
        "L": min(128, params.check("L", L)),
        "ell": min(40, params.check("ell", ell)),
        "n": min(800, params.check("n", n)),
        "eps": values.probability("eps", eps),
        "seed": params.check("seed", seed),
    }
    lattice = params.lattice(lattice)
    still = draw_interval(**setting, lattice=lattice)
    title = "Successes against r, and the interval that they give"
    return View.of(title, still, lattice, view="interval", answer="shown", **setting)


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
    about = f"dacnb {dacnb.__version__}: {configuration}"
    first.save(
        gif, "gif", save_all=True, append_images=others, duration=pauses, loop=0, comment=about
    )
    return gif.getvalue()
