"""parameters.json, which has an entry for each file of a folder: what the file was made with."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import dacnb
from dacnb.lattices import DRAWINGS, Lattice
from dacnb.samples.records import checksum

NAME = "parameters.json"
Entries = dict[str, Mapping[str, object]]


def read(folder: Path) -> tuple[Entries, bool]:
    """Return the entries of the files that exist, and whether someone else wrote the record."""
    if not (folder / NAME).exists():
        return {}, False
    content = (folder / NAME).read_bytes()
    body, _, _ = content.rpartition(b' "crc"')
    try:
        entries = dict(json.loads(content)["files"])
    except (ValueError, KeyError, TypeError):
        entries = {}
    present = {name: entries[name] for name in entries if os.path.lexists(f"{folder}/{name}")}
    return present, content != _sealed(body.decode(errors="replace"))


def has(folder: Path, entries: Entries) -> bool:
    known, _ = read(folder)
    return text({name: known.get(name, {}) for name in entries}) == text(entries)


def text(entries: Entries) -> bytes:
    """Write JSON with a line for each file."""
    lines = ",\n".join(f"  {json.dumps(x)}: {json.dumps(entries[x])}" for x in sorted(entries))
    return _sealed(f'{{\n "dacnb": "{dacnb.__version__}",\n "files": {{\n{lines}\n }},\n')


def _sealed(body: str) -> bytes:
    return f'{body} "crc": "{checksum(body)}"\n}}\n'.encode()


def plain(value: Any) -> Any:
    """Convert any value of a user's into what JSON can hold."""
    if isinstance(value, Lattice):  # as what `dacnb.lattice` takes
        cell = {key: getattr(value, key) for key in ("name", "basis", "sites", "edges")}
        typed = {} if value.p_c_is_estimated else {"p_c": value.p_c}
        value = value.name if value in DRAWINGS.values() else cell | typed
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value if isinstance(value, str | int | float | None) else without_addresses(str(value))


def without_addresses(text: str) -> str:
    """Remove the memory addresses that Python prints, which differ each time."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)
