"""A lattice by its name, or from a file."""

import difflib
import functools
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.lattices import Drawing, Lattice
from dacnb.lattices.catalogue import SPELLINGS, spelling
from dacnb.params import coordinates, documents, values

_KEYS = "basis", "sites", "edges", "p_c", "name"
_SUFFIXES = ".yml", ".yaml", ".json"
_LONGEST_NAME = 6
"""In words, as in (3, 3, 3, 3, 3, 3)."""


def lattice(name_or_file: object) -> Lattice:
    """Find a lattice in the catalogue, or read it from a file.

    Parameters
    ----------
    name_or_file : str, path or dict
        A name from `dacnb lattices`, a notation such as "4.8.8", or a YAML or JSON file whose
        keys are the arguments of `Lattice`. parameters.json has a dict with those keys.

    Returns
    -------
    Lattice

    Examples
    --------
    >>> dacnb.lattice("3.6.3.6")
    <kagome lattice: 3 sites and 6 edges a cell>
    """
    if isinstance(name_or_file, Drawing):
        return name_or_file  # type: ignore[return-value]
    if isinstance(name_or_file, dict):
        return Lattice(**_arguments(name_or_file))
    text = os.fspath(name_or_file) if isinstance(name_or_file, os.PathLike) else name_or_file
    if is_name(text):
        return SPELLINGS[spelling(str(text))]
    if path := file_of(text):
        return _read(path, json.dumps(documents.load(path)))
    if isinstance(text, str) and text.lower().endswith(_SUFFIXES):
        raise InputError(f"there is no lattice file {text!r}; check its name and folder")
    way_out = _suggestion(spelling(text) if isinstance(text, str) else "")
    raise InputError(f"unknown lattice {values.shown(name_or_file)}; {way_out}")


def _suggestion(spelt: str) -> str:
    """Suggest a name after a slip of the pen. One that is merely similar is another lattice."""
    if primal := SPELLINGS.get(spelt.removeprefix("dual")):
        return f"did you mean {primal.dual().name}?"
    words = [word for word in SPELLINGS if word.isalpha()]
    for close in difflib.get_close_matches(spelt, words, n=1, cutoff=0.8):
        return f"did you mean {SPELLINGS[close].name}?"
    return "`dacnb lattices` lists the names, and any other lattice is given by its cell"


def lattices(typed: object) -> list[Lattice]:
    """Read one lattice or several, and list each once."""
    return list(dict.fromkeys(map(lattice, several(typed))))


def is_name(text: object) -> bool:
    return isinstance(text, str) and spelling(text) in SPELLINGS


def file_of(typed: object, *folders: Path) -> Path | None:
    """A relative name is looked for in the folders, here, and in the project around here."""
    if not isinstance(typed, str | os.PathLike) or is_name(typed) or "\0" in str(typed):
        return None
    places = [*folders, Path.cwd()]
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "params").is_dir():
            places += [folder, folder / "params"]
    for place in places:
        # Unlike Path's methods, these two never raise.
        path = place / os.path.expanduser(typed)  # noqa: PTH111
        if os.path.isfile(path):  # noqa: PTH113
            return path.resolve()
    return None


def several(typed: object, *folders: Path) -> list[object]:
    """The entries of a list, with files as full paths.

    Spaces and commas part the entries, except within a name such as (4, 8, 8).
    """
    if (
        is_name(typed)
        or file_of(typed, *folders)
        or isinstance(typed, Drawing | os.PathLike | dict)
    ):
        typed = [typed]
    entries: list[object] = []
    for entry in _rejoined(values.items("lattices", typed)):
        path = file_of(entry, *folders)
        entries.append(str(path) if path else entry)
    return entries


def _rejoined(pieces: list[object]) -> Iterator[object]:
    """Neighbouring pieces that make a name are joined, the longest name first."""
    while pieces:
        entry, length = pieces[0], 1
        for words in range(2, min(_LONGEST_NAME, len(pieces)) + 1):
            joined = " ".join(map(str, pieces[:words]))
            if is_name(joined):
                entry, length = joined, words
        yield entry
        pieces = pieces[length:]


@functools.cache
def _read(path: Path, content: str) -> Lattice:
    """Make the lattice of a file. The same content gives the same object."""
    try:
        arguments = _arguments(json.loads(content))
        arguments.setdefault("name", path.stem)
        return Lattice(**arguments)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def _arguments(document: dict[str, Any]) -> dict[str, Any]:
    typed: dict[str, Any] = {}
    for key, value in document.items():
        if key.strip().lower() in typed:
            raise InputError(f"the key {values.shown(key)} is repeated; keep one")
        typed[key.strip().lower()] = value
    values.check_keys(typed, _KEYS, noun="key")

    arguments = {key: value for key, value in typed.items() if not values.is_none(value)}
    for key in ("basis", "sites"):
        if key not in arguments:
            raise InputError(f"the key {key} is missing; add it")
    for key in ("basis", "sites", "edges"):
        if key in arguments:
            arguments[key] = coordinates.rows(key, arguments[key])
    if "p_c" in arguments:
        arguments["p_c"] = coordinates.number("p_c", arguments["p_c"])
    return arguments
