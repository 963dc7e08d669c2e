"""The 11 Archimedean lattices and their 8 other duals, and the names that people give them.

catalogue.json has their cells, drawings and thresholds. Stored samples depend on those drawings.
"""

import json
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from dacnb.lattices.cell import Cell
from dacnb.lattices.drawing import KNOWN_P_C
from dacnb.lattices.lattice import Lattice
from dacnb.lattices.placement import Placement

_POWERS = str.maketrans(
    {chr(code): f"^{k}" for k, code in enumerate((0xB2, 0xB3, 0x2074, 0x2075, 0x2076), 2)}
)


def _cell(entry: dict[str, Any]) -> Cell:
    return Cell(
        np.array(entry["basis"], float),
        np.array(entry["sites"], float),
        tuple(map(tuple, entry["edges"])),
    )


class Catalogued(Lattice):
    """The tests check each cell and prove each drawing, so nothing is checked here."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self._name, self.key, self._dual = entry["name"], entry["drawing"], entry["dual"]
        self.notation, self.aliases, self.symbol = (
            entry["notation"],
            entry["aliases"],
            entry["symbol"],
        )
        self.p_c, self.site_threshold, self.credit = (
            entry["p_c"],
            entry["site_threshold"],
            entry["credit"],
        )
        self.p_c_is_estimated, self.unit = False, _cell(entry)
        points: Any = tuple(tuple(map(tuple, own)) for own in entry["points"])
        self.placed = _cell(entry.get("drawn_cell", entry)), Placement(entry["grid"], points)

    def dual(self) -> Lattice:
        return LATTICES[self._dual]


def spelling(name: str) -> str:
    """One form for all the ways to write a name: kagomé, Maple Leaf, 4.8^2, (4, 8, 8), D4.8.8."""
    text = (
        unicodedata.normalize("NFKD", name.translate(_POWERS))
        .encode("ascii", "replace")
        .decode()
        .lower()
    )
    text = re.sub(r"\b(the|lattice|tiling|of)\b", "", re.sub(r"(?<=[a-z])\?", "", text))
    if found := re.fullmatch(r"\W*(d|v|dual)?[\W_]*(\d[\W\d_]*)", text):
        terms = re.findall(r"(\d{1,3})(?:(?:\^|\*\*)\{?(\d))?", found[2])
        faces = [int(face) for face, power in terms for _ in range(int(power or 1))]
        turns = (way[k:] + way[:k] for way in (faces, faces[::-1]) for k in range(len(faces)))
        return "d" * bool(found[1]) + ".".join(map(str, min(turns, default=[])))
    return re.sub(r"[\s^_-]", "", text)


_ENTRIES = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
LATTICES = {entry["name"]: Catalogued(entry) for entry in _ENTRIES}
SQUARE, HEXAGONAL, TRIANGULAR = (LATTICES[name] for name in ("square", "hexagonal", "triangular"))
SPELLINGS = {
    spelling(x): on for on in LATTICES.values() for x in (on.name, on.notation, *on.aliases)
}
KNOWN_P_C.update({on.key: on.p_c for on in LATTICES.values()})
