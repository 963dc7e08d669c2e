"""Which of a notebook's variables are its parameters? The cells that it has run tell."""

import ast
from collections.abc import Mapping
from typing import Any, NamedTuple

from dacnb.errors import InputError
from dacnb.params import values
from dacnb.params.profiles import KEYS

UNTAGGED = "has no cell tagged `parameters`, so it would ignore them; add the tag again"


class Parameters(NamedTuple):
    declared: list[str]
    """The names in the notebook's own parameters cell."""
    unused: dict[str, Any]
    """The other values that papermill gave it."""


def assigned(cell: str) -> list[str]:
    """The names that a cell assigns to, with or without a type."""
    try:
        statements = ast.parse(cell).body
    except SyntaxError:
        return []
    targets = []
    for statement in statements:
        if isinstance(statement, ast.Assign):
            targets += statement.targets
        elif isinstance(statement, ast.AnnAssign):
            targets.append(statement.target)
    return [name for name in map(ast.unparse, targets) if not name.startswith("PAPERMILL_")]


def _is_injected(cell: str) -> bool:
    """papermill's cell has this very first line."""
    return cell.startswith("# Parameters\n")


def _is_declaration(cell: str) -> bool:
    return {"name", "project"} <= set(assigned(cell)) and not _is_injected(cell)


def read(namespace: Mapping[str, Any]) -> Parameters:
    """A misspelt name is refused. Outside IPython, every key that is a variable is declared."""
    cells = [cell for cell in namespace.get("In", ()) if cell.strip()]
    declarations = [k for k, cell in enumerate(cells) if _is_declaration(cell)]
    if not declarations:
        return Parameters(declared=[key for key in KEYS if key in namespace], unused={})
    if _is_injected(cells[0]) and declarations[0] <= 2:
        raise InputError(f"this notebook {UNTAGGED}")

    declaration, *following = cells[declarations[-1] :]
    declared = assigned(declaration)
    given: dict[str, Any] = {}
    if following and _is_injected(following[0]):
        # The notebook may have used these names for something else since, so they are set again.
        exec(following[0], {}, given)
    unused = (
        {key: given[key] for key in assigned(following[0]) if key not in declared} if given else {}
    )
    values.check_keys([*declared, *unused], KEYS)
    return Parameters(declared, unused)
