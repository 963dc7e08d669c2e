"""The outcome of a one-sided test."""

import dataclasses
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dacnb.presentation.notation import TEXT
from dacnb.results.guarantee import Guarantee
from dacnb.results.result import Statement
from dacnb.run import PHILOX


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict(Statement):
    """The outcome of a test of r_c(p) <= r or of r_c(p) >= r. It is true if the test passed.

    Attributes
    ----------
    passed : bool
        **Rigorous:** a false claim passes with probability `eps` at most. A test that fails shows
        nothing.
    claim : str
        The claim that was tested, as text.
    side : {"upper", "lower"}
        Whether `r` is claimed to be an upper or a lower bound.
    r : float
        The level as simulated, which is a multiple of 2^-32.
    successes, m : int
        How many samples succeeded in the worse orientation, and how many had to.
    escaped : int
        How many samples escaped, in the worse orientation.
    guarantee : Guarantee
        The confidence of the claim, if it passed. It counts the errors of all `attempts`.
    attempts : dict or None
        If a plan has several attempts at this bound, the `Guarantee` of each, needed or not.
    lattice, graph, p, L, ell, n, eps, bound, seed
        The setting, as for an `Interval`.
    field : {"dacnb1", "chacha20"}
        The random field of the samples. Only a plan can ask for the second.
    p_from, p_to : float
        Only a verdict on a strip has these, its two ends. Its `p` is the upper one.
    """

    side: str
    r: float
    successes: int
    passed: bool
    field: str = PHILOX
    attempts: Mapping[Hashable, Guarantee] | None = dataclasses.field(compare=False, default=None)

    @property
    def planned(self) -> Mapping[Hashable, Guarantee]:
        return self.attempts or {
            object(): Guarantee.of(self.eps, self.bound, self.graph, self.side)
        }

    @property
    def setting(self) -> dict[str, Any]:
        claim = {"at_most" if self.side == "upper" else "at_least": self.r}
        return super().setting | claim | ({} if self.field == PHILOX else {"field": self.field})

    def worse(self, vertical: "Verdict") -> "Verdict":
        """Combine this with the verdict of the vertical boxes, since a claim needs both."""
        weaker = min(self, vertical, key=lambda verdict: verdict.successes)
        return replace(weaker, escaped=max(self.escaped, vertical.escaped))

    @property
    def claim(self) -> str:
        from dacnb.reports import sentences

        return sentences.claim(self, TEXT)

    @property
    def bar(self) -> tuple[float, ...]:
        """A plot draws its level, if it passed."""
        return (self.r if self.passed else math.nan,) * 3

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True, repr=False, kw_only=True)
class StripVerdict(Verdict):
    p_from: float
    p_to: float

    @property
    def setting(self) -> dict[str, Any]:
        return super().setting | {"p_from": self.p_from, "p_to": self.p_to}
