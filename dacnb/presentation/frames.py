r"""A DataFrame as CSV, Markdown or LaTeX. pandas writes it, after its text has been escaped.

In headers, cells and captions, $...$ is a formula and \$ is a dollar.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from dacnb.presentation import escape
from dacnb.presentation.wording import typeset

_ROWS_ON_A_PAGE = 50
_LATEX_COMMANDS = {
    # Plain rules, so that the table needs no package.
    "toprule": "hline",
    "midrule": "hline",
    "bottomrule": "hline",
    "footnotesize": "",
    "tabcolsep": "4pt",
    "vspace": "{4pt}",
}


def csv(frame: pd.DataFrame) -> str:
    """Write all the digits, and text that a spreadsheet does not take for a formula."""

    def guarded(value: object) -> object:
        return escape.csv(value) if isinstance(value, str) else value

    safe = frame.rename(index=guarded, columns=guarded)
    safe.index.names = list(map(guarded, frame.index.names))
    safe.columns.names = list(map(guarded, frame.columns.names))
    for place, (_, column) in enumerate(frame.items()):
        if column.dtype.kind == "O":
            safe.isetitem(place, pd.Series(map(guarded, column), safe.index, dtype=object))
    return safe.to_csv(index=_has_index(frame), lineterminator="\n")


def markdown(frame: pd.DataFrame, caption: str = "") -> str:
    cells = _escaped(frame, escape.markdown_around_formulas)
    table = cells.to_markdown(index=False, disable_numparse=True, stralign="right")
    if not caption:
        return f"{table}\n"
    return f"{table}\n\n{escape.markdown_around_formulas(caption.strip())}\n"


def latex(frame: pd.DataFrame, caption: str = "", label: str | None = None) -> str:
    """Write floats of a page at most, for plain pdfLaTeX."""
    cells = _escaped(frame, _latex_cell)
    commands = [{"selector": name, "props": [("", x)]} for name, x in _LATEX_COMMANDS.items()]
    floats = []
    for first in range(0, max(1, len(cells)), _ROWS_ON_A_PAGE):
        page = cells[first : first + _ROWS_ON_A_PAGE].style.hide().set_table_styles(commands)
        floats.append(
            page.to_latex(
                environment="table",
                position_float="centering",
                column_format="r" * len(cells.columns),
                caption=latex_caption(caption),
                label=label,
            )
        )
        caption, label = caption and "Continued.", None
    return "".join(floats)


def latex_caption(caption: str) -> str | None:
    return escape.latex_around_formulas(caption.strip()) or None


def _latex_cell(text: str) -> str:
    if re.fullmatch(r"-[\d.]+", text):
        return f"${text}$"
    # A line that starts with [ or * would be an argument of the line break before it.
    lines = [re.sub(r"^(?=[\[*])", "{}", escape.latex_around_formulas(x)) for x in text.split("\n")]
    if len(lines) == 1:
        return lines[0]
    return r"\shortstack[r]{\strut " + r" \\ \strut ".join(lines) + "}"


def _has_index(frame: pd.DataFrame) -> bool:
    """Return whether the index says more than 0, 1, 2, and so on."""
    counts_rows = frame.index.dtype.kind == "i" and frame.index.equals(pd.RangeIndex(len(frame)))
    return frame.index.names != [None] or not counts_rows


def _escaped(frame: pd.DataFrame, escaped: Callable[[str], str]) -> pd.DataFrame:
    """Return the cells as text under one row of headers, with the index in the first columns."""
    columns = list(frame.items())
    if _has_index(frame):
        levels = enumerate(frame.index.names)
        columns[:0] = [(name, frame.index.get_level_values(k)) for k, name in levels]
    texts = []
    for name, column in columns:
        cells = [_for_reading(cell) for cell in column]
        if name == "lattice":  # a user's name for it has no formulas
            cells = [escape.dollars(cell) for cell in cells]
        texts.append([escaped(text) for text in (_for_reading(name), *cells)])
    headers, *rows = zip(*texts, strict=True) if texts else [["no columns"]]
    return pd.DataFrame(rows, columns=list(headers), dtype=object)


def _for_reading(cell: object) -> str:
    if isinstance(cell, tuple):  # a header of several levels
        return " ".join(map(_for_reading, cell)).strip()
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if not isinstance(cell, float | np.floating):
        return str(cell)
    if 1e5 <= abs(float(cell)) < 1e10:  # a count keeps its digits
        return f"{cell:.0f}"
    text = f"{cell:.6g}"
    return f"${typeset(text)}$" if "e" in text else text
