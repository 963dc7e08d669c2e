"""The random field: one Philox4x32-10 call per site. Stored samples depend on it for ever."""

import hashlib
import struct
from typing import NamedTuple

import numpy as np

from dacnb.kernels.bits import Uint32s
from dacnb.kernels.jit import inline, kernel
from dacnb.kernels.lanes import (
    WIDTH,
    Lanes,
    count_from,
    multiply_swapped,
    spread,
    store,
    swap_middle,
)
from dacnb.run import PHILOX, Run

_MULTIPLIERS = 0xD2511F53, 0xCD9E8D57
_KEY_STEPS = 0x9E3779B9, 0xBB67AE85
Words = tuple[Lanes, Lanes, Lanes, Lanes]
Round = tuple[Lanes, Lanes, Lanes, Lanes, int, int]
"""The four words and the key, between two rounds."""


class Field(NamedTuple):
    """One configuration of the whole plane. An edge is open when its word is below P."""

    key0: int
    key1: int
    sample: int
    P: int


def make_field(purpose: str, seed: int, lattice: str, P: int, L: int, index: int) -> Field:
    return _keyed(f"{PHILOX}|{purpose}|{seed}|{lattice}|{P}|{L}", index, P)


def strip_field(seed: int, lattice: str, P_from: int, P_to: int, L: int, index: int) -> Field:
    """The words that all densities of a strip share. Its edges are those of the upper end."""
    return _keyed(f"{PHILOX}|strip|{seed}|{lattice}|{P_from},{P_to}|{L}", index, P_to)


def field_of(run: Run, purpose: str, index: int) -> Field:
    """Return the field of one sample. A coupled run has the words of another density."""
    if run.is_strip:
        return strip_field(run.seed, run.key, run.P_from, run.P, run.L, index)
    keyed_by = run.P_from if run.kind == "coupled" else run.P
    return make_field(purpose, run.seed, run.key, keyed_by, run.L, index)._replace(P=run.P)


def _keyed(text: str, index: int, P: int) -> Field:
    key0, key1 = struct.unpack("<II", hashlib.sha256(text.encode("ascii")).digest()[:8])
    return Field(key0, key1, index, P)


@inline
def philox(a: Lanes, b: Lanes, c: Lanes, d: Lanes, key0: int, key1: int) -> Words:
    """Philox4x32-10 of 32 counters (a, b, c, d).

    Each product crosses to the other pair, so (c, d) stay swapped and (a, b) in order.
    """
    c, d = swap_middle(c), swap_middle(d)
    a, b, c, d, _, _ = _five_rounds(*_five_rounds(a, b, c, d, key0, key1))
    return a, b, swap_middle(c), swap_middle(d)


@inline
def _five_rounds(a: Lanes, b: Lanes, c: Lanes, d: Lanes, key0: int, key1: int) -> Round:
    """Written out, because LLVM does not unroll a loop this large."""
    return _round(*_round(*_round(*_round(*_round(a, b, c, d, key0, key1)))))


@inline
def _round(a: Lanes, b: Lanes, c: Lanes, d: Lanes, key0: int, key1: int) -> Round:
    a_high, a_low = multiply_swapped(a, _MULTIPLIERS[0])
    c_high, c_low = multiply_swapped(c, _MULTIPLIERS[1])
    return (
        c_high ^ (b ^ key0),
        c_low,
        a_high ^ (d ^ key1),
        a_low,
        key0 + _KEY_STEPS[0],
        key1 + _KEY_STEPS[1],
    )


@inline
def site_words(field: Field, x: Lanes, y: Lanes) -> Words:
    """At 32 sites: the words of the edges to (x+1, y), (x, y+1), (x+1, y+1), and the mark."""
    return philox(x, y, spread(field.sample), spread(0), field.key0, field.key1)


@kernel
def _fill(field: Field, x0: int, y0: int, out: Uint32s) -> None:
    for row in range(out.shape[1]):
        for x in range(0, out.shape[2], WIDTH):
            right, down, diagonal, mark = site_words(field, count_from(x0 + x), spread(y0 + row))
            store(out[0, row], x, right)
            store(out[1, row], x, down)
            store(out[2, row], x, diagonal)
            store(out[3, row], x, mark)


def words(field: Field, width: int, height: int, x0: int = 0, y0: int = 0) -> Uint32s:
    """The four words of every site of a rectangle, with shape (4, height, width)."""
    out = np.empty((4, height, width + -width % WIDTH), np.uint32)
    _fill(field, x0, y0, out)
    return out[:, :, :width]
