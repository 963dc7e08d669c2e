"""Numbers and guarantees in words. Every text, figure and file takes them from here."""

import warnings
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, NamedTuple

from dacnb.errors import RigourWarning
from dacnb.inference.ranks import BOUND

LEAST_BOUND = 0.8457
"""The least constant that a theorem supports (Balister, Johnston, Savery and Scott)."""


class Guarantee(NamedTuple):
    """What a statement is worth: it fails with probability eps at most, if `bound` is valid."""

    eps: float
    bound: float

    @classmethod
    def of_all(cls, results: Sequence[Any]) -> "Guarantee":
        """That all of them hold at once, by a union bound."""
        total = sum(Decimal(str(each.eps)) for each in results)
        return cls(float(total), min(each.bound for each in results))

    @property
    def rigorous(self) -> bool:
        return self.bound >= LEAST_BOUND and self.eps < 1

    def noun(self, thing: str) -> str:
        return f"confidence {thing}" if self.rigorous else f"non-rigorous {thing}"

    def words(self, math: bool = False) -> str:
        """What follows the statement, as plain text or with formulas."""
        if self.bound < LEAST_BOUND:
            return f"without a guarantee, as no theorem supports the constant {self.bound}"
        if self.eps >= 1:
            return "without a guarantee, as the chances of an error add up to 1 or more"
        eps = float(Context(6, ROUND_CEILING).create_decimal(str(self.eps)))
        level = f"$1 - {typeset(eps)}$" if math else f"1 - {eps:g}"
        return f"with confidence {level}" + f" (constant {self.bound})" * (self.bound != BOUND)

    def warn(self) -> None:
        if self.bound < LEAST_BOUND:
            message = f"no theorem supports bound = {self.bound}, so the result may be false"
            warnings.warn(f"{message}; use {LEAST_BOUND} or more", RigourWarning, stacklevel=2)


def stamp(results: Sequence[Any]) -> str:
    """The setting that some results share, and what each is worth, with formulas."""
    parts = []
    for key, name in (("L", "$L$ ="), ("n", "$n$ ="), ("m", "$m$ ="), ("seed", "seed")):
        found = sorted({getattr(each, key) for each in results} - {None})
        if len(found) == 1 or (found and key == "L"):
            parts.append(f"{name} {' to '.join(map(str, sorted({found[0], found[-1]})))}")
    weakest = Guarantee(max(each.eps for each in results), min(each.bound for each in results))
    return f"{', '.join(parts)}; each {weakest.words(math=True)}"


def typeset(value: float | str, digits: int = 6) -> str:
    """A number for a formula, with a power of ten in place of e-06."""
    mantissa, _, power = (value if isinstance(value, str) else f"{value:.{digits}g}").partition("e")
    scaled = rf"{mantissa} \times 10^{{{int(power or 0)}}}".removeprefix(r"1 \times ")
    return scaled if power else mantissa


def listed(items: Sequence[Any]) -> str:
    *others, last = (f"{each:g}" if isinstance(each, float) else str(each) for each in items)
    return f"{', '.join(others)} and {last}" if others else last


def down(value: float, digits: int = 5) -> str:
    return f"{Decimal(value).quantize(Decimal(10) ** -digits, ROUND_FLOOR):f}"


def up(value: float, digits: int = 5) -> str:
    return f"{Decimal(value).quantize(Decimal(10) ** -digits, ROUND_CEILING):f}"


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.{int(seconds < 10 * length)}f} {unit}"
    return f"{max(2, round(seconds))} seconds"
