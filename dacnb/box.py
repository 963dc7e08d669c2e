"""The geometry of one sample, and what a sample yields."""

from typing import NamedTuple

from dacnb.arrays import Booleans, Floats, Integers
from dacnb.errors import InputError

SCALE = 2**32
"""Edge words and marks are integers below SCALE; a probability q stands for q * SCALE."""


def scaled(probability: float) -> int:
    """The integer that stands for a probability."""
    return round(probability * SCALE)


def shortest(integer: int) -> float:
    """The probability with the fewest digits that this integer stands for."""
    decimals = (round(integer / SCALE, digits) for digits in range(11))
    return next(decimal for decimal in decimals if scaled(decimal) == integer)


class Rectangle(NamedTuple):
    """Columns [x0, x1) and rows [y0, y1)."""

    x0: int
    x1: int
    y0: int
    y1: int

    @property
    def sites(self) -> tuple[slice, slice]:
        """The slices that pick the rectangle out of an array of rows."""
        return slice(self.y0, self.y1), slice(self.x0, self.x1)

    def contains(self, x: Integers, y: Integers) -> Booleans:
        return (self.x0 <= x) & (x < self.x1) & (self.y0 <= y) & (y < self.y1)

    def grown(self, by: int) -> "Rectangle":
        return Rectangle(self.x0 - by, self.x1 + by, self.y0 - by, self.y1 + by)

    def sides(self, horizontal: bool) -> tuple["Rectangle", "Rectangle"]:
        """The first and last column for a horizontal crossing, and otherwise row."""
        if horizontal:
            return self._replace(x1=self.x0 + 1), self._replace(x0=self.x1 - 1)
        return self._replace(y1=self.y0 + 1), self._replace(y0=self.y1 - 1)


class Box(NamedTuple):
    """A box of 2L x L sites, and the two rectangles in it that black has to cross.

    Attributes
    ----------
    L, ell : int
        The size and the margin.
    s : int
        The side L - 2 ell of the square S.
    R, S : Rectangle
        What remains of the box without its margin, and the left square of that.

    Examples
    --------
    >>> dacnb.model.Box.checked(L=32, ell=5).S
    Rectangle(x0=5, x1=27, y0=5, y1=27)
    """

    L: int
    ell: int

    @classmethod
    def checked(cls, L: int, ell: int) -> "Box":
        """The box with this size and margin. If there is none, the error says why."""
        if not (isinstance(L, int) and isinstance(ell, int) and 1 <= ell <= L / 2 - 1):
            raise InputError(
                f"L = {L} and ell = {ell} do not make a box; use whole numbers, 1 <= ell < L / 2"
            )
        return cls(L, ell)

    @property
    def s(self) -> int:
        return self.L - 2 * self.ell

    @property
    def outer(self) -> Rectangle:
        return Rectangle(0, 2 * self.L, 0, self.L)

    @property
    def R(self) -> Rectangle:
        return Rectangle(self.ell, 2 * self.L - self.ell, self.ell, self.L - self.ell)

    @property
    def S(self) -> Rectangle:
        """The left s x s square of R."""
        return self.R._replace(x1=self.L - self.ell)


class Thresholds(NamedTuple):
    """The four thresholds of one box, and whether it escapes.

    Black crosses at the level r exactly when the threshold is below r * 2^32.

    Attributes
    ----------
    a, b : int
        The thresholds of the rectangle R, from left to right and from top to bottom.
    c, d : int
        The same for the square S.
    escaped : bool
        The event F: one bond cluster meets both R and the outermost ring of the box.
    """

    a: int
    b: int
    c: int
    d: int
    escaped: bool


def centre(a: Integers, b: Integers, c: Integers, d: Integers) -> Floats:
    """A sample's estimate of r_c. Duality shifts a and b by opposite amounts, and c and d too."""
    return 0.4 * (a + b) + 0.1 * (c + d)


class Outcome(NamedTuple):
    """One sample at a fixed level: is there a black crossing of R, and of S the other way?"""

    R: bool
    S: bool
    escaped: bool
