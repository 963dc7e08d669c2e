"""What all figures share. The colours are Okabe and Ito's."""

import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dacnb import params

BLUE, RED, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY, PALE = "#E69F00", "#56B4E9", "#666666", "#CFCFCF"
BLACK_PATH, WHITE_PATH = RED, BLUE
"""In every picture of paths, and of the bounds that come from them."""


def use_style() -> None:
    """The notebooks' style, in place of whatever the user has set."""
    plt.style.use(["default", Path(__file__).with_name("paper.mplstyle")])
    try:
        plt.switch_backend(plt.get_backend())
    except Exception:  # not installed, or without a screen; writing files needs none
        plt.switch_backend("agg")


def current_axes(ax: Axes | None) -> Axes:
    return plt.gca() if ax is None else ax


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi="figure", pil_kwargs={"compress_level": 1})
    return file.getvalue()


def panels(
    columns: int, height: float = 3.3, rows: int = 1, width: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure as wide as a page, and its axes in reading order."""
    width = width or (7.2 if columns > 1 else 5.4)
    figure, axes = plt.subplots(rows, columns, figsize=(width, height), squeeze=False, **options)
    return figure, list(axes.flat)


def by_lattice(
    lattices: Iterable[Any], height: float = 3.3, columns: int = 3, **options: Any
) -> tuple[Figure, dict[Any, Axes]]:
    """A titled panel for each lattice, in rows of this height."""
    chosen = list(lattices)
    rows = math.ceil(len(chosen) / columns)
    figure, axes = panels(math.ceil(len(chosen) / rows), rows * height, rows, width=7.2, **options)
    for ax in axes[len(chosen) :]:
        ax.remove()
    for on, ax in zip(chosen, axes, strict=False):
        ax.set_title(title(on))
    return figure, dict(zip(chosen, axes, strict=False))


def title(name: Any) -> str:
    lattice = params.lattice(name)
    return f"{lattice.name} lattice".replace("$", r"\$") + f" ${lattice.symbol}$" * bool(
        lattice.symbol
    )


def legend_above(figure: Figure, columns: int = 3) -> None:
    """One legend for all panels, clear of the data."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def stamp(figure: Figure, text: str) -> None:
    """Say under a figure what made it."""
    figure.supxlabel(text, color=GREY)
