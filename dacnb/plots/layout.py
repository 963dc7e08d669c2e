"""Panels, keys and captions that fit a figure's width, from a whole page down to one column."""

import math
import re
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from dacnb import params
from dacnb.errors import InputError
from dacnb.lattices import Lattice
from dacnb.plots.style import GREY
from dacnb.presentation import escape

PAGE = 7.2
NARROW = 5.0
"""The width in inches below which the panels of a figure stack."""
_LINE = 0.16
"""The height of a line of a key, in inches."""
_SMALLEST_TEXT, _SCRIPT_SCALE = 7, 0.7
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def panels(
    columns: int,
    height: float = 3.3,
    rows: int = 1,
    width: float | None = None,
    *,
    narrowest: float = 2.5,
    **options: Any,
) -> tuple[Figure, list[Axes]]:
    """Make a figure with a grid of panels, which stack if the figure is narrow.

    Parameters
    ----------
    columns, rows : int
        The grid, as it is on a whole page.
    height : float, default 3.3
        The height that it has there, in inches.
    width : float, optional
        The figure's width in inches. Below 5, the panels are arranged anew.
    narrowest : float, default 2.5
        The least width of a panel when they are.
    **options
        Passed to `matplotlib.pyplot.subplots`.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : list of matplotlib.axes.Axes
        In the reading order of the grid on a whole page.

    Examples
    --------
    >>> figure, (first, second) = dacnb.plots.panels(2, width=3.4)
    >>> first.get_gridspec().get_geometry()
    (2, 1)
    """
    if width is None:
        width = PAGE if columns > 1 else 5.4
    width = float(params.check("figure_width", width))
    if width >= NARROW:
        options = {"figsize": (width, height), "layout": "constrained"} | options
        figure, grid = plt.subplots(rows, columns, squeeze=False, **options)
        return figure, list(grid.flat)

    count = rows * columns
    new_columns = min(columns, max(1, int(width / narrowest)))
    new_rows = math.ceil(count / new_columns)
    shrink = min(1, (width / new_columns) / (PAGE / columns))
    row_height = max(shrink * height / rows, min(height / rows, 2.2))
    size = width, new_rows * min(row_height, 3)
    sharey = options.get("sharey", False)
    figure, grid = plt.subplots(
        new_rows, new_columns, figsize=size, squeeze=False, sharey=sharey, layout=_NarrowLayout()
    )
    for unused in grid.flat[count:]:
        unused.remove()
    axes = list(grid.flat[:count])
    if options.get("sharex") == "col":  # the panels of one column stay together
        return figure, [
            axes[column * rows + row] for row in range(rows) for column in range(columns)
        ]
    return figure, axes


def by_lattice(
    lattices: Iterable[Lattice],
    height: float = 3.3,
    columns: int = 3,
    width: float = PAGE,
    **options: Any,
) -> tuple[Figure, dict[Lattice, Axes]]:
    """Make a figure with a titled panel for each lattice.

    Parameters
    ----------
    lattices : iterable of Lattice
        A lattice that is repeated counts once.
    height : float, default 3.3
        The height of one row of panels, in inches.
    columns : int, default 3
        The most panels in a row.
    width : float, default 7.2
        The figure's width in inches.
    **options
        Passed to `panels`.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : dict
        The axes of each lattice.

    Examples
    --------
    >>> figure, axes = dacnb.plots.by_lattice([dacnb.lattice("kagome")])
    >>> axes[dacnb.lattice("kagome")].get_title()
    'kagome lattice'
    """
    chosen = list(dict.fromkeys(lattices))
    rows = math.ceil(len(chosen) / columns)
    figure, axes = panels(math.ceil(len(chosen) / rows), rows * height, rows, width, **options)
    for unused in axes[len(chosen) :]:
        unused.remove()
    by_name = dict(zip(chosen, axes, strict=False))
    for lattice, ax in by_name.items():
        ax.set_title(title(lattice))
    return figure, by_name


def title(name: Lattice | str) -> str:
    r"""Name a lattice for a plot, with its symbol if it has one.

    Parameters
    ----------
    name : Lattice or str

    Returns
    -------
    str
        Text for matplotlib, in which a user's name stays text.

    Examples
    --------
    >>> print(dacnb.plots.title("Z2"))
    square lattice $\mathbb{Z}^2$
    """
    lattice = params.lattice(name)
    text = escape.dollars(lattice.noun)
    return f"{text} ${lattice.symbol}$" if lattice.symbol else text


def legend_above(figure: Figure, columns: int = 3) -> None:
    """Put one key for all panels above them, clear of the data.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
    columns : int, default 3
        The most entries in a row. There are fewer if that is needed to fit the figure.

    Examples
    --------
    >>> figure, (ax,) = dacnb.plots.panels(1)
    >>> line = ax.plot([0, 1], label="a line")
    >>> dacnb.plots.legend_above(figure)
    """
    handles = {}
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    if not handles:
        return
    if figure.get_layout_engine() is None:  # only this layout makes room for a key
        figure.set_layout_engine("constrained")
    for fitting in range(columns, 0, -1):
        legend = figure.legend(handles.values(), handles, loc="outside upper center", ncols=fitting)
        if figure.get_figwidth() < NARROW:
            _enlarge_small_text(legend)
        if fitting == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
    further_lines = math.ceil(len(handles) / fitting) - 1
    figure.set_figheight(figure.get_figheight() + further_lines * _LINE)


def hang_caption(figure: Figure, text: str) -> None:
    """Put a caption under a figure, and under any label that hangs over its edge."""
    top = min(0, figure.get_tightbbox().y0) / figure.get_figheight()
    label = figure.text(0.5, top, "", color=GREY, size=8, ha="center", va="top")
    try:
        _wrap(label, text, 0.96 * figure.bbox.width)
    except ValueError:
        cause = f"matplotlib cannot set a formula of the note in “{text}”"
        raise InputError(rf"{cause}; it knows only some of LaTeX, such as \leq for \le") from None


def _wrap(label: Text, text: str, width: float) -> None:
    text = re.sub(r"\^\{(-?\d+)\}\$", lambda power: "$" + power[1].translate(_SUPERSCRIPTS), text)
    label.set_text(text)
    if label.get_window_extent().width <= width:
        return
    lines = [""]
    # A formula is never broken, and neither is an equation such as L = 8000.
    for word in re.findall(r"(?:(?<!\\)\$[^$]*\$| = |\S)+", text):
        label.set_text(f"{lines[-1]} {word}".strip())
        if label.get_window_extent().width > width and lines[-1]:
            lines.append(word)
        else:
            lines[-1] = label.get_text()
    label.set_text("\n".join(lines))


class _NarrowLayout(ConstrainedLayoutEngine):
    """The layout of one column of a journal. No text is below 7 points, not even an index."""

    def execute(self, fig: Figure) -> Any:
        _enlarge_small_text(fig)
        for ax in fig.axes:
            for axis in (ax.xaxis, ax.yaxis):
                if axis.get_scale() == "log":  # its labels have exponents, and are made when drawn
                    axis.set_tick_params(which="both", labelsize=_SMALLEST_TEXT / _SCRIPT_SCALE)
        return super().execute(fig)


def _enlarge_small_text(artist: Artist) -> None:
    for text in artist.findobj(Text):
        has_scripts = re.search(r"\$[^$]*[_^][^$]*\$", text.get_text())
        least = _SMALLEST_TEXT / _SCRIPT_SCALE if has_scripts else _SMALLEST_TEXT
        text.set_fontsize(max(least, float(text.get_fontsize())))
