"""A table of formatted cells, written as CSV, Markdown or LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from typing import Any

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {sign: "\\" + sign for sign in "&%$#_{}"}
_LATEX |= {"ℓ": r"$\ell$", "ε": r"$\varepsilon$", "<": "$<$", ">": "$>$", "|": "$|$"}


class Table:
    """Rows with the same keys. The caption says what made them."""

    def __init__(self, rows: Iterable[Mapping[str, Any]], caption: str = "") -> None:
        self.rows, self.caption = list(rows), caption

    def without(self, *keys: str) -> "Table":
        rows = ({key: row[key] for key in row if key not in keys} for row in self.rows)
        return Table(rows, self.caption)

    def _lines(self) -> list[list[str]]:
        cells = [["" if cell is None else str(cell) for cell in row.values()] for row in self.rows]
        return [list(self.rows[0]), *cells] if self.rows else [["no rows"]]

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(self._lines())
        return text.getvalue()

    def markdown(self) -> str:
        head, *body = ([re.sub(r"([|<*])", r"\\\1", c) for c in line] for line in self._lines())
        lines = [f"| {' | '.join(line)} |\n" for line in (head, ["--:"] * len(head), *body)]
        return "".join(lines) + (f"\n{self.caption}\n" if self.caption else "")

    def latex(self) -> str:
        escape = str.maketrans(_LATEX)
        head, *body = (" & ".join(c.translate(escape) for c in line) for line in self._lines())
        columns = "r" * len(self._lines()[0])
        return "\n".join(
            [
                r"\begin{table}\centering\footnotesize",
                rf"\begin{{tabular}}{{{columns}}}",
                rf"\hline {head} \\ \hline",
                *(rf"{line} \\" for line in body),
                r"\hline\end{tabular}",
                rf"\caption{{{self.caption.translate(escape)}}}",
                "\\end{table}\n",
            ]
        )

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def __repr__(self) -> str:
        return f"<Table of {len(self.rows)} rows>"
