"""What all results share, and what all confidence statements share."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from dacnb.lattices import Lattice
from dacnb.presentation.notation import MARKDOWN, TEXT, Notation
from dacnb.results.guarantee import Guarantee

SETTING = "p", "L", "ell", "n", "eps", "risk", "bound", "seed", "boxes_of"
"""The fields, where a result has them, that say how it was made."""


class Worded:
    """It shows itself in the words of dacnb.reports."""

    def _lines(self, notation: Notation) -> list[str]:
        from dacnb.reports import sentences

        return sentences.lines(self, notation)

    def __repr__(self) -> str:
        return "\n".join(self._lines(TEXT))

    def _repr_markdown_(self) -> str:
        return "  \n".join(self._lines(MARKDOWN))


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """Something that was found out about one lattice at one p."""

    lattice: str = field(init=False)
    """The name of `graph`."""
    graph: Lattice = field(compare=False)
    p: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "lattice", self.graph.name)

    @property
    def setting(self) -> dict[str, Any]:
        """The arguments that it was made from, which label its figures and files."""
        known = {key: getattr(self, key, None) for key in SETTING}
        given = {key: value for key, value in known.items() if value is not None}
        return {"lattice": self.graph} | given

    def as_dict(self) -> dict[str, object]:
        """The scalar attributes, by name."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.compare}


@dataclass(frozen=True, repr=False, kw_only=True)
class Statement(Result, Worded):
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
