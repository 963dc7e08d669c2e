"""The transfer matrix of the model on a cylinder, by its plain definition.

A *state* says what the sites so far have made of the frontier. Each of the two *sectors* keeps only
the states of one event:

- *along*: a black path leads from far behind to the frontier;
- *unwound*: no black path has gone round the cylinder.

The largest eigenvalue of a sector is the factor by which its event gets rarer with each cell.
With a weight q for each bond cluster, it is that times a constant which both sectors share.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dacnb.lattices.helix import Step

WHITE, MARKED = 0, 1
"""The component of a white site, and the black component that comes from far behind."""


class Site(NamedTuple):
    cluster: int
    """Sites with the same number are in one bond cluster."""
    component: int
    """Black sites with the same number are joined by a black path."""
    winding: int
    """The winding of such a path from the first site of the component. It is 0 in `along`."""


State = tuple[Site, ...]


class Exponents(NamedTuple):
    """What a move decides: edges, and the colours of bond clusters that leave the frontier."""

    open: int
    closed: int
    black: int
    white: int

    def weight(self, p: float, r: float, q: float) -> float:
        of_edges = p**self.open * (1 - p) ** self.closed
        return of_edges * (q * r) ** self.black * (q * (1 - r)) ** self.white


def start(size: int, along: bool) -> State:
    """A frontier with no open edge behind it. It is all black in `along`, and else all white."""
    return tuple(Site(place, MARKED if along else WHITE, 0) for place in range(size))


def moves(state: State, step: Step, along: bool) -> Iterator[tuple[State, Exponents]]:
    """Each way to add a site that keeps the sector's event alive."""
    unused = step.size + 2
    for component in (WHITE, unused):
        joined = _with_black_paths([*state, Site(unused, component, 0)], step, along)
        if joined is None or (along and all(joined[k].component != MARKED for k in step.kept)):
            continue
        # Only an edge between equal colours can be open.
        alike = [k for k, _ in step.edges if (joined[k].component == WHITE) == (component == WHITE)]
        for is_open in itertools.product((False, True), repeat=len(alike)):
            merged = {joined[k].cluster for k in itertools.compress(alike, is_open)}
            sites = [s._replace(cluster=unused) if s.cluster in merged else s for s in joined]

            frontier = [sites[k] for k in step.kept]
            staying = {site.cluster for site in frontier}
            is_white = {s.cluster: s.component == WHITE for s in sites if s.cluster not in staying}
            white = sum(is_white.values())
            opened = sum(is_open)
            exponents = Exponents(opened, len(step.edges) - opened, len(is_white) - white, white)
            yield _renumbered(frontier), exponents


def _with_black_paths(sites: list[Site], step: Step, along: bool) -> list[Site] | None:
    """Join the new site to its black neighbours. None if that closes a forbidden loop."""
    for place, winding in step.edges:
        new, old = sites[-1], sites[place]
        if WHITE in (new.component, old.component):
            continue
        shift = 0 if along else new.winding + winding - old.winding
        if new.component == old.component and shift:
            return None
        united = min(new.component, old.component)
        for k, site in enumerate(sites):
            if site.component == old.component:
                sites[k] = Site(site.cluster, united, site.winding + shift)
            elif site.component == new.component:
                sites[k] = site._replace(component=united)
    return sites


def _renumbered(frontier: list[Site]) -> State:
    """Number clusters and components by their first places, so that a state has one form."""
    clusters = [site.cluster for site in frontier]
    components = [site.component for site in frontier]
    state = []
    for cluster, component, winding in frontier:
        first = components.index(component)
        number = component if component in (WHITE, MARKED) else first + 2
        state.append(Site(clusters.index(cluster), number, winding - frontier[first].winding))
    return tuple(state)


def all_moves(steps: list[Step], along: bool) -> list[dict[State, list[tuple[State, Exponents]]]]:
    """For each step, the moves from every state that can arise before it."""
    found: list[dict[State, list[tuple[State, Exponents]]]] = [{} for _ in steps]
    pending = [(0, start(steps[0].size, along))]
    while pending:
        k, state = pending.pop()
        if state not in found[k]:
            found[k][state] = list(moves(state, steps[k], along))
            pending += [((k + 1) % len(steps), target) for target, _ in found[k][state]]
    return found


def eigenvalue(steps: list[Step], along: bool, p: float, r: float, q: float) -> float:
    """The largest eigenvalue of the matrix that adds one cell."""
    found = all_moves(steps, along)
    product = np.eye(len(found[0]))
    for before, after in zip(found, found[1:] + found[:1], strict=True):
        column = {state: number for number, state in enumerate(after)}
        matrix = np.zeros((len(before), len(after)))
        for row, state in enumerate(before):
            for target, exponents in before[state]:
                matrix[row, column[target]] += exponents.weight(p, r, q)
        product = product @ matrix
    return float(np.abs(np.linalg.eigvals(product)).max())
