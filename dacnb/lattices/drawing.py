"""A periodic planar graph, drawn on the triangular grid. This is all that the kernels see.

Each of a site's three edges is absent, random (open with probability p) or welded (always open).
Welded sites share a bond cluster, so they act as one vertex of any degree.
"""

import functools
import hashlib
import math
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

STEPS = ((1, 0), (0, 1), (1, 1))
"""The three edges that a site (x, y) may own, as (dx, dy)."""
ABSENT, RANDOM, WELDED = range(3)
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

_SYMBOLS = "0abcdefghijklmnopqrstuvwxyz"
_KEY = re.compile(r"(\d{1,4})x(\d{1,4})s(\d{1,4})_([0a-z]+)")
_NAMED = {"square": "1x1s0_d", "triangular": "1x1s0_m", "hexagonal": "4x1s3_m0di"}
"""These three are stored under their names."""
KNOWN_P_C: dict[str, float] = {}
"""By key, from the literature. The catalogue fills it."""


class Drawing:
    """Its key, such as 4x1s3_m0di, says everything; docs/lattices.md has the format."""

    p_c_is_estimated = True
    symbol = ""

    def __init__(self, key: str) -> None:
        self.key = key

    @classmethod
    def of(cls, states: Integers) -> "Drawing":
        """From states[k, y, x] on a square that repeats, by its smallest brick."""
        n = states.shape[1]

        def repeats(dx: int, dy: int) -> bool:
            return np.array_equal(states, np.roll(states, (dy, dx), (1, 2)))

        width = next(dx for dx in range(1, n + 1) if repeats(dx, 0))
        rows, shift = next(
            (dy, dx) for dy in range(1, n + 1) for dx in range(width) if repeats(dx, dy)
        )
        digits = np.tensordot((1, 3, 9), states[:, :rows, :width], 1).ravel()
        return drawing(f"{width}x{rows}s{shift}_{''.join(_SYMBOLS[digit] for digit in digits)}")

    @cached_property
    def states(self) -> Integers:
        """states[k, y % period, x % period] is that of the edge STEPS[k] from (x, y)."""
        match: Any = _KEY.fullmatch(_NAMED.get(self.key, self.key))
        width, rows, shift = map(int, match.groups()[:3])
        brick = np.array([_SYMBOLS.index(symbol) for symbol in match[4]]).reshape(rows, width)
        period = math.lcm(width, rows * width // math.gcd(width, shift))
        y, x = np.ogrid[:period, :period]
        digits = brick[y % rows, (x - shift * (y // rows)) % width]
        return np.array([digits % 3, digits // 3 % 3, digits // 9])

    @property
    def name(self) -> str:
        """Short enough for a folder."""
        digest = hashlib.sha256(self.key.encode()).hexdigest()
        return self.key if self.key in _NAMED else f"drawing-{digest[:12]}"

    @property
    def period(self) -> int:
        return self.states.shape[1]

    @cached_property
    def cell(self) -> NDArray[np.bool_]:
        """The edges that exist, laid out like `states`."""
        return self.states != ABSENT

    @cached_property
    def orientations(self) -> tuple["Drawing", ...]:
        """Itself and, if swapping x and y changes it, the result: that has its vertical boxes."""
        swapped = self.states[[1, 0, 2]].transpose(0, 2, 1)
        others = () if np.array_equal(swapped, self.states) else (Drawing.of(swapped),)
        return drawing(self.key), *others

    @cached_property
    def welds(self) -> float:
        """Welded edges per site."""
        return float((self.states == WELDED).sum() / self.period**2)

    @property
    def spacing(self) -> float:
        """About how many rows of the grid a row of vertices takes."""
        return max(1 - self.welds, 0.05) ** -0.5

    @cached_property
    def p_c(self) -> float:
        """The density at which open edges percolate."""
        keys = sorted(each.key for each in self.orientations)
        return next((KNOWN_P_C[key] for key in keys if key in KNOWN_P_C), 0) or _estimate(keys[0])

    def box_edges(self, width: int, height: int, least: int = RANDOM) -> NDArray[np.bool_]:
        """The edges, or only the WELDED ones, of a box at the origin: shape (3, height, width)."""
        rows, columns = np.ogrid[:height, :width]
        inside = np.array([(columns + dx < width) & (rows + dy < height) for dx, dy in STEPS])
        return (self.states >= least)[:, rows % self.period, columns % self.period] & inside

    def position(self, x: Integers, y: Integers) -> tuple[Floats, Floats]:
        return x - y / 2, y * math.sqrt(3) / 2

    def positions(self, width: int, height: int) -> Floats:
        """Where the sites of a box lie, turned so that rows run roughly from left to right."""
        y, x = np.mgrid[:height, :width]
        ends = np.dot((1, 1j), self.position(np.array([0, self.period]), np.array([0, 0])))
        angle = np.radians(30 * round(np.angle(ends[1] - ends[0], deg=True) / 30))  # level edges
        turned = np.tensordot((1, 1j), self.position(x, y), 1) * np.exp(-1j * angle)
        return np.stack([turned.real, turned.imag], axis=-1)


drawing: Callable[[str], Drawing] = functools.cache(Drawing)
"""One object for each key, so that what is worked out for it is kept."""


def is_drawing(key: str) -> bool:
    match = _KEY.fullmatch(_NAMED.get(key, key))
    return match is not None and int(match[1]) * int(match[2]) == len(match[4])


@functools.cache
def _estimate(key: str, side: int = 200, boxes: int = 16) -> float:
    """The mean density at which open edges cross a square, either way. Good to about 0.002."""
    from scipy.sparse import csgraph, csr_matrix

    on, rng, found = drawing(key), np.random.default_rng(0), []
    k, y, x = np.nonzero(on.box_edges(side, side))
    sites, welded = (
        np.arange(side**2).reshape(side, side),
        on.box_edges(side, side, WELDED)[k, y, x],
    )
    ends = sites[y, x], sites[y, x] + (np.array(STEPS) @ (1, side))[k]
    for _ in range(boxes):
        levels = np.where(welded, 1e-9, rng.random(len(k)))
        tree: Any = csgraph.minimum_spanning_tree(
            csr_matrix((levels, ends), (side**2,) * 2)
        ).tocoo()
        for one, other in (sites[[0, -1]], sites.T[[0, -1]]):
            low, high = 0.0, 1.0
            while high - low > 1e-3:
                middle = (low + high) / 2
                kept = tree.data < middle
                graph = csr_matrix((tree.data[kept], (tree.row[kept], tree.col[kept])), tree.shape)
                label = csgraph.connected_components(graph, directed=False)[1]
                low, high = (
                    (low, middle) if np.isin(label[one], label[other]).any() else (middle, high)
                )
            found.append(middle)
    return round(float(np.mean(found)), 3)


def correlation_length(closeness: float) -> float:
    """Roughly, at p = closeness * p_c. It guides sizes and forecasts, and no claim rests on it."""
    return max(1 - closeness, 1e-9) ** (-4 / 3)
