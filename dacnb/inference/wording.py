"""Numbers and guarantees in words. Every text, figure and file takes them from here."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal


def down(value: float, digits: int = 5) -> str:
    return str(Decimal(value).quantize(Decimal(10) ** -digits, ROUND_FLOOR))


def up(value: float, digits: int = 5) -> str:
    return str(Decimal(value).quantize(Decimal(10) ** -digits, ROUND_CEILING))


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.{int(seconds < 10 * length)}f} {unit}"
    return f"{max(2, round(seconds))} seconds"
