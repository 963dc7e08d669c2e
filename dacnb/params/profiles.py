"""A profile: the parameters that every notebook shares."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from dacnb.errors import InputError
from dacnb.inference import BOUND
from dacnb.lattices import LATTICES, Lattice
from dacnb.params import checks, documents, values

GRID_STEP = 0.025


@dataclass(frozen=True)
class Profile:
    """The defaults are the paper's. The notebooks' parameters cell explains each field."""

    name: str = "paper"
    lattices: tuple[str, ...] = ("square", "hexagonal")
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
        given = {**vars(cls()), **typed}
        lattices = tuple(
            dict.fromkeys(map(checks.lattice, values.items("lattices", given["lattices"])))
        )
        eps, bound = (values.probability(key, given[key]) for key in ("eps", "bound"))
        L = max(checks.size(on, given["L"]) for on in lattices)
        store, project = (values.path(key, given[key]) for key in ("store", "project"))
        minutes = values.number("max_minutes", given["max_minutes"])
        if minutes <= 0:
            raise InputError(f"max_minutes = {minutes:g} leaves no time; give a positive number")
        ell = "calibrated" if values.is_none(given["ell"]) else given["ell"]
        return cls(
            name=checks.folder_name(given["name"]),
            lattices=tuple(on.name for on in lattices),
            p_values=_word("p_values", given["p_values"], "grid")
            or checks.densities(lattices, given["p_values"]),
            L=L,
            n=checks.count(given["n"], eps, bound),
            eps=eps,
            ell=_word("ell", ell, "printed", "calibrated") or checks.ell(lattices[0], L, ell),
            risk=values.probability("risk", given["risk"]),
            bound=bound,
            seed=checks.seed(given["seed"]),
            shipped=values.flag("shipped", given["shipped"]),
            store=str(store) if store else None,
            workers=checks.workers(given["workers"]),
            scheduler=None if values.is_none(given["scheduler"]) else given["scheduler"],
            max_minutes=minutes,
            project=str(project) if project else None,
        )

    @property
    def setting(self) -> dict[str, Any]:
        """The fields that the results depend on."""
        return {key: getattr(self, key) for key in KEYS[1 : KEYS.index("shipped")]}

    @property
    def points(self) -> list[tuple[Lattice, int]]:
        """Each lattice with each P."""
        lattices = [LATTICES[name] for name in self.lattices]
        return [
            (on, checks.density(on, p))
            for on in lattices
            for p in (grid(on) if self.p_values == "grid" else self.p_values)
        ]


KEYS = tuple(field.name for field in fields(Profile))


def grid(lattice: Lattice) -> list[float]:
    """The paper's values of p: multiples of 0.025, up to half a step from p_c."""
    steps = math.floor(lattice.p_c / GRID_STEP - 0.5)
    return [round(step * GRID_STEP, 3) for step in range(steps + 1)]


def check_keys(keys: Any) -> None:
    for key in keys:
        if key not in KEYS:
            raise InputError(f"unknown parameter {values.shown(key)}; {_closest(key)}")


def _closest(key: str) -> str:
    usual = {"p": "p_values", "epsilon": "eps", "l": "L", "margin": "ell", "samples": "n"}
    return values.suggestion(usual.get(key.lower(), key), KEYS)


def _word(name: str, value: Any, *words: str) -> str | None:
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
    return {"name": path.stem, **documents.load(path)}
