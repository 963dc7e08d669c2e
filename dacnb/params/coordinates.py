"""Rows of coordinates as people write them in a lattice file, such as (0, sqrt(3)/2)."""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence
from typing import Any

from dacnb.errors import InputError
from dacnb.params import values

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def rows(name: str, typed: object) -> list[list[float]]:
    """Read rows of numbers. Each is a list, or text such as `(0, 1/2)` or `0 0.5`."""
    pieces: list[Any] = typed if isinstance(typed, list) else [typed]
    if pieces and all(isinstance(piece, str) for piece in pieces) and pieces[0].startswith("("):
        # YAML parts [(0, 0), (1, 0)] at every comma.
        pieces = re.split(r"(?<=\))\s*,\s*(?=\()", ",".join(pieces))
    return [
        [number(f"{name}[{k}]", entry) for entry in _entries(row)] for k, row in enumerate(pieces)
    ]


def _entries(row: object) -> Sequence[object]:
    if isinstance(row, list):
        return row
    if not isinstance(row, str):
        return [row]
    if row.startswith("(") and row.endswith(")"):
        row = row[1:-1]
    separator = r"[,;]" if re.search(r"[,;]", row) else r"\s+"
    return re.split(separator, row.strip())


def number(name: str, typed: object) -> float:
    """A number, or arithmetic such as sqrt(3)/2."""
    try:
        formula = ast.parse(str(typed).replace("\N{MINUS SIGN}", "-").strip(), mode="eval")
        return _evaluated(formula.body)
    except Exception:  # whatever it is, it is no arithmetic
        if isinstance(typed, str) and re.search(r"[*/^(√]", typed):
            raise InputError(
                f"{name} = {values.shown(typed)} is not a number; arithmetic has only + - * / and "
                "sqrt, as in sqrt(3)/2"
            ) from None
        return values.number(name, typed)


def _evaluated(node: Any) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)](_evaluated(node.left), _evaluated(node.right))
    if isinstance(node, ast.UnaryOp):
        return _OPERATORS[type(node.op)](_evaluated(node.operand))
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "sqrt" and len(node.args) == 1:
        return math.sqrt(_evaluated(node.args[0]))
    return float(node.value)
