r"""A table as plain text, CSV, Markdown or LaTeX.

In headers, cells and captions, $...$ is a formula and \$ is a dollar.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping

from dacnb.presentation import escape, wording
from dacnb.presentation.notation import CAPTION

Columns = list[list[str]]
"""Each column is its header, and then its cells."""
_ROWS_ON_A_PAGE = 50


class Scientific(str):
    """A cell such as 4.90e-04, which Markdown and LaTeX show with a power of ten."""


class Several(tuple[int, ...]):
    """A cell with several numbers, which LaTeX sets one below the other."""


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
        self.caption = caption

    def without(self, *keys: str) -> "Table":
        """Return the table without the columns that have these names."""
        rows = ({key: row[key] for key in row if key not in keys} for row in self.rows)
        return Table(rows, self.caption)

    def _columns(self) -> dict[str, list[object]]:
        names = dict.fromkeys(name for row in self.rows for name in row)
        columns = {str(name): [row.get(name) for row in self.rows] for name in names}
        return columns or {"no rows": []}

    def _lines(self) -> Iterator[list[str]]:
        """The header and the rows, as plain text."""
        columns = ([name, *cells] for name, cells in self._columns().items())
        return (list(map(_plain, line)) for line in zip(*columns, strict=True))

    def csv(self) -> str:
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerows(map(escape.csv, x) for x in self._lines())
        return file.getvalue()

    def text(self) -> str:
        from tabulate import tabulate  # it is slow to import

        cells = tabulate(self._lines(), tablefmt="plain", disable_numparse=True, stralign="right")
        return f"{cells}\n{self.caption}"

    def _typeset(self, separator: str) -> Columns:
        return [
            [_header(name), *(_with_formulas(name, cell, separator) for cell in cells)]
            for name, cells in self._columns().items()
        ]

    def markdown(self) -> str:
        return as_markdown(self._typeset(", "), self.caption)

    def latex(self, label: str | None = None, condensed: bool = True) -> str:
        """Write LaTeX. If `condensed`, a column that has one value goes into the caption."""
        columns, caption = self._typeset(",\n"), self.caption
        if condensed and len(self.rows) > 1:
            constant = [column for column in columns if len(set(column[1:])) == 1]
            if equations := [f"{header} = {cell}" for header, cell, *_ in constant if cell]:
                caption += f" In all rows, {wording.listed(equations)}."
            columns = [column for column in columns if column not in constant] or columns
        narrow = [[_on_two_lines(header), *cells] for header, *cells in columns]
        return as_latex(narrow, caption, label)

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def __repr__(self) -> str:
        return f"<Table of {wording.counted(len(self.rows), 'row')}>"


def _plain(cell: object, separator: str = ", ") -> str:
    if isinstance(cell, Several):
        return separator.join(map(str, cell))
    return "" if cell is None else str(cell)


def _header(name: str) -> str:
    return name if "$" in name else " ".join(map(CAPTION.symbol, name.split(" ")))


def _with_formulas(name: str, cell: object, separator: str) -> str:
    if isinstance(cell, float | Scientific) and "e" in str(cell):
        return f"${wording.typeset(str(cell))}$" if float(cell) else "0"
    text = _plain(cell, separator)
    return escape.dollars(text) if name == "lattice" else text  # a name has no formulas


def _on_two_lines(text: str) -> str:
    """Break text at its first space, unless that lies in a formula."""
    return re.sub(r"^([^$ ]*) ", "\\1\n", text)


def as_markdown(columns: Columns, caption: str) -> str:
    from tabulate import tabulate

    header, *rows = zip(*(map(escape.markdown_around_formulas, x) for x in columns), strict=True)
    table = tabulate(rows, header, "pipe", disable_numparse=bool(rows), stralign="right")
    if not caption:
        return f"{table}\n"
    return f"{table}\n\n{escape.markdown_around_formulas(caption.strip())}\n"


def as_latex(columns: Columns, caption: str, label: str | None = None) -> str:
    """Write floats of a page at most, with plain rules, which need no package."""
    header, *rows = (
        " & ".join(map(_latex_cell, row)) + r" \\" for row in zip(*columns, strict=True)
    )
    caption = escape.latex_around_formulas(" ".join(caption.split()))
    lines = []
    for first in range(0, max(1, len(rows)), _ROWS_ON_A_PAGE):
        lines += [r"\begin{table}", r"\centering"]
        if caption:
            lines.append(r"\caption{Continued.}" if first else rf"\caption{{{caption}}}")
        if label and not first:
            lines.append(rf"\label{{{label}}}")
        lines += [r"\footnotesize", r"\tabcolsep4pt", r"\vspace{4pt}"]
        lines += [rf"\begin{{tabular}}{{{'r' * len(columns)}}}", r"\hline", header, r"\hline"]
        lines += rows[first : first + _ROWS_ON_A_PAGE]
        lines += [r"\hline", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _latex_cell(text: str) -> str:
    if re.fullmatch(r"-[\d.]+", text):
        return f"${text}$"
    # A line that starts with [ or * would be an argument of the line break before it.
    lines = [
        re.sub(r"^(?= *[\[*])", "{}", escape.latex_around_formulas(x)) for x in text.splitlines()
    ]
    if len(lines) <= 1:
        return "".join(lines)
    return r"\shortstack[r]{\strut " + r" \\ \strut ".join(lines) + "}"
