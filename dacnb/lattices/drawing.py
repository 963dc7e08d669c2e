"""A periodic planar graph, drawn on the triangular grid. This is all that the kernels see.

Welded sites share a bond cluster, so they act as one vertex of any degree.
"""

import functools
import hashlib
import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from dacnb.arrays import Booleans, Floats, Integers
from dacnb.box import SCALE, scaled
from dacnb.lattices import critical, grid


class Drawing:
    """A graph on the grid, determined by a key such as 4x1s3_m0di. See docs/store.md."""

    p_c_is_estimated = True
    symbol = ""
    remark = ""
    """What a result should say of the lattice, beside its name."""

    def __init__(self, key: str) -> None:
        self.key = key

    @classmethod
    def of(cls, states: Integers) -> "Drawing":
        """Make a drawing from states[edge, y, x] on a square that repeats."""
        return drawing(grid.key_of(states))

    @cached_property
    def states(self) -> Integers:
        """states[k, y % period, x % period] is that of the edge STEPS[k] from (x, y)."""
        return grid.states_of(self.key)

    @property
    def name(self) -> str:
        """A name that is short enough for a folder."""
        if self.key in grid.NAMED_KEYS:
            return self.key
        return f"drawing-{hashlib.sha256(self.key.encode()).hexdigest()[:12]}"

    @property
    def noun(self) -> str:
        """The name for a sentence, as in "square lattice"."""
        return self.name if self.name.lower().endswith("lattice") else f"{self.name} lattice"

    @property
    def description(self) -> str:
        return f"{self.noun} ({self.remark})" if self.remark else self.noun

    @property
    def period(self) -> int:
        return self.states.shape[1]

    @cached_property
    def present(self) -> Booleans:
        """The edges that exist, laid out like `states`."""
        return self.states != grid.ABSENT

    @cached_property
    def orientations(self) -> tuple["Drawing", ...]:
        """The drawing of the horizontal boxes, and that of the vertical ones if it differs."""
        swapped = self.states[[1, 0, 2]].transpose(0, 2, 1)
        if np.array_equal(swapped, self.states):
            return (drawing(self.key),)
        return drawing(self.key), Drawing.of(swapped)

    @cached_property
    def upside_down(self) -> "Drawing":
        """The drawing after half a turn. Its first row is the last row of a box."""
        turned = self.states[:, ::-1, ::-1].copy()
        for edge, (dx, dy) in enumerate(grid.STEPS):  # each edge now belongs to its other end
            turned[edge] = np.roll(turned[edge], (-dy, -dx), axis=(0, 1))
        return Drawing.of(turned)

    @property
    def row_period(self) -> int:
        """After so many rows it repeats, but for a shift along them."""
        brick, _ = grid.brick_of(self.key)
        return len(brick)

    @cached_property
    def welds(self) -> float:
        """Welded edges per site."""
        return float((self.states == grid.WELDED).sum() / self.period**2)

    @property
    def spacing(self) -> float:
        """About how many rows of the grid a row of vertices takes."""
        return max(1 - self.welds, 0.05) ** -0.5

    @cached_property
    def p_c(self) -> float:
        """The density at which open edges percolate."""
        return critical.p_c_of([orientation.key for orientation in self.orientations])

    def closeness(self, P: int) -> float:
        """p / p_c. It takes the p_c of the key, so that a typed one never changes a sample."""
        return P / SCALE / drawing(self.key).p_c

    def at_closeness(self, closeness: float) -> int:
        """The P that has this closeness."""
        return scaled(closeness * drawing(self.key).p_c)

    def cluster_size(self, P: int) -> float:
        """A guess at the size of the larger bond clusters, in lattice spacings, from p_c alone."""
        return max(1 - self.closeness(P), 1e-9) ** (-4 / 3)

    def growth(self, P: int, larger_P: int) -> float:
        """About how many times larger the bond clusters are at the second density."""
        return self.cluster_size(larger_P) / self.cluster_size(P)

    def box_edges(self, width: int, height: int, least: int = grid.RANDOM) -> Booleans:
        """The edges, or only the WELDED ones, of a box at the origin: shape (3, height, width)."""
        return grid.edges_in_box(self.states, width, height, least)

    def position(self, x: Integers, y: Integers) -> tuple[Floats, Floats]:
        return x - y / 2, y * math.sqrt(3) / 2

    def positions(self, width: int, height: int) -> Floats:
        """Where the sites of a box lie, turned so that rows run roughly from left to right."""

        def as_complex(x: Integers, y: Integers) -> np.ndarray:
            return np.tensordot((1, 1j), self.position(x, y), axes=1)

        start, end = as_complex(np.array([0, self.period]), np.array([0, 0]))
        degrees = 30 * round(np.angle(end - start, deg=True) / 30)  # so that edges stay level
        y, x = np.mgrid[:height, :width]
        turned = as_complex(x, y) * np.exp(-1j * np.radians(degrees))
        return np.stack([turned.real, turned.imag], axis=-1)


drawing: Callable[[str], Drawing] = functools.cache(Drawing)
"""The drawing of a key. There is one object for each, so that its cached properties last."""
