"""The geometry of one sample, and what a sample yields."""

from typing import Any, NamedTuple

from dacnb.errors import InputError

SCALE = 2**32
"""Edge words and marks are integers below SCALE; a probability q stands for q * SCALE."""


class Rectangle(NamedTuple):
    """Columns [x0, x1) and rows [y0, y1)."""

    x0: int
    x1: int
    y0: int
    y1: int

    @property
    def sites(self) -> tuple[slice, slice]:
        """Its index in an array of rows."""
        return slice(self.y0, self.y1), slice(self.x0, self.x1)

    def contains(self, x: Any, y: Any) -> Any:
        return (self.x0 <= x) & (x < self.x1) & (self.y0 <= y) & (y < self.y1)

    def grown(self, by: int) -> "Rectangle":
        return Rectangle(self.x0 - by, self.x1 + by, self.y0 - by, self.y1 + by)

    def sides(self, horizontal: bool) -> tuple["Rectangle", "Rectangle"]:
        """The first and last column for a horizontal crossing, and otherwise row."""
        if horizontal:
            return self._replace(x1=self.x0 + 1), self._replace(x0=self.x1 - 1)
        return self._replace(y1=self.y0 + 1), self._replace(y0=self.y1 - 1)


class Box(NamedTuple):
    """2L x L sites, holding the rectangle R at distance ell from the outermost ring."""

    L: int
    ell: int

    @classmethod
    def checked(cls, L: int, ell: int) -> "Box":
        if not (isinstance(L, int) and isinstance(ell, int) and 1 <= ell <= L / 2 - 1):
            raise InputError(
                f"L = {L} and ell = {ell} make no box; use whole numbers, 1 <= ell < L / 2"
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
    """One sample. A black crossing exists at level r exactly when its threshold < r * 2^32."""

    a: int
    """R, left to right."""
    b: int
    """R, top to bottom."""
    c: int
    """S, left to right."""
    d: int
    """S, top to bottom."""
    escaped: bool
    """The event F: one bond cluster meets both R and the outermost ring."""


def centre(a: Any, b: Any, c: Any, d: Any) -> Any:
    """A sample's estimate of r_c. Duality shifts a and b by opposite amounts, and c and d too."""
    return 0.4 * (a + b) + 0.1 * (c + d)


class Crossings(NamedTuple):
    """One sample at a fixed level: is there a black crossing of R, and of S the other way?"""

    R: bool
    S: bool
    escaped: bool
