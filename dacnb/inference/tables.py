"""A table of formatted cells, written as CSV, Markdown, LaTeX or text."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dacnb.inference import wording

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {sign: "\\" + sign for sign in "&%$#_{}"}
_LATEX |= {"ℓ": r"$\ell$", "ε": r"$\varepsilon$", "<": "$<$", ">": "$>$", "|": "$|$", "±": r"$\pm$"}
_SYMBOLS = {name: name for name in ("p", "r", "L", "s", "n", "m", "P(F)", "r_c(p)")}
_SYMBOLS |= {"ell": r"\ell", "eps": r"\varepsilon"}
_ROWS_ON_A_PAGE = 50


class Formulas(str):
    """Text of ours in which $...$ is mathematics. In any other text a $ is a dollar."""


class Table:
    """Rows with the same keys. The caption says what made them."""

    def __init__(self, rows: Iterable[Mapping[str, Any]], caption: str = "") -> None:
        self.rows, self.caption = list(rows), caption

    def without(self, *keys: str) -> "Table":
        rows = ({key: row[key] for key in row if key not in keys} for row in self.rows)
        return Table(rows, self.caption)

    def to_pandas(self) -> Any:
        """The cells as text."""
        import pandas as pd

        cells = ({k: "" if v is None else str(v) for k, v in row.items()} for row in self.rows)
        return pd.DataFrame(cells, dtype=object) if self.rows else pd.DataFrame(columns=["no rows"])

    def csv(self) -> str:
        return self.to_pandas().to_csv(index=False, lineterminator="\n")

    def text(self) -> str:
        plain = re.sub(r"[${}]", "", self.caption).replace(r"\times", "x").replace("\\", "")
        return f"{self.to_pandas().to_string(index=False)}\n{plain}".replace("±", "+-")

    def markdown(self) -> str:
        frame, escape = self.to_pandas(), lambda text: re.sub(r"([|<*$])", r"\\\1", text)
        head = [_header(name, escape) for name in frame]
        body = ([_cell(cell, escape) for cell in row] for row in frame.to_numpy())
        lines = [f"| {' | '.join(line)} |\n" for line in (head, ["--:"] * len(head), *body)]
        return "".join(lines) + (f"\n{self.caption}\n" if self.caption else "")

    def latex(self) -> str:
        """Floats of a page at most. A column that is constant goes into the caption."""
        frame, escape = self.to_pandas(), lambda text: text.translate(str.maketrans(_LATEX))
        constant = [name for name in frame if len(frame) > 1 and frame[name].nunique() == 1]
        shared = [
            f"{_header(x, escape)} = {_cell(frame[x][0], escape)}" for x in constant if frame[x][0]
        ]
        caption = self.caption if isinstance(self.caption, Formulas) else escape(self.caption)
        caption += f" In all rows, {wording.listed(shared)}." if shared else ""
        frame = frame if len(constant) == frame.shape[1] else frame.drop(columns=constant)
        lines = []
        for first in range(0, max(1, len(frame)), _ROWS_ON_A_PAGE):
            rows = frame[first : first + _ROWS_ON_A_PAGE].to_numpy()
            lines += [
                r"\begin{table}\centering\footnotesize\setlength{\tabcolsep}{4pt}",
                rf"\begin{{tabular}}{{{'r' * frame.shape[1]}}}\hline",
                " & ".join(_stacked(_header(name, escape)) for name in frame) + r" \\ \hline",
                *(" & ".join(_cell(cell, escape) for cell in row) + r" \\" for row in rows),
                r"\hline\end{tabular}",
                rf"\caption{{{'Continued.' if first else caption.strip()}}}",
                r"\end{table}",
            ]
        return "\n".join(lines) + "\n"

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def __repr__(self) -> str:
        return f"<Table of {len(self.rows)} rows>"


def _header(name: Any, escape: Any) -> str:
    return " ".join(f"${_SYMBOLS[x]}$" if x in _SYMBOLS else escape(x) for x in str(name).split())


def _stacked(header: str) -> str:
    first, _, rest = header.partition(" ")
    return rf"\shortstack[r]{{\strut {first} \\ \strut {rest}}}" if rest else header


def _cell(text: str, escape: Any) -> str:
    if re.fullmatch(r"\d(\.\d+)?e[-+]\d+", text):
        return f"${wording.typeset(text)}$" if float(text) else "0"
    return escape(text)


def for_reading(intervals: Sequence[Any]) -> Table:
    """Intervals for an article or a screen, with what they are worth in the caption."""

    def row(ci: Any) -> dict[str, Any]:
        error = "" if math.isnan(ci.stderr) else f" ± {ci.stderr:.{ci.digits}f}"
        cells = {"lattice": ci.lattice, "p": ci.p, "ell": ci.ell, "r_c(p)": ci.ends}
        sizes = {"L": ci.L} if len({each.L for each in intervals}) > 1 else {}
        return {**cells, **sizes, "estimate": f"{ci.estimate:.{ci.digits}f}{error}"}

    if not intervals:
        return Table([])
    caption = f"Intervals for $r_c(p)$, rounded outward: {wording.stamp(intervals)}."
    return Table(map(row, intervals), Formulas(f"{caption} The estimates are not rigorous."))


def in_full(intervals: Sequence[Any]) -> Table:
    """Intervals for a CSV file, with all that is needed to compute them again."""
    return Table(
        {
            **{key: getattr(ci, key) for key in ("lattice", "p", "L", "ell", "n", "m")},
            "lower": wording.down(ci.lower, 7),
            "upper": wording.up(ci.upper, 7),
            "estimate": f"{ci.estimate:.7f}",
            "stderr": f"{ci.stderr:.7f}",
            **{key: getattr(ci, key) for key in ("escaped", "eps", "bound", "seed")},
        }
        for ci in intervals
    )
