"""The confidence of a statement, and the words that every text and figure gives it in."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import Protocol

from dacnb.errors import RigourWarning
from dacnb.inference import BOUND
from dacnb.lattices import Drawing
from dacnb.lattices.grid import NAMED_KEYS
from dacnb.presentation.wording import typeset

FOR_A_CLUSTER = 0.8457
"""The least constant that gives an infinite cluster (Balister, Johnston, Savery and Scott)."""
FOR_CIRCUITS = 0.85
"""The least constant for which dacnb.lemma also gives circuits."""


class Claim(Protocol):
    @property
    def planned(self) -> Mapping[Hashable, "Guarantee"]:
        """Each test that was planned for it. Claims that name the same test share its error."""


@dataclass(frozen=True)
class Guarantee:
    """The confidence with which a statement holds.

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
    least_bound: float = field(default=FOR_CIRCUITS, repr=False, compare=False)

    @classmethod
    def of(cls, eps: float, bound: float, lattice: Drawing, side: str = "both") -> "Guarantee":
        """Return the guarantee of one test. A lower end needs circuits, or else duality."""
        needs_circuits = side != "upper" and lattice.key not in NAMED_KEYS
        return cls(eps, bound, FOR_CIRCUITS if needs_circuits else FOR_A_CLUSTER)

    @classmethod
    def of_all(cls, claims: Iterable[Claim]) -> "Guarantee":
        """Return the guarantee that all claims hold at once, by a union bound over their tests.

        Every confidence that dacnb prints comes from here. A test counts also if it failed, or
        was not needed, since that was not known beforehand.
        """
        tests = {name: test for claim in claims for name, test in claim.planned.items()}
        total = sum(Decimal(str(test.eps)) for test in tests.values())
        with_weakest_constant = min(tests.values(), key=cls._strength)
        return replace(with_weakest_constant, eps=float(total))

    @classmethod
    def of_each(cls, claims: Iterable[Claim]) -> "Guarantee":
        """Return the guarantee that each of some results has by itself, which is the weakest's."""
        each = [cls.of_all([claim]) for claim in claims]
        return replace(min(each, key=cls._strength), eps=max(one.eps for one in each))

    def _strength(self) -> tuple[bool, float]:
        return self._is_supported, self.bound

    @property
    def _is_supported(self) -> bool:
        return self.bound >= self.least_bound

    @property
    def rigorous(self) -> bool:
        return self._is_supported and self.eps < 1

    def noun(self, thing: str) -> str:
        return f"confidence {thing}" if self.rigorous else f"non-rigorous {thing}"

    def words(self, math: bool = False) -> str:
        """State the confidence, as plain text or, with `math`, with formulas."""
        if not self._is_supported:
            return f"without a guarantee, as no theorem supports the constant {self.bound} here"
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
        if not self._is_supported:
            message = f"no theorem supports bound = {self.bound} here, so the result may be false"
            warnings.warn(f"{message}; use {self.least_bound} or more", RigourWarning, stacklevel=2)
