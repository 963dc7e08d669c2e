"""Drawing. A plot function takes axes and returns them; the colours are Okabe and Ito's."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dacnb.lattices import Lattice

BLUE, RED, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY, PALE = "#E69F00", "#56B4E9", "#666666", "#CFCFCF"


def use_style() -> None:
    plt.style.use(Path(__file__).with_name("paper.mplstyle"))


def panels(
    columns: int, height: float = 3.3, rows: int = 1, width: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure as wide as a page, and its axes in reading order."""
    width = width or (7.2 if columns > 1 else 5.4)
    figure, axes = plt.subplots(rows, columns, figsize=(width, height), squeeze=False, **options)
    return figure, list(axes.flat)


def title(lattice: Lattice) -> str:
    return f"{lattice.name} lattice ${lattice.symbol}$"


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
