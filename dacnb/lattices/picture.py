"""A patch of a lattice as SVG, with the sites of one cell numbered, so that a wrong edge shows."""

import itertools

import numpy as np

from dacnb.lattices.cell import Cell
from dacnb.lattices.drawing import Floats

_PIXELS = 340


def patch(cell: Cell, reach: float) -> tuple[Floats, Floats]:
    """The middle of the cell (0, 0), and the edges around it: shape (edges, 2 ends, 2)."""
    u, v, i, j = np.array(cell.edges).T
    own = np.stack([cell.sites[u], cell.at(v, i, j)], axis=1)
    middle = cell.sites.mean(axis=0)
    far = 1.5 * reach + np.abs(own - middle).max()
    spans = np.ceil(far * np.linalg.norm(np.linalg.inv(cell.basis), axis=0)).clip(1, 40).astype(int)
    shifts = np.array(list(itertools.product(*(range(-n, n + 1) for n in spans)))) @ cell.basis
    edges = (shifts[:, None, None] + own).reshape(-1, 2, 2)
    return middle, edges[(np.abs(edges - middle).max(axis=2) < 1.3 * reach).any(axis=1)]


def svg(cell: Cell) -> str:
    reach = max(2.5 * cell.scale, 1.2 * np.linalg.norm(cell.basis, axis=1).max())
    middle, edges = patch(cell, reach)

    def pixels(xy: Floats) -> Floats:
        return ((xy - middle) * (1, -1) / reach + 1) * _PIXELS / 2

    def lines(segments: Floats, colour: str, width: float) -> str:
        path = "".join(
            "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*each.flat) for each in pixels(segments)
        )
        return f'<path d="{path}" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>'

    own = np.array([(cell.sites[u], cell.at(v, i, j)) for u, v, i, j in cell.edges])
    numbers = (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="white" stroke="#0072B2"/>'
        f'<text x="{x:.1f}" y="{y + 3.5:.1f}" font-size="10" text-anchor="middle">{k}</text>'
        for k, (x, y) in enumerate(pixels(cell.sites))
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_PIXELS}" height="{_PIXELS}" role="img">'
        "<title>A patch of the lattice, with one cell in blue</title>"
        f'<rect width="100%" height="100%" fill="white"/>{lines(edges, "#999999", 1)}'
        f"{lines(edges[:, [0, 0]], '#666666', 5)}{lines(own, '#0072B2', 2.5)}"
        f"{''.join(numbers)}</svg>"
    )
