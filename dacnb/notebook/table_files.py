"""A table as the bytes of its files."""

from pathlib import Path

import pandas as pd
from pandas.io.formats.style import Styler

from dacnb.errors import InputError
from dacnb.params import values
from dacnb.presentation import frames
from dacnb.presentation.tables import Table
from dacnb.results import Band, Curve, summaries


def render(table: object, names: list[str], caption: str, note: str) -> dict[str, bytes]:
    """Return the content of each file. A table that has a caption of its own adds only the note."""
    contents = {}
    for name in names:
        file = name if Path(name).suffix[1:].isalpha() else f"{name}.csv"
        suffix = Path(file).suffix.lower()
        if suffix not in (".csv", ".md", ".tex"):
            raise InputError(
                f"a table cannot be saved as {name!r}; end its name in .csv, .md or .tex"
            )
        contents[file] = _text(table, suffix, caption, note).encode()
    return contents


def _text(table: object, suffix: str, caption: str, note: str) -> str:
    # In a CSV file, results have all their digits.
    if isinstance(table, Curve):
        table = summaries.in_full(table) if suffix == ".csv" else summaries.for_reading(table)
    elif isinstance(table, Band):
        table = table.table(decimals=7 if suffix == ".csv" else None)

    if isinstance(table, Table):
        own_caption = f"{table.caption} {note}".strip()
        captioned = Table(table.rows, own_caption if table.caption else caption)
        return {".csv": captioned.csv, ".md": captioned.markdown, ".tex": captioned.latex}[suffix]()
    if isinstance(table, Styler):
        if suffix == ".tex":
            return table.to_latex(caption=table.caption or frames.latex_caption(caption))
        caption = str(table.caption or caption)
        table = table.data
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise InputError(f"{values.shown(table)} cannot be saved; give a figure or a table")
    frame = pd.DataFrame(table)
    if suffix == ".csv":
        return frames.csv(frame)
    return frames.markdown(frame, caption) if suffix == ".md" else frames.latex(frame, caption)
