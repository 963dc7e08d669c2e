"""The triangular grid, and the keys that say which of its edges a drawing has.

Each of a site's three edges has a state: absent, random (open with probability p) or welded (always
open). Arrays of states are indexed [edge, y, x], and repeat in both directions. docs/store.md
specifies the keys. Stored samples depend on this file.
"""

import math
import re

import numpy as np

from dacnb.arrays import Booleans, Integers

STEPS = ((1, 0), (0, 1), (1, 1))
"""The three edges that a site (x, y) may own, as (dx, dy)."""
NEIGHBOURS = ((1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (0, -1))
"""The steps to all six neighbours of a site, in the order of their angle."""
ABSENT, RANDOM, WELDED = range(3)
NAMED_KEYS = {"square": "1x1s0_d", "triangular": "1x1s0_m", "hexagonal": "4x1s3_m0di"}
"""The three drawings that are stored under their names."""

_SYMBOLS = "0abcdefghijklmnopqrstuvwxyz"
_KEY = re.compile(r"(\d{1,4})x(\d{1,4})s(\d{1,4})_([0a-z]+)")


def is_key(key: str) -> bool:
    match = _KEY.fullmatch(NAMED_KEYS.get(key, key))
    return match is not None and int(match[1]) * int(match[2]) == len(match[4])


def brick_of(key: str) -> tuple[Integers, int]:
    """The digits of the brick that repeats, and by how much each row of bricks is shifted."""
    shape, symbols = NAMED_KEYS.get(key, key).split("_")
    width, rows, shift = map(int, re.split("[xs]", shape))
    return np.array([_SYMBOLS.index(symbol) for symbol in symbols]).reshape(rows, width), shift


def states_of(key: str) -> Integers:
    """The states on one square period, from a key such as 4x1s3_m0di."""
    brick, shift = brick_of(key)
    rows, width = brick.shape
    period = math.lcm(width, rows * width // math.gcd(width, shift))
    y, x = np.ogrid[:period, :period]
    digits = brick[y % rows, (x - shift * (y // rows)) % width]
    return np.array([digits % 3, digits // 3 % 3, digits // 9])


def key_of(states: Integers) -> str:
    """The key of the smallest brick that repeats to give these states."""
    steps = range(1, states.shape[1] + 1)

    def repeats(dx: int, dy: int) -> bool:
        return np.array_equal(states, np.roll(states, (dy, dx), axis=(1, 2)))

    width = next(dx for dx in steps if repeats(dx, 0))
    rows, shift = next((dy, dx) for dy in steps for dx in range(width) if repeats(dx, dy))
    digits = np.tensordot((1, 3, 9), states[:, :rows, :width], axes=1)
    symbols = "".join(_SYMBOLS[digit] for digit in digits.flat)
    return f"{width}x{rows}s{shift}_{symbols}"


def edges_in_box(states: Integers, width: int, height: int, least: int = RANDOM) -> Booleans:
    """The edges of a box at the origin, or with least=WELDED its welds: (3, height, width)."""
    period = states.shape[1]
    y, x = np.ogrid[:height, :width]
    inside = np.array([(x + dx < width) & (y + dy < height) for dx, dy in STEPS])
    return (states >= least)[:, y % period, x % period] & inside
