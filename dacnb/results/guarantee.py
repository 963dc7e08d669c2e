"""What a confidence statement is worth, in the words that every text and figure uses."""

import warnings
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal
from typing import Any, NamedTuple

from dacnb.errors import RigourWarning
from dacnb.inference import BOUND
from dacnb.presentation.wording import typeset

LEAST_BOUND = 0.8457
"""The least constant that a theorem supports (Balister, Johnston, Savery and Scott)."""


class Guarantee(NamedTuple):
    """What a confidence statement is worth.

    Attributes
    ----------
    eps : float
        The statement is false with this probability at most.
    bound : float
        The constant of the finite-size criterion that it rests on.
    rigorous : bool
        Whether a theorem supports that constant, and `eps` is below 1.

    Examples
    --------
    >>> dacnb.load("published", "square").guarantee.words()
    'with confidence 1 - 0.0004'
    """

    eps: float
    bound: float

    @classmethod
    def of_all(cls, results: Sequence[Any]) -> "Guarantee":
        """That all of them hold at once, by a union bound."""
        total = sum(Decimal(str(result.eps)) for result in results)
        return cls(eps=float(total), bound=min((result.bound for result in results), default=BOUND))

    @classmethod
    def of_each(cls, results: Sequence[Any]) -> "Guarantee":
        """What the weakest of them has."""
        eps = max(result.eps for result in results)
        return cls(eps=eps, bound=min(result.bound for result in results))

    @property
    def rigorous(self) -> bool:
        return self.bound >= LEAST_BOUND and self.eps < 1

    def noun(self, thing: str) -> str:
        return f"confidence {thing}" if self.rigorous else f"non-rigorous {thing}"

    def words(self, math: bool = False) -> str:
        """Say what the statement is worth, as plain text or, with `math`, with formulas."""
        if self.bound < LEAST_BOUND:
            return f"without a guarantee, as no theorem supports the constant {self.bound}"
        if self.eps >= 1:
            return "without a guarantee, as the chances of an error add up to 1 or more"
        eps = float(Context(6, ROUND_CEILING).create_decimal(str(self.eps)))
        level = f"$1 - {typeset(eps)}$" if math else f"1 - {eps:g}"
        if eps >= 0.01:
            level = f"{100 - 100 * eps:.8g}%"
        if self.bound != BOUND:
            level += f" (constant {self.bound})"
        return f"with confidence {level}"

    def warn(self) -> None:
        if self.bound < LEAST_BOUND:
            message = f"no theorem supports bound = {self.bound}, so the result may be false"
            warnings.warn(f"{message}; use {LEAST_BOUND} or more", RigourWarning, stacklevel=2)
