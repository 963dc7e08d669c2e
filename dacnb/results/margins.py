"""Results about the margin. They are estimates, and no confidence statement rests on them."""

from dataclasses import dataclass, field

from dacnb import params
from dacnb.inference.escapes import Tail
from dacnb.params import checks
from dacnb.results.result import Result


@dataclass(frozen=True, kw_only=True)
class Margin(Result):
    """The least margin for one size of box and one risk. **Nothing in it is rigorous.**

    Attributes
    ----------
    ell : int
        The margin.
    has_room : bool
        Whether the box is large enough for it.
    tail : Tail
        The depths that it was read off.
    lattice, graph, p, L, risk, seed
        The setting.
    """

    L: int
    risk: float
    ell: int
    seed: int
    tail: Tail = field(compare=False, repr=False)

    @property
    def has_room(self) -> bool:
        return self.L - 2 * self.ell >= 2


@dataclass(frozen=True, kw_only=True)
class Calibration(Result):
    """How deep bond clusters reach at one p. **Nothing in it is rigorous.**

    Attributes
    ----------
    tail : Tail
        The counts of their depths.
    lattice, graph, p, seed
        The setting.
    """

    seed: int
    tail: Tail = field(compare=False, repr=False)

    def margin(self, L: int, risk: float) -> Margin:
        """The least margin at which a box escapes with this estimated probability at most."""
        L = checks.size(self.graph, params.check("L", L))
        risk = params.check("risk", risk)
        ell = self.tail.margin(L, risk)
        return Margin(
            graph=self.graph, p=self.p, L=L, risk=risk, ell=ell, seed=self.seed, tail=self.tail
        )


@dataclass(frozen=True, kw_only=True)
class EscapeCount(Result):
    """How many of n boxes escape, beside the calibration's estimate.

    Attributes
    ----------
    escaped : int
        The count, which is exact.
    predicted, surprise : float
        **Not rigorous:** the count that the calibration expects, and by how many standard errors
        the real one exceeds it.
    lattice, graph, p, L, ell, n, seed
        The setting.
    """

    L: int
    ell: int
    n: int
    seed: int
    escaped: int
    predicted: float
    surprise: float
