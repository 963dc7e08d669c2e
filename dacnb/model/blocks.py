"""The 1-dependent model: each L x L block is a vertex, and a good box opens an edge."""

from typing import NamedTuple

from dacnb.arrays import Integers
from dacnb.box import Box, Rectangle
from dacnb.model.configuration import Configuration


class Edge(NamedTuple):
    """A coarse edge from block (i, j) to the next one to the right, or above."""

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
    """Cut a large configuration into blocks, and find the edges between them that are open.

    Parameters
    ----------
    configuration : Configuration
        A configuration that is several blocks wide and high.
    box : Box
        The size L of a block, and its margin.
    r : float
        The level.

    Returns
    -------
    list of Edge
        One for each two neighbouring blocks. Its attribute `open` says whether their box succeeds.

    Examples
    --------
    >>> plane = dacnb.Configuration.random("square", 0, width=48, height=32, seed=0)
    >>> [edge.open for edge in dacnb.model.blocks.edges(plane, dacnb.model.Box(16, 2), r=1)]
    [True, True, True, True, True, True, True]
    """
    L = box.L
    columns = configuration.outer.x1 // L
    rows = configuration.outer.y1 // L

    def edge(i: int, j: int, horizontal: bool) -> Edge:
        block = Rectangle(i * L, (i + 1) * L, j * L, (j + 1) * L)
        outer = block._replace(x1=block.x1 + L) if horizontal else block._replace(y1=block.y1 + L)
        R = outer.grown(-box.ell)
        S = block.grown(-box.ell)
        along = configuration.crossing(r, R, horizontal)
        across = configuration.crossing(r, S, not horizontal)
        escaped = bool(configuration.escaping(R, outer).any())
        return Edge(i, j, horizontal, paths=(along, across), escaped=escaped)

    rightward = [edge(i, j, True) for i in range(columns - 1) for j in range(rows)]
    upward = [edge(i, j, False) for i in range(columns) for j in range(rows - 1)]
    return rightward + upward
