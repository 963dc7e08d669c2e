"""A lattice by its name, or from a file."""

import ast
import functools
import json
import math
import operator
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.lattices import LATTICES, Drawing, Lattice
from dacnb.lattices.catalogue import SPELLINGS, spelling
from dacnb.params import documents, values

_KEYS = "basis", "sites", "edges", "p_c", "name"
_SUFFIXES = ".yml", ".yaml", ".json"
_OPERATORS: dict[type, Any] = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_OPERATORS |= {ast.Div: operator.truediv, ast.USub: operator.neg, ast.UAdd: operator.pos}


def lattice(name_or_file: Any) -> Lattice:
    """A lattice of the catalogue, or one from a YAML or JSON file with the keys of `Lattice`."""
    if isinstance(name_or_file, Drawing):
        return name_or_file  # type: ignore[return-value]
    text = os.fspath(name_or_file) if isinstance(name_or_file, os.PathLike) else name_or_file
    if _is_name(text):
        return SPELLINGS[spelling(text)]
    if path := file_of(text):
        return _read(path, json.dumps(documents.load(path)))
    if isinstance(text, str) and text.lower().endswith(_SUFFIXES):
        raise InputError(f"there is no lattice file {text!r}; check its name and folder")
    way_out = values.suggestion(text if isinstance(text, str) else "", LATTICES)
    raise InputError(f"unknown lattice {values.shown(name_or_file)}; {way_out}")


def _is_name(text: Any) -> bool:
    return isinstance(text, str) and spelling(text) in SPELLINGS


def file_of(typed: Any, *folders: Path) -> Path | None:
    """A relative name is looked for in the folders, here, and in the project around here."""
    if not isinstance(typed, str | os.PathLike) or _is_name(typed) or "\0" in str(typed):
        return None
    projects = (each for each in (Path.cwd(), *Path.cwd().parents) if (each / "params").is_dir())
    places = *folders, Path.cwd(), *(x for each in projects for x in (each, each / "params"))
    found = (place / os.path.expanduser(typed) for place in places)  # noqa: PTH111 (as in values.path)
    return next((each.resolve() for each in found if os.path.isfile(each)), None)  # noqa: PTH113 (never raises)


def several(value: Any, *folders: Path) -> list[Any]:
    """The entries of a list. Spaces and commas part them, but not in a name like (4, 8, 8)."""
    if file_of(value, *folders) or isinstance(value, Drawing | os.PathLike):
        value = [value]
    return [
        str(file_of(x, *folders) or "") or x for x in _rejoined(values.items("lattices", value))
    ]


def _rejoined(pieces: list[Any]) -> Iterator[Any]:
    while pieces:
        names = {k: " ".join(map(str, pieces[:k])) for k in range(2, min(7, len(pieces) + 1))}
        k = max((k for k, name in names.items() if _is_name(name)), default=1)
        yield names.get(k, pieces[0])
        pieces = pieces[k:]


@functools.cache
def _read(path: Path, content: str) -> Lattice:
    """One object for as long as the file says the same."""
    typed = {key.strip().lower(): value for key, value in json.loads(content).items()}
    given = {key: value for key, value in typed.items() if not values.is_none(value)}
    try:
        for key in typed.keys() - set(_KEYS):
            raise InputError(f"unknown key {values.shown(key)}; {values.suggestion(key, _KEYS)}")
        for key in {"basis", "sites"} - given.keys():
            raise InputError(f"the key {key} is missing; add it")
        tables = (_rows(key, given[key]) if key in given else None for key in _KEYS[:3])
        p_c = _number("p_c", given["p_c"]) if "p_c" in given else None
        return Lattice(*tables, p_c=p_c, name=given.get("name", path.stem))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _rows(name: str, value: Any) -> list[list[float]]:
    """Each row is a list, or text such as `(0, 1/2)` or `0 0.5`."""
    rows = value if isinstance(value, list) else [value]
    if all(isinstance(row, str) for row in rows) and str(rows[:1]).lstrip("['").startswith("("):
        # YAML parts [(0, 0), (1, 0)] at every comma.
        rows = re.split(r"(?<=\))\s*,\s*(?=\()", ",".join(rows))
    return [[_number(f"{name}[{k}]", each) for each in _entries(row)] for k, row in enumerate(rows)]


def _entries(row: Any) -> list[Any]:
    if not isinstance(row, str):
        return row if isinstance(row, list) else [row]
    row = row[1:-1] if row.startswith("(") and row.endswith(")") else row
    return re.split(r"[,;]" if re.search(r"[,;]", row) else r"\s+", row.strip())


def _number(name: str, typed: Any) -> float:
    """A number, or arithmetic such as sqrt(3)/2."""

    def value(node: Any) -> float:
        if isinstance(node, ast.BinOp):
            return _OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.UnaryOp):
            return _OPERATORS[type(node.op)](value(node.operand))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "sqrt" and len(node.args) == 1:
            return math.sqrt(value(node.args[0]))
        return float(node.value)

    try:
        return value(ast.parse(typed.replace("\N{MINUS SIGN}", "-").strip(), mode="eval").body)
    except Exception:  # whatever it is, it is no arithmetic
        return values.number(name, typed)
