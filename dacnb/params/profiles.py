"""A profile: values for the parameters of the notebooks. docs/reference.md explains each key."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.lattices import LATTICES, Lattice
from dacnb.params import checks, documents, values
from dacnb.params.lattices import lattice, several

GRID_STEP = 0.025
SETTING_KEYS = "lattices", "p_values", "L", "n", "eps", "ell", "risk", "bound", "seed"
"""The keys that results depend on. The others decide how they are got, and how they are shown."""


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The defaults are the paper's."""

    name: str = "paper"
    lattices: tuple[Any, ...] = ("square", "hexagonal")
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
    scheduler: Any = None
    max_minutes: float = 60
    project: str | None = None

    @classmethod
    def of(cls, typed: Mapping[str, Any]) -> "Profile":
        """From values as people type them. A missing or empty one is its default."""
        values.check_keys(typed, KEYS)
        given = dict(vars(cls()))
        for key, value in typed.items():
            if not values.is_none(value) or key in ("ell", "store"):  # there, None has a meaning
                given[key] = value

        project = values.path("project", given["project"])
        entries = _lattice_entries(given["lattices"], project)
        L = values.integer("L", given["L"], 4, checks.MAX_L)
        eps = values.probability("eps", given["eps"])
        bound = values.probability("bound", given["bound"])
        store = checks.store(given["store"])
        return cls(
            name=checks.folder_name(given["name"]),
            lattices=tuple(entries.values()),
            p_values=p_values(entries, given["p_values"]),
            L=L,
            n=checks.count(given["n"], eps, bound),
            eps=eps,
            ell=_margin(next(iter(entries)), L, given["ell"]),
            risk=values.probability("risk", given["risk"]),
            bound=bound,
            seed=checks.seed(given["seed"]),
            controls=values.flag("controls", given["controls"]),
            figure_width=figure_width(given["figure_width"]),
            captions=values.flag("captions", given["captions"]),
            shipped=values.flag("shipped", given["shipped"]),
            store=str(store) if store else None,
            workers=checks.workers(given["workers"]),
            scheduler=None if values.is_off(given["scheduler"]) else given["scheduler"],
            max_minutes=_minutes(given["max_minutes"]),
            project=str(project) if project else None,
        )

    @property
    def setting(self) -> dict[str, Any]:
        """The values that results depend on."""
        setting = {key: getattr(self, key) for key in SETTING_KEYS}
        return setting | {"lattices": tuple(map(full_name, self.chosen))}

    @property
    def chosen(self) -> list[Lattice]:
        return [lattice(entry) for entry in self.lattices]

    @property
    def points(self) -> list[tuple[Lattice, int]]:
        """Each lattice with each P."""
        return points(self.chosen, self.p_values)

    @property
    def arguments(self) -> dict[str, Any]:
        """The values that are arguments of `interval` too."""
        keys = "L", "n", "eps", "ell", "risk", "bound", "seed"
        return {key: getattr(self, key) for key in keys}


KEYS = tuple(field.name for field in fields(Profile))


def full_name(lattice: Any) -> str:
    """A name that tells two lattices apart, even if a user gave both the same."""
    return lattice.name if lattice in LATTICES.values() else f"{lattice.name} ({lattice.key})"


def _lattice_entries(typed: Any, project: Path | None) -> dict[Lattice, Any]:
    """Each lattice, with its name in the catalogue or else with the entry that gave it."""
    entries = {}
    for entry in several(typed, project) if project else several(typed):
        found = lattice(entry)
        entries[found] = found.name if found in LATTICES.values() else entry
    if len({found.name for found in entries}) < len(entries):
        raise InputError("two of the lattices have one name; give each its own")
    return entries


def _margin(lattice: Lattice, L: int, typed: Any) -> int | str:
    if values.is_none(typed):
        return "calibrated"
    return values.word("ell", typed, "printed", "calibrated") or checks.ell(lattice, L, typed)


def _minutes(typed: Any) -> float:
    minutes = values.number("max_minutes", typed)
    if minutes <= 0:
        raise InputError(f"max_minutes = {minutes:g} leaves no time; give a positive number")
    return minutes


def figure_width(typed: Any) -> float:
    inches = values.number("figure_width", typed)
    if not 3 <= inches <= 20:
        raise InputError(f"figure_width = {inches:g} is out of range; give 3 to 20, in inches")
    return inches


def p_values(lattices: Iterable[Lattice], typed: Any) -> tuple[float, ...] | str:
    return values.word("p_values", typed, "grid") or checks.densities(lattices, typed)


def points(lattices: list[Lattice], typed: Any) -> list[tuple[Lattice, int]]:
    """Each lattice with the P of each of the typed values of p."""
    chosen = p_values(lattices, typed)
    return [
        (lattice, checks.density(lattice, p))
        for lattice in lattices
        for p in (_grid(lattice) if chosen == "grid" else chosen)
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
    """What a file says, with its own name as the default name."""
    typed = documents.load(path)
    if not values.is_none(typed.get("lattices")):  # a lattice file may lie beside the profile
        typed["lattices"] = several(typed["lattices"], path.parent)
    if values.is_none(typed.get("name")):
        typed["name"] = path.stem
    return typed
