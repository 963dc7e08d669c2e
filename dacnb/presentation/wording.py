"""Numbers in words. Every text, figure and file takes them from here."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal


def typeset(value: float | str, digits: int = 6) -> str:
    r"""Write a number for a formula, with a power of ten in place of e-06.

    Parameters
    ----------
    value : float
        The number.
    digits : int, default 6
        How many significant digits to keep.

    Returns
    -------
    str
        LaTeX, to be put between dollar signs.

    Examples
    --------
    >>> print(dacnb.notebook.typeset(2.5e-7))
    2.5 \times 10^{-7}
    """
    text = value if isinstance(value, str) else f"{value:.{digits}g}"
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa} \times {power}"


def listed(items: Iterable[object]) -> str:
    """Join items, as in "0.1, 0.2 and 0.3"."""
    *others, last = (f"{item:g}" if isinstance(item, float) else str(item) for item in items)
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, as in "1 site" and "3 sites"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def down(value: float, digits: int = 5) -> str:
    return f"{Decimal(value).quantize(Decimal(10) ** -digits, ROUND_FLOOR):f}"


def up(value: float, digits: int = 5) -> str:
    return f"{Decimal(value).quantize(Decimal(10) ** -digits, ROUND_CEILING):f}"


def decimals_for(width: float) -> int:
    """Count the decimals that give a width three digits, so that rounding adds 2% at most."""
    return 2 - math.floor(math.log10(max(abs(width), 1e-8)))


def outward(lower: float, upper: float, decimals: int | None = None) -> tuple[str, str]:
    """Two ends, by default with the decimals that their width supports."""
    decimals = decimals or decimals_for(upper - lower)
    return down(lower, decimals), up(upper, decimals)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        amount = seconds / length
        if amount >= 10:
            return f"{amount:.0f} {unit}"
        if amount >= 2:
            return f"{amount:.1f} {unit}"
    return f"{max(2, round(seconds))} seconds"
