"""A profile: values for the parameters of the notebooks. docs/notebooks.md explains each key."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from dacnb.box import scaled, shortest
from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.lattices import DRAWINGS, Lattice
from dacnb.params import checks, documents, values
from dacnb.params.lattices import lattice, several

GRID_STEP = 0.025
PLACE_KEYS = "shipped", "store", "workers", "scheduler", "max_minutes", "project", "output_dir"
"""The keys that say where work is done and kept. They change no file."""


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The defaults are the paper's."""

    name: str = "paper"
    lattices: tuple[Lattice | str, ...] = ("square", "hexagonal")
    """Names from the catalogue, paths of files, or `Lattice` objects."""
    p_values: tuple[float, ...] | str = "grid"
    L: int = 8000
    n: int = 400
    eps: float = 1e-6
    ell: int | str = "printed"
    risk: float = 1e-3
    bound: float = BOUND
    seed: int = 2013
    controls: bool = True
    figure_width: float = 7.2
    captions: bool = True
    shipped: bool = True
    store: str | None = "store"
    workers: int | None = None
    scheduler: object = None
    max_minutes: float = 60
    project: str | None = None
    output_dir: str | None = None

    @classmethod
    def of(cls, typed: Mapping[str, object]) -> "Profile":
        """Make a profile from values as people type them. A missing or empty one is its default.

        Whether they fit together depends on what a notebook does with them, and is checked there.
        """
        values.check_keys(typed, KEYS)
        found = dict(vars(cls()))
        for key, value in typed.items():
            if not values.is_none(value) or key in ("ell", "store"):  # there, None has a meaning
                found[key] = value if key in ("lattices", "p_values", "ell") else _check(key, value)

        entries = _lattice_entries(found["lattices"], found["project"])
        found["lattices"] = tuple(entries.values())
        found["p_values"] = p_values(entries if "lattices" in typed else (), found["p_values"])
        found["ell"] = _margin(found["ell"])
        return cls(**found)

    @property
    def chosen(self) -> list[Lattice]:
        return [lattice(entry) for entry in self.lattices]

    @property
    def arguments(self) -> dict[str, Any]:
        """The values that are arguments of `interval` too."""
        keys = "L", "n", "eps", "ell", "risk", "bound", "seed"
        return {key: getattr(self, key) for key in keys}


KEYS = tuple(field.name for field in fields(Profile))


def _check(key: str, typed: object) -> object:
    """Check one value. A folder stays text, which `values.path` reads as that folder again."""
    value = checks.check(key, typed)
    return values.path_as_text(value) if isinstance(value, Path) else value


def _lattice_entries(typed: object, project: str | None) -> dict[Lattice, object]:
    """Map each lattice to its name in the catalogue, or else to the entry that gave it."""
    entries = {}
    root = values.path("project", project)
    for entry in several(typed, root) if root else several(typed):
        found = lattice(entry)
        entries[found] = found.name if found in DRAWINGS.values() else entry
    if len({found.name for found in entries}) < len(entries):
        raise InputError("two of the lattices have one name; give each its own")
    return entries


def _margin(typed: object) -> int | str:
    if values.is_none(typed):
        return "calibrated"
    return values.word("ell", typed, "printed", "calibrated") or checks.check("ell", typed)


def p_values(lattices: Iterable[Lattice], typed: object) -> tuple[float, ...] | str:
    """Return the word "grid", or the values of p as given. Each must be valid on every lattice."""
    if values.word("p_values", typed, "grid"):
        return "grid"
    chosen = densities(typed)
    for each in lattices:
        checks.check_density(each, max(chosen))
    return chosen


def densities(typed: object) -> tuple[float, ...]:
    """Read a list of p. Each becomes the shortest decimal that is simulated as it is."""
    numbers = [values.number("p_values", item) for item in values.items("p_values", typed)]
    for before, after in itertools.pairwise(numbers):
        if before == 0 and after >= 1 and after.is_integer():
            raise InputError(
                f"p_values = {values.shown(typed)} seems to have a decimal comma; write [0.1, 0.25]"
            )
    return tuple(shortest(scaled(checks.check("p", p))) for p in numbers)


def points(lattices: list[Lattice], typed: object) -> list[tuple[Lattice, float]]:
    """Pair each lattice with each of the typed values of p."""
    chosen = p_values(lattices, typed)
    return [
        (lattice, p)
        for lattice in lattices
        for p in (_grid(lattice) if isinstance(chosen, str) else chosen)
    ]


def _grid(lattice: Lattice) -> list[float]:
    """The paper's multiples of 0.025, up to half a step from p_c."""
    steps = math.floor(lattice.p_c / GRID_STEP - 0.5)
    return [round(step * GRID_STEP, 3) for step in range(steps + 1)]


def path_of(name: str, root: Path) -> Path:
    """A profile is named by its file, or by its name in params/."""
    typed = values.path("profile", name)
    if typed and typed.exists() and not typed.is_dir():
        return typed
    known = {path.stem: path for path in sorted((root / "params").glob("*.y*ml"))}
    for stem, path in known.items():
        if name in (stem, path.name, f"params/{path.name}"):
            return path
    raise InputError(f"no profile {name!r}; {values.suggestion(Path(name).stem, known)}")


def read(path: Path) -> dict[str, Any]:
    """Read the values of a profile. The default of `name` is the name of the file."""
    typed = documents.load(path, text_keys=KEYS)
    if not values.is_none(typed.get("lattices")):  # a lattice file may lie beside the profile
        typed["lattices"] = several(typed["lattices"], path.parent)
    if values.is_none(typed.get("name")):
        typed["name"] = path.stem
    return typed
