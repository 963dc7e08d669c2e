"""A DataFrame as CSV, and as columns of text."""

import numpy as np
import pandas as pd

from dacnb.presentation import escape
from dacnb.presentation.tables import Columns
from dacnb.presentation.wording import typeset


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


def _has_index(frame: pd.DataFrame) -> bool:
    """Return whether the index says more than 0, 1, 2, and so on."""
    counts_rows = frame.index.dtype.kind == "i" and frame.index.equals(pd.RangeIndex(len(frame)))
    return frame.index.names != [None] or not counts_rows


def columns(frame: pd.DataFrame) -> Columns:
    """Return the cells as text under one row of headers, with the index in the first columns."""
    named = list(frame.items())
    if _has_index(frame):
        levels = enumerate(frame.index.names)
        named[:0] = [(name, frame.index.get_level_values(k)) for k, name in levels]
    texts = []
    for name, column in named:
        cells = [_for_reading(cell) for cell in column]
        if name == "lattice":  # a user's name for it has no formulas
            cells = [escape.dollars(cell) for cell in cells]
        texts.append([_for_reading(name), *cells])
    return texts or [["no columns"]]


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
