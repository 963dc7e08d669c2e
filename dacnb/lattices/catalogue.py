"""The 11 Archimedean lattices and their 8 other duals, and the names that people give them.

catalogue.json has their cells, drawings and thresholds. Stored samples depend on those drawings.
"""

import re
import unicodedata
from typing import Any

import numpy as np

from dacnb.lattices.cell import Cell
from dacnb.lattices.critical import catalogue_entries
from dacnb.lattices.lattice import Lattice
from dacnb.lattices.placement import Placement

_POWERS = str.maketrans({"²": "^2", "³": "^3", "⁴": "^4", "⁵": "^5", "⁶": "^6"})


def _cell(entry: dict[str, Any]) -> Cell:
    return Cell(
        basis=np.array(entry["basis"], float),
        sites=np.array(entry["sites"], float),
        edges=tuple(map(tuple, entry["edges"])),
    )


class Catalogued(Lattice):
    """The tests check each cell and prove each drawing, so nothing is checked here."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self._name = entry["name"]
        self._dual = entry["dual"]
        self.second_drawing_of = entry.get("second_drawing_of")
        self.remark = entry.get("remark", "")
        self.key = entry["drawing"]
        self.notation = entry["notation"]
        self.aliases = entry["aliases"]
        self.symbol = entry["symbol"]
        self.p_c = entry["p_c"]
        self.p_c_is_estimated = False
        self.site_threshold = entry["site_threshold"]
        self.credit = entry["credit"]
        self.unit = _cell(entry)
        points: Any = tuple(tuple(map(tuple, vertex)) for vertex in entry["points"])
        self.placed = _cell(entry.get("drawn_cell", entry)), Placement(entry["grid"], points)

    def dual(self) -> Lattice:
        return LATTICES[self._dual]


def spelling(name: str) -> str:
    """Reduce the ways to write a name to one, as for kagomé, Maple Leaf, 4.8^2 or [4.8.8]."""
    text = unicodedata.normalize("NFKD", name.translate(_POWERS))
    text = text.encode("ascii", "replace").decode().lower()
    text = re.sub(r"(?<=[a-z])\?", "", text)  # what is left of an accent
    text = re.sub(r"\b(the|lattice|tiling|of)\b", "", text)
    notation = re.fullmatch(r"\W*(?P<dual>d|v|dual)?[\W_]*(?P<faces>\d[\W\d_]*)", text)
    if not notation:
        return re.sub(r"[\s^_-]", "", text)
    # Square brackets mean the dual too, unless they hold a list of names.
    is_dual = notation["dual"] or re.fullmatch(r"\s*\[[^(\['\"]*\]\s*", text)
    prefix = "d" if is_dual else ""
    return prefix + _faces_in_order(notation["faces"])


def _faces_in_order(notation: str) -> str:
    """The faces round a site may be listed from any of them on, and either way round."""
    terms = re.findall(r"(\d{1,3})(?:(?:\^|\*\*)\{?(\d))?", notation)
    faces = [int(face) for face, power in terms for _ in range(int(power or 1))]
    orders = [way[k:] + way[:k] for way in (faces, faces[::-1]) for k in range(len(faces))]
    return ".".join(map(str, min(orders, default=[])))


DRAWINGS = {entry["name"]: Catalogued(entry) for entry in catalogue_entries()}
"""All that has a name: each lattice in our own drawing, and the second drawing of H."""
LATTICES = {name: each for name, each in DRAWINGS.items() if not each.second_drawing_of}
SQUARE = LATTICES["square"]
HEXAGONAL = LATTICES["hexagonal"]
TRIANGULAR = LATTICES["triangular"]
HEXAGONAL_2X2 = DRAWINGS["hexagonal-2x2"]
SPELLINGS = {spelling(name): drawn for name, drawn in DRAWINGS.items()} | {
    spelling(name): lattice
    for lattice in LATTICES.values()
    for name in (lattice.notation, *lattice.aliases)
}
