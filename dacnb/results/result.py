"""What all results share, and what all confidence statements share."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from dacnb.lattices import Lattice
from dacnb.results.guarantee import Guarantee

SETTING = "p", "L", "ell", "n", "eps", "risk", "bound", "seed", "boxes_of"
"""The fields, where a result has them, that say how it was made."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """Something that was found out about one lattice at one p."""

    lattice: str = field(init=False)
    """The name of `graph`."""
    graph: Lattice = field(compare=False)
    p: float

    COLUMNS: ClassVar[tuple[str, ...]] = "lattice", "p"
    """The keys of `cells` that a table for reading shows."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lattice", self.graph.name)

    @property
    def setting(self) -> dict[str, Any]:
        """The arguments that it was made from, which label its figures and files."""
        known = {key: getattr(self, key, None) for key in SETTING}
        return {"lattice": self.graph} | {
            key: known[key] for key in known if known[key] is not None
        }

    def as_dict(self) -> dict[str, object]:
        """The scalar attributes, by name."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.compare}

    def cells(self) -> dict[str, object]:
        """The columns that a table can have, rounded for reading."""
        return self.as_dict()


@dataclass(frozen=True, repr=False, kw_only=True)
class Statement(Result):
    """A statement about r_c(p) that is false with probability eps at most."""

    L: int
    ell: int
    n: int
    m: int
    eps: float
    bound: float
    seed: int
    escaped: int
    risk: float | None = field(compare=False, default=None)
    """The escape probability that ell was calibrated for, or None if ell was given."""

    @property
    def planned(self) -> Mapping[Hashable, Guarantee]:
        """The one test behind the statement, under a name that no other result has."""
        return {object(): Guarantee.of(self.eps, self.bound, self.graph)}

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee.of_all([self])

    def as_dict(self) -> dict[str, object]:
        """The scalar attributes by name, and whether a theorem supports the constant."""
        return super().as_dict() | {"rigorous": self.guarantee.rigorous}

    def _seeds(self) -> str:
        return f"seed {self.seed}"

    def _samples(self) -> str:
        orientations = " in each orientation" if len(self.graph.orientations) > 1 else ""
        return f"n = {self.n}, m = {self.m}{orientations}, {self._seeds()}, {self.escaped} escaped"

    def _method(self, escaped: Callable[[str], str] = str, ell: str = "ell") -> list[str]:
        """The lines that say how it was made."""
        lattice = escaped(self.graph.description)
        return [f"{lattice}, L = {self.L}, {ell} = {self.ell}, {self._samples()}"]
