"""From keyword arguments to the question that they ask."""

from typing import Any

from dacnb.errors import InputError
from dacnb.methods.fixed import BoundQuestion, IntervalQuestion
from dacnb.methods.sequential import WidthQuestion
from dacnb.params import values


def interval(
    lattice: Any, p: Any, *, width: Any = None, L: Any = None, n: Any = None, **others: Any
) -> IntervalQuestion | WidthQuestion:
    """The question behind the arguments of `dacnb.interval`."""
    if values.is_none(width):
        return IntervalQuestion.checked(lattice, p, L=L, n=n, **others)
    for name, value in (("L", L), ("n", n)):
        if not values.is_none(value):
            raise InputError(f"a width chooses L and n itself; give width or {name}, not both")
    return WidthQuestion.checked(lattice, p, width=width, **others)


def bound(lattice: Any, p: Any, *, at_most: Any, at_least: Any, **others: Any) -> BoundQuestion:
    """The question behind the arguments of `dacnb.certify`."""
    if (at_most is None) == (at_least is None):
        raise InputError("a test has one side; give either at_most or at_least")
    if at_least is None:
        return BoundQuestion.checked(lattice, p, side="upper", r=at_most, **others)
    return BoundQuestion.checked(lattice, p, side="lower", r=at_least, **others)
