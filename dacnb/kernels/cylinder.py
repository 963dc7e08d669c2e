"""The transfer matrix of dacnb.model.cylinder, for millions of states.

A state is an array of three rows, which hold the cluster, the component and the winding of each
site of the frontier. The moves do not depend on p, q or r, so they are listed once.
"""

import itertools
import math
import statistics
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dacnb.arrays import Floats
from dacnb.kernels.bits import Int64s, Uint32s, popcount, u64
from dacnb.kernels.jit import inline, kernel, subroutine
from dacnb.lattices.helix import Step

States = NDArray[np.int8]
CLUSTER, COMPONENT, WINDING = range(3)
WHITE, MARKED = 0, 1
_BASE = 32
"""The exponents open, black and white of a move are the digits of one code, in this base."""
_CHUNK = 2**16
"""About so many moves are listed between two returns to Python, where Ctrl-C is heard."""


class Moves(NamedTuple):
    """The moves of one step. The state k has the moves from ends[k] up to ends[k + 1]."""

    edges: int
    ends: Int64s
    targets: Uint32s
    codes: NDArray[np.uint16]

    def weights(self, p: float, r: float, q: float) -> Floats:
        """Return the weight of each code, divided by q so that a large q does not overflow."""
        opened, black, white = np.ogrid[: self.edges + 1, :_BASE, :_BASE]
        of_edges = p**opened * (1 - p) ** (self.edges - opened)
        of_colours = r**black * (1 - r) ** white
        clusters = np.minimum(black + white, _BASE)  # no move has more
        return (of_edges * of_colours * q ** (clusters - 1.0)).ravel()


@inline
def _join_black(sites: States, edges: Int64s, along: bool) -> bool:
    """Join the last site to its black neighbours. False if that closes a forbidden loop."""
    for edge in range(len(edges)):
        place = edges[edge, 0]
        new, old = sites[COMPONENT, -1], sites[COMPONENT, place]
        if new == WHITE or old == WHITE:
            continue
        shift = 0 if along else sites[WINDING, -1] + edges[edge, 1] - sites[WINDING, place]
        if new == old and shift != 0:
            return False
        for k in range(sites.shape[1]):
            if sites[COMPONENT, k] == old:
                sites[WINDING, k] += shift
            if sites[COMPONENT, k] == old or sites[COMPONENT, k] == new:
                sites[COMPONENT, k] = min(new, old)
    return True


@subroutine
def _finish(sites: States, kept: Int64s, merged: int, first: Int64s, target: States) -> int:
    """Write the next state, in which the clusters in the bit set `merged` are the new site's.

    The result is the code's digits for the clusters that leave the frontier.
    """
    new_cluster = sites[CLUSTER, -1]
    for label in range(first.shape[1]):
        first[CLUSTER, label] = first[COMPONENT, label] = -1
    for k in range(len(kept)):
        cluster, component = sites[CLUSTER, kept[k]], sites[COMPONENT, kept[k]]
        if merged >> cluster & 1:
            cluster = new_cluster
        if first[CLUSTER, cluster] < 0:
            first[CLUSTER, cluster] = k
        if first[COMPONENT, component] < 0:
            first[COMPONENT, component] = k
        leader = first[COMPONENT, component]
        target[CLUSTER, k] = first[CLUSTER, cluster]
        target[COMPONENT, k] = component if component <= MARKED else leader + 2
        target[WINDING, k] = sites[WINDING, kept[k]] - sites[WINDING, kept[leader]]

    digits = 0
    for k in range(sites.shape[1]):
        cluster = new_cluster if merged >> sites[CLUSTER, k] & 1 else sites[CLUSTER, k]
        if first[CLUSTER, cluster] < 0:
            first[CLUSTER, cluster] = k  # so that it counts once
            digits += 1 if sites[COMPONENT, k] == WHITE else _BASE
    return digits


@kernel
def _list_moves(
    states: States,
    step: tuple[Int64s, Int64s],
    sector: tuple[bool, bool],
    scratch: tuple[States, Int64s],
    out: tuple[Int64s, States, NDArray[np.uint16]],
) -> int:
    """Write how many moves each state has, and their targets and codes. Return their number."""
    edges, kept = step
    along, has_bonds = sector
    sites, first = scratch
    counts, targets, codes = out
    size = states.shape[2]
    count = 0
    for state in range(len(states)):
        before = count
        for component in (WHITE, size + 2):
            for row in range(3):
                for k in range(size):
                    sites[row, k] = states[state, row, k]
            sites[CLUSTER, size], sites[COMPONENT, size], sites[WINDING, size] = size, component, 0
            if not _join_black(sites, edges, along):
                continue
            is_marked = False
            for k in range(len(kept)):
                is_marked |= sites[COMPONENT, kept[k]] == MARKED
            if along and not is_marked:
                continue

            may_open = 0
            for edge in range(len(edges) if has_bonds else 0):
                is_alike = (sites[COMPONENT, edges[edge, 0]] == WHITE) == (component == WHITE)
                may_open |= is_alike << edge
            for opened in range(may_open + 1):
                if opened & ~may_open:
                    continue
                merged = 0
                for edge in range(len(edges)):
                    merged |= (opened >> edge & 1) << sites[CLUSTER, edges[edge, 0]]
                digits = _finish(sites, kept, merged, first, targets[count])
                codes[count] = popcount(u64(opened)) * _BASE**2 + digits
                count += 1
        counts[state] = count - before
    return count


@kernel
def _look_up(states: States, known: States, count: int, table: Uint32s, numbers: Uint32s) -> int:
    """Write the number of each flat state. New ones are added to the `count` that are known.

    The hash table holds 1 + the number of a state, or 0 in a free slot.
    """
    for state in range(len(states)):
        digest = 0
        for k in range(states.shape[1]):
            digest = (digest + states[state, k]) * 0x2545F4914F6CDD1D
        slot = (digest >> 32) & (len(table) - 1)
        while table[slot]:
            differences = 0
            for k in range(states.shape[1]):
                differences |= known[table[slot] - 1, k] ^ states[state, k]
            if differences == 0:
                break
            slot = (slot + 1) & (len(table) - 1)
        if not table[slot]:
            for k in range(states.shape[1]):
                known[count, k] = states[state, k]
            count += 1
            table[slot] = count
        numbers[state] = table[slot] - 1
    return count


@kernel
def _multiply(moves: Moves, weights: Floats, vector: Floats, product: Floats) -> None:
    for state in range(len(product)):
        total = 0.0
        for move in range(moves.ends[state], moves.ends[state + 1]):
            total += weights[moves.codes[u64(move)]] * vector[moves.targets[u64(move)]]
        product[state] = total


class _Numbering:
    """The states before one step, in the order in which they were found."""

    def __init__(self, size: int) -> None:
        self.count = 0
        self._flat = np.empty((0, 3 * size), np.int8)
        self._table = np.zeros(0, np.uint32)

    @property
    def states(self) -> States:
        return self._flat[: self.count].reshape(self.count, 3, self._flat.shape[1] // 3)

    def numbers(self, states: States) -> Uint32s:
        if self.count + len(states) > len(self._flat):
            room = 2 ** (self.count + len(states)).bit_length()
            earlier = self.states
            self.count = 0
            self._flat = np.empty((room, self._flat.shape[1]), np.int8)
            self._table = np.zeros(2 * room, np.uint32)
            self.numbers(earlier)
        numbers = np.empty(len(states), np.uint32)
        flat = states.reshape(len(states), self._flat.shape[1])
        self.count = _look_up(flat, self._flat, self.count, self._table, numbers)
        return numbers


def all_moves(steps: list[Step], along: bool, has_bonds: bool) -> list[Moves]:
    """The moves of each step, from every state that can arise. Without bonds, no edge is open."""
    numberings = [_Numbering(step.size) for step in steps]
    start = np.zeros((1, 3, steps[0].size), np.int8)
    start[0, CLUSTER] = range(steps[0].size)
    start[0, COMPONENT] = MARKED if along else WHITE
    numberings[0].numbers(start)

    done = [0] * len(steps)
    chunks: list[list[tuple[np.ndarray, ...]]] = [[] for _ in steps]
    while done != [numbering.count for numbering in numberings]:
        for k, step in enumerate(steps):
            most_each = 1 + 2 ** (len(step.edges) if has_bonds else 0)
            states = numberings[k].states[done[k] : done[k] + 1 + _CHUNK // most_each]
            counts, targets, codes = _moves_from(states, step, (along, has_bonds), 2 * most_each)
            chunks[k].append((counts, numberings[(k + 1) % len(steps)].numbers(targets), codes))
            done[k] += len(states)

    found = []
    for step, parts in zip(steps, chunks, strict=True):
        counts, numbers, codes = map(np.concatenate, zip(*parts, strict=True))
        found.append(Moves(len(step.edges), np.r_[0, counts.cumsum()], numbers, codes))
    return found


def _moves_from(
    states: States, step: Step, sector: tuple[bool, bool], most_each: int
) -> tuple[Int64s, States, NDArray[np.uint16]]:
    arrays = np.array(step.edges, np.int64).reshape(-1, 2), np.array(step.kept, np.int64)
    scratch = np.empty((3, step.size + 1), np.int8), np.empty((2, step.size + 3), np.int64)
    counts = np.empty(len(states), np.int64)
    targets = np.empty((most_each * len(states), 3, len(step.kept)), np.int8)
    codes = np.empty(len(targets), np.uint16)
    count = _list_moves(states, arrays, sector, scratch, (counts, targets, codes))
    return counts, targets[:count], codes[:count].copy()


class Sector:
    """The matrix of one sector. It keeps its last eigenvector, as the start for the next."""

    TOLERANCE = 1e-10
    TURNS = 12
    """A mean over so many turns cancels any oscillation with a period up to 4, or of 6."""

    def __init__(self, steps: list[Step], along: bool, has_bonds: bool) -> None:
        self.moves = all_moves(steps, along, has_bonds)
        self.size = sum(len(moves.targets) for moves in self.moves)
        self._vectors = [np.ones(len(moves.ends) - 1) for moves in self.moves]

    def log_eigenvalue(self, p: float, r: float, q: float, cells: int) -> float:
        """Find the log of the largest eigenvalue, by power iteration over whole turns."""
        rates = [math.inf, -math.inf]
        turns = self._turns(p, r, q, cells)
        while max(rates[-3:]) - min(rates[-3:]) > self.TOLERANCE:
            rates.append(next(turns))
        return rates[-1] / cells + len(self.moves) * math.log(q)

    def mean_rate(self, p: float, r: float, q: float, cells: int) -> float:
        """Roughly the same, in a fixed time, and also where the iteration would oscillate."""
        self._vectors[0][:] = 1  # so that it does not depend on earlier calls
        rates = list(itertools.islice(self._turns(p, r, q, cells), 2 * self.TURNS))
        return statistics.fmean(rates[self.TURNS :]) / cells + len(self.moves) * math.log(q)

    def _turns(self, p: float, r: float, q: float, cells: int) -> Iterator[float]:
        """Multiply the vector by one turn after another, and yield the log of each growth."""
        weights = [moves.weights(p, r, q) for moves in self.moves]
        vector, spare = self._vectors[0], np.empty_like(self._vectors[0])
        while True:
            vector /= vector.sum()
            for _ in range(cells):
                following = vector
                for k in reversed(range(len(self.moves))):
                    product = self._vectors[k] if k else spare
                    _multiply(self.moves[k], weights[k], following, product)
                    following = product
                vector, spare = spare, vector
            self._vectors[0] = vector
            yield math.log(vector.sum())
