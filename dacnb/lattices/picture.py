"""A patch of a lattice as SVG, with the sites of one cell numbered, so that a wrong edge shows."""

import itertools

import numpy as np

from dacnb.lattices.arrays import Floats
from dacnb.lattices.cell import Cell

_PIXELS = 340
_BLUE = "#0072B2"


def patch(cell: Cell, reach: float) -> tuple[Floats, Floats]:
    """The middle of the cell (0, 0), and the edges around it: shape (edges, 2 ends, 2)."""
    segments = cell.segments()
    middle = cell.sites.mean(axis=0)
    distance = 1.5 * reach + np.abs(segments - middle).max()
    cells_per_length = np.linalg.norm(np.linalg.inv(cell.basis), axis=0)
    spans = np.ceil(distance * cells_per_length).clip(1, 40).astype(int)
    offsets = np.array(list(itertools.product(*(range(-span, span + 1) for span in spans))))
    edges = ((offsets @ cell.basis)[:, None, None] + segments).reshape(-1, 2, 2)
    in_view = (np.abs(edges - middle).max(axis=2) < 1.3 * reach).any(axis=1)
    return middle, edges[in_view]


def svg(cell: Cell) -> str:
    reach = max(2.5 * cell.scale, 1.2 * np.linalg.norm(cell.basis, axis=1).max())
    middle, edges = patch(cell, reach)

    def pixels(xy: Floats) -> Floats:
        return ((xy - middle) * (1, -1) / reach + 1) * _PIXELS / 2

    def lines(segments: Floats, colour: str, width: float) -> str:
        moves = ("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*ends.flat) for ends in pixels(segments))
        style = f'stroke="{colour}" stroke-width="{width}" stroke-linecap="round"'
        return f'<path d="{"".join(moves)}" {style}/>'

    # A line of no length, with round ends, is a dot.
    dots = np.unique(edges.reshape(-1, 2).round(6), axis=0)[:, None].repeat(2, axis=1)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_PIXELS}" height="{_PIXELS}" role="img">',
        "<title>A patch of the lattice, with one cell in blue</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        lines(edges, "#999999", 1),
        lines(cell.segments(), _BLUE, 2.5),
        lines(dots, "#666666", 6),
    ]
    for number, (x, y) in enumerate(pixels(cell.sites)):
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="white" stroke="{_BLUE}"/>')
        parts.append(
            f'<text x="{x:.1f}" y="{y + 3.5:.1f}" font-size="10" text-anchor="middle">'
            f"{number}</text>"
        )
    return "".join(parts) + "</svg>"
