"""The 1-dependent model: each L x L block is a vertex, and a good box opens an edge."""

from typing import NamedTuple

from dacnb.lattices import Box, Integers, Rectangle
from dacnb.model import Configuration


class Edge(NamedTuple):
    """From block (i, j) to the next one to the right, or above."""

    i: int
    j: int
    horizontal: bool
    paths: tuple[Integers, Integers]
    """Black crossings of R and of S, where they exist."""
    escaped: bool

    @property
    def open(self) -> bool:
        """The paper's event: E without F."""
        return all(len(path) for path in self.paths) and not self.escaped


def edges(configuration: Configuration, box: Box, r: float) -> list[Edge]:
    L, (_, width, _, height) = box.L, configuration.outer

    def edge(i: int, j: int, horizontal: bool) -> Edge:
        block = Rectangle(i * L, (i + 1) * L, j * L, (j + 1) * L)
        outer = block._replace(x1=block.x1 + L) if horizontal else block._replace(y1=block.y1 + L)
        R, S = outer.grown(-box.ell), block.grown(-box.ell)
        paths = (
            configuration.crossing(r, R, horizontal),
            configuration.crossing(r, S, not horizontal),
        )
        return Edge(i, j, horizontal, paths, bool(configuration.escaping(R, outer).any()))

    return [
        edge(i, j, horizontal)
        for horizontal in (True, False)
        for i in range(width // L - horizontal)
        for j in range(height // L - (not horizontal))
    ]
