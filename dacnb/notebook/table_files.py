"""A table as the text of a file."""

from pathlib import Path

import pandas as pd

from dacnb.errors import InputError
from dacnb.presentation import frames
from dacnb.presentation.tables import Table, as_latex, as_markdown
from dacnb.reports.tables import for_reading, in_full
from dacnb.results import Band, Curve

_TABLES = pd.DataFrame, pd.Series, Table, Curve, Band


def write(table: object, path: Path, caption: str, note: str) -> None:
    """A table that has a caption of its own adds only the note."""
    if not path.suffix[1:].isalpha():
        path = path.with_name(f"{path.name}.csv")
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".md", ".tex") or not isinstance(table, _TABLES):
        raise InputError(
            f"job.save cannot write a {type(table).__name__} as {path.name}; write it yourself, as "
            f"in `with job.file({path.name!r}) as path: table.to_latex(path)`"
        )

    # In a CSV file, results have all their digits.
    if isinstance(table, Curve):
        table = in_full(table) if suffix == ".csv" else for_reading(table)
    elif isinstance(table, Band):
        table = table.table(decimals=7 if suffix == ".csv" else None)

    if isinstance(table, Table):
        table = Table(table.rows, f"{table.caption} {note}" if table.caption else caption)
        text = {".csv": table.csv, ".md": table.markdown, ".tex": table.latex}[suffix]()
    elif suffix == ".csv":
        text = frames.csv(pd.DataFrame(table))
    else:
        typeset = as_markdown if suffix == ".md" else as_latex
        text = typeset(frames.columns(pd.DataFrame(table)), caption)
    path.write_bytes(text.encode())
