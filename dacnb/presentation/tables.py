"""A table whose cells are formatted already, such as the ends of intervals, rounded outward."""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from dacnb.presentation import escape, wording

if TYPE_CHECKING:
    import pandas as pd

_SYMBOLS = {name: f"${name}$" for name in ("p", "q", "r", "L", "s", "n", "m", "P(F)", "r_c(p)")}
_SYMBOLS |= {"ell": r"$\ell$", "eps": r"$\varepsilon$"}
"""The words of a header that are set as formulas."""
_SEVERAL_SIZES = re.compile(r"\d+(, \d+)+")
Columns = dict[str, list[str]]


class Table:
    """A table that a notebook shows, and that `Job.save` writes as CSV, Markdown or LaTeX.

    Parameters
    ----------
    rows : iterable of dict
        Each maps the names of the columns to its cells, which are shown as text.
    caption : str, optional
        What the table shows, and what made it, with formulas between dollar signs.

    Attributes
    ----------
    rows : list of dict
    caption : str

    Examples
    --------
    >>> table = dacnb.notebook.Table({"p": p, "L": 64} for p in (0.1, 0.2))
    >>> print(table.without("L").csv())
    p
    0.1
    0.2
    <BLANKLINE>
    """

    def __init__(self, rows: Iterable[Mapping[str, object]], caption: str = "") -> None:
        self.rows = list(rows)
        self.caption = escape.undo_markdown(caption)  # it may come from `describe`

    def without(self, *keys: str) -> "Table":
        """Return the table without the columns that have these names."""
        rows = ({key: row[key] for key in row if key not in keys} for row in self.rows)
        return Table(rows, self.caption)

    def _columns(self) -> Columns:
        names = dict.fromkeys(name for row in self.rows for name in row)
        columns = {str(name): [_text(row.get(name)) for row in self.rows] for name in names}
        return columns or {"no rows": []}

    def to_pandas(self) -> "pd.DataFrame":
        return _frame(self._columns())

    def csv(self) -> str:
        from dacnb.presentation import frames

        return frames.csv(self.to_pandas())

    def text(self) -> str:
        caption = re.sub(r"[${}]", "", self.caption).replace(r"\times", "x").replace("\\", "")
        cells = self.to_pandas().replace({"estimate": {"±": "+-", "–": "-"}}, regex=True)
        return f"{cells.to_string(index=False)}\n{caption}"

    def markdown(self) -> str:
        from dacnb.presentation import frames

        return frames.markdown(_frame(_with_formulas(self._columns())), self.caption)

    def latex(self, label: str | None = None, condensed: bool = True) -> str:
        """Write LaTeX. If `condensed`, a column that has one value goes into the caption."""
        from dacnb.presentation import frames

        columns = _with_formulas(self._columns())
        caption = self.caption
        if condensed and len(self.rows) > 1:
            constant = {name: cells[0] for name, cells in columns.items() if len(set(cells)) == 1}
            caption += _in_all_rows(constant)
            columns = {name: columns[name] for name in columns if name not in constant} or columns
        narrow = {_on_two_lines(name): list(map(_stacked, columns[name])) for name in columns}
        return frames.latex(_frame(narrow), caption, label)

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def __repr__(self) -> str:
        return f"<Table of {wording.counted(len(self.rows), 'row')}>"


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd  # it is slow to import, and most commands print no table

    return pd.DataFrame(columns, dtype=object)


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)


def _with_formulas(columns: Columns) -> Columns:
    return {_header(name): [_cell(name, text) for text in columns[name]] for name in columns}


def _header(name: str) -> str:
    return name if "$" in name else " ".join(_SYMBOLS.get(word, word) for word in name.split(" "))


def _cell(name: str, text: str) -> str:
    if name != "lattice" and re.fullmatch(r"\d(\.\d+)?e[-+]\d+", text):
        return f"${wording.typeset(text)}$" if float(text) else "0"
    if name == "claim" and (claim := re.fullmatch(r"(r_c\([\w.-]+\)) ([<>])= ([\d.]+)(.*)", text)):
        function, sign, level, rest = claim.groups()
        relation = r"\le" if sign == "<" else r"\ge"
        return f"${function} {relation} {level}${rest}"
    return text


def _in_all_rows(constant: dict[str, str]) -> str:
    if "lattice" in constant:
        constant = constant | {"lattice": escape.dollars(constant["lattice"])}
    equations = [f"{name} = {cell}" for name, cell in constant.items() if cell]
    return f" In all rows, {wording.listed(equations)}." if equations else ""


def _stacked(cell: str) -> str:
    return _on_two_lines(cell) if _SEVERAL_SIZES.fullmatch(cell) else cell


def _on_two_lines(text: str) -> str:
    """Break text at its first space, unless that lies in a formula."""
    return re.sub(r"^([^$ ]*) ", "\\1\n", text)
