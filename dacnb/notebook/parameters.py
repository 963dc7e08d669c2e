"""Which of a notebook's variables are its parameters? The cells that it has run tell."""

import ast
from collections.abc import Mapping
from typing import Any

from dacnb.errors import InputError
from dacnb.params import profiles
from dacnb.params.profiles import KEYS

UNTAGGED = "has no cell tagged `parameters`, so it would ignore them; add the tag again"


def _assigned(cell: str) -> list[str]:
    try:
        statements = [node for node in ast.parse(cell).body if isinstance(node, ast.Assign)]
    except SyntaxError:
        return []
    names = (ast.unparse(target) for node in statements for target in node.targets)
    return [name for name in names if not name.startswith("PAPERMILL_")]


def _declares(cell: str) -> bool:
    return len(set(_assigned(cell)) & set(KEYS)) > len(KEYS) / 2


def _is_injected(cell: str) -> bool:
    """papermill's cell has this very first line."""
    return cell.startswith("# Parameters\n")


def read(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Those that the parameters cell declares or papermill overrides; a misspelt one is refused.

    So a key that is newer than a notebook takes its default, whatever variables that one has.
    """
    cells = [cell for cell in namespace.get("In", ()) if cell.strip()]
    if len(cells) > 1 and _is_injected(cells[0]) and any(map(_declares, cells[1:3])):
        raise InputError(f"this notebook {UNTAGGED}")
    declaring = [k for k, cell in enumerate(cells) if _declares(cell) and not _is_injected(cell)]
    names = list(KEYS)
    if declaring:
        declaration, *after = cells[declaring[-1] : declaring[-1] + 2]
        names = [
            name for cell in (declaration, *filter(_is_injected, after)) for name in _assigned(cell)
        ]
    profiles.check_keys(names)
    return {name: namespace[name] for name in names if name in namespace}
