"""A profile: the parameters that every notebook shares."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.lattices import LATTICES, Lattice
from dacnb.params import checks, documents, values
from dacnb.params import lattices as named

GRID_STEP = 0.025
_OPTIONAL = "ell", "store"


@dataclass(frozen=True)
class Profile:
    """The defaults are the paper's. The notebooks' parameters cell explains each field."""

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
    # From here on, a field decides how the samples are got and never what they are.
    shipped: bool = True
    store: str | None = "store"
    workers: int | None = None
    scheduler: Any = None
    max_minutes: float = 60
    project: str | None = None

    @classmethod
    def of(cls, typed: Mapping[str, Any]) -> "Profile":
        check_keys(typed)
        # Where None has no meaning of its own, an empty value is the default.
        given = vars(cls()) | {
            k: v for k, v in typed.items() if k in _OPTIONAL or not values.is_none(v)
        }
        folder = values.path("project", given["project"])
        entries = named.several(given["lattices"], *[folder] if folder else [])
        found = {named.lattice(entry): entry for entry in entries}
        lattices = tuple(found)
        if len({on.name for on in lattices}) < len(lattices):
            raise InputError("two of the lattices have one name; give each its own")
        eps, bound = (values.probability(key, given[key]) for key in ("eps", "bound"))
        L = values.integer("L", given["L"], 4, checks.MAX_L)
        store, project = checks.store(given["store"]), folder
        minutes = values.number("max_minutes", given["max_minutes"])
        if minutes <= 0:
            raise InputError(f"max_minutes = {minutes:g} leaves no time; give a positive number")
        ell = "calibrated" if values.is_none(given["ell"]) else given["ell"]
        return cls(
            name=checks.folder_name(given["name"]),
            lattices=tuple(
                on.name if on in LATTICES.values() else entry for on, entry in found.items()
            ),
            p_values=p_values(lattices, given["p_values"]),
            L=L,
            n=checks.count(given["n"], eps, bound),
            eps=eps,
            ell=word("ell", ell, "printed", "calibrated") or checks.ell(lattices[0], L, ell),
            risk=values.probability("risk", given["risk"]),
            bound=bound,
            seed=checks.seed(given["seed"]),
            shipped=values.flag("shipped", given["shipped"]),
            store=str(store) if store else None,
            workers=checks.workers(given["workers"]),
            scheduler=None if values.is_off(given["scheduler"]) else given["scheduler"],
            max_minutes=minutes,
            project=str(project) if project else None,
        )

    @property
    def setting(self) -> dict[str, Any]:
        """The fields that the results depend on."""
        names = tuple(
            x.name if x in LATTICES.values() else f"{x.name} ({x.key})" for x in self.chosen
        )
        return {key: getattr(self, key) for key in KEYS[1 : KEYS.index("shipped")]} | {
            "lattices": names
        }

    @property
    def chosen(self) -> list[Lattice]:
        return [named.lattice(each) for each in self.lattices]

    @property
    def points(self) -> list[tuple[Lattice, int]]:
        """Each lattice with each P."""
        return [
            (on, checks.density(on, p)) for on in self.chosen for p in on_grid(on, self.p_values)
        ]

    @property
    def arguments(self) -> dict[str, Any]:
        """The fields that are arguments of `interval` too."""
        return {
            key: getattr(self, key) for key in ("L", "n", "eps", "ell", "risk", "bound", "seed")
        }


KEYS = tuple(field.name for field in fields(Profile))


def p_values(lattices: tuple[Lattice, ...], typed: Any) -> tuple[float, ...] | str:
    return word("p_values", typed, "grid") or checks.densities(lattices, typed)


def on_grid(lattice: Lattice, chosen: tuple[float, ...] | str) -> list[float]:
    """The word "grid" stands for the paper's multiples of 0.025, up to half a step from p_c."""
    if not isinstance(chosen, str):
        return list(chosen)
    steps = math.floor(lattice.p_c / GRID_STEP - 0.5)
    return [round(step * GRID_STEP, 3) for step in range(steps + 1)]


def check_keys(keys: Any, known: Sequence[str] = KEYS) -> None:
    usual = {"p": "p_values", "epsilon": "eps", "l": "L", "margin": "ell", "samples": "n"}
    for key in keys:
        if key not in known:
            way_out = values.suggestion(usual.get(key.lower(), key), known)
            raise InputError(f"unknown parameter {values.shown(key)}; {way_out}")


def word(name: str, value: Any, *words: str) -> str | None:
    """One of the words, or None if the value should be numbers."""
    typed = unicodedata.normalize("NFKC", value).strip().lower() if isinstance(value, str) else ""
    if typed[:1].isalpha() and typed not in (*words, "nan", "inf"):
        choices = " or ".join(words)
        raise InputError(f"{name} = {values.shown(value)} is unknown; give a number, or {choices}")
    return typed if typed in words else None


def path_of(name: str, root: Path) -> Path:
    """A profile is named by its file, or by its name in params/."""
    known = {path.stem: path for path in sorted((root / "params").glob("*.y*ml"))}
    typed = values.path("profile", name)
    if typed and typed.exists() and not typed.is_dir():
        return typed
    for stem, path in known.items():
        if name in (stem, path.name, f"params/{path.name}"):
            return path
    raise InputError(f"no profile {name!r}; {values.suggestion(Path(name).stem, known)}")


def read(path: Path) -> dict[str, Any]:
    """What a file says, with its own name as the default name."""
    typed = documents.load(path)
    if not values.is_none(typed.get("lattices")):  # a file beside the profile
        typed["lattices"] = named.several(typed["lattices"], path.parent)
    return typed | {"name": path.stem} if values.is_none(typed.get("name")) else typed
