"""A second program for the divide and color model, written to be read and to check the first.

It follows docs/store.md (the random field) and docs/method.md (one sample). It imports nothing from
dacnb, so it can be copied out alone. To check samples 0 and 7 of a stored file, run

    python independent.py samples/upper/SOME_RUN/SOME_FILE.csv 0 7

A box may have 10^12 sites, so it is never held whole. A site's random words depend only on its
coordinates. They are drawn when first needed, and drawn again if they have been forgotten.
"""

import hashlib
import math
import sys
import zlib
from pathlib import Path

import numpy as np
from numba import njit
from numpy import int32, int64, uint8, uint16, uint32, uint64

# A site (x, y) owns the edges to (x+1, y), (x, y+1) and (x+1, y+1), which have the numbers 0 to 2.
STEPS = ((1, 0), (0, 1), (1, 1))
ABSENT, RANDOM, WELDED = 0, 1, 2
# What is remembered of a site, as bits. PRESENT << edge and the next two are about its edges.
PRESENT, OPEN, SURELY_OPEN, MARK_BELOW, LISTED, COLOURED, BLACK = 1, 8, 64, 512, 1024, 2048, 4096
# Sites are drawn in square tiles. Two tiles that lie MEMORY sites apart share one place in memory.
TILE, MEMORY = 16, 4096
TILES = MEMORY // TILE
BLOCKS = TILE * TILE // 4  # of ChaCha20, in a tile


# One box of 2L x L sites, to be coloured at one level. numba handles a record faster than a class.
Box = np.record
BOX = np.dtype(
    [
        ("L", int64),
        ("P", int64),  # an edge is open if its word is below P
        ("P_from", int64),  # on a strip it is surely open below P_from; otherwise P_from is P
        ("surely", bool),  # on a strip, whether black means surely black or possibly black
        ("level", int64),  # a cluster is black if its mark is below the level
        ("index", int64),
        ("chacha", bool),  # whether the generator is ChaCha20 rather than Philox
        ("key", uint32, 8),
        ("period", int64),
        ("drawing", uint8, (3, 1024, 1024)),  # [edge, y, x]: ABSENT, RANDOM or WELDED
        ("tiles", int64, TILES * TILES),  # which tile has each place in memory, or -1
        ("sites", uint16, MEMORY * MEMORY),  # what is remembered of each site, tile by tile
        ("cluster", int32, (MEMORY * MEMORY // 4, 2)),  # the sites (x, y) of one bond cluster
        ("first", int64),  # its first site in row order, as y * 2L + x
    ],
    align=True,
)


def box_of(run: dict[str, str], index: int, level: int) -> Box:
    """The box with this index, where `run` has the fields of a sample file's first line."""
    box = np.zeros(1, BOX).view(np.recarray)[0]
    densities = [int(P) for P in run["P"].split(",")]  # a strip has two
    keyed_by = run["P"]
    if run["kind"] == "coupled":  # the words of its first density, and the edges of its second
        keyed_by = str(densities.pop(0))
    box.P_from, box.P, box.surely = densities[0], densities[-1], run["kind"] == "upper"
    box.L, box.level, box.index = int(run["L"]), level, index

    purpose = run["kind"] if run["kind"] in ("pilot", "escapes") else "sample"
    if len(densities) == 2:
        purpose = "strip"
    box.chacha = run["field"] == "chacha20"
    prefix = "dacnb-chacha20" if box.chacha else f"dacnb1|{purpose}"
    text = f"{prefix}|{run['seed']}|{run['lattice']}|{keyed_by}|{run['L']}"
    box.key = np.frombuffer(hashlib.sha256(text.encode("ascii")).digest(), "<u4")

    drawing = read_drawing(run["lattice"])
    box.period = drawing.shape[1]
    # A tile may start at the end of a period, so the drawing goes on for one tile more.
    size = box.period + TILE
    box.drawing[:, :size, :size] = np.pad(drawing, ((0, 0), (0, TILE), (0, TILE)), "wrap")
    box.tiles[:] = -1
    return box


def read_drawing(lattice: str) -> np.ndarray:
    """The edges of a lattice, from a key such as 4x1s3_m0di (see docs/store.md)."""
    named = {"square": "1x1s0_d", "triangular": "1x1s0_m", "hexagonal": "4x1s3_m0di"}
    shape, symbols = named.get(lattice, lattice).split("_")
    width, height, shift = map(int, shape.replace("s", "x").split("x"))
    period = math.lcm(width, height * width // math.gcd(width, shift))
    drawing = np.empty((3, period, period), np.uint8)
    for y, x in np.ndindex(period, period):
        symbol = symbols[y % height * width + (x - y // height * shift) % width]
        number = "0abcdefghijklmnopqrstuvwxyz".index(symbol)
        drawing[:, y, x] = number % 3, number // 3 % 3, number // 9
    return drawing


# The two generators. Each fills words[:, i] for the i-th site, in row order, of the tile at (x, y).


@njit(nogil=True)
def philox(key: np.ndarray, index: int, x: int, y: int, words: np.ndarray) -> None:
    """Philox4x32-10, with the counter (x, y, index, 0) at the site (x, y)."""
    c0, c1, c2, c3 = words[0], words[1], words[2], words[3]
    for i in range(len(c0)):
        c0[i], c1[i], c2[i], c3[i] = x + i % TILE, y + i // TILE, index, 0
    for turn in range(10):
        key0, key1 = uint32(key[0] + turn * 0x9E3779B9), uint32(key[1] + turn * 0xBB67AE85)
        for i in range(len(c0)):
            a, b = uint64(0xD2511F53) * c0[i], uint64(0xCD9E8D57) * c2[i]
            c0[i], c1[i] = uint32(b >> 32) ^ c1[i] ^ key0, uint32(b)
            c2[i], c3[i] = uint32(a >> 32) ^ c3[i] ^ key1, uint32(a)


@njit(nogil=True)
def chacha20(key: np.ndarray, index: int, x: int, y: int, words: np.ndarray) -> None:
    """ChaCha20, with the block counter x // 4 and the nonce (y, index, 0): four sites a block."""
    inputs = np.zeros((16, BLOCKS), uint32)
    for i, constant in enumerate((0x61707865, 0x3320646E, 0x79622D32, 0x6B206574)):
        inputs[i] = constant
    for i in range(8):
        inputs[4 + i] = key[i]
    for block in range(BLOCKS):
        inputs[12, block] = (x + 4 * block % TILE) // 4
        inputs[13, block] = y + 4 * block // TILE
        inputs[14, block] = index
    outputs = chacha20_blocks(inputs)
    for block in range(BLOCKS):
        for i in range(16):
            words[i % 4, 4 * block + i // 4] = outputs[i, block]


@njit(nogil=True)
def chacha20_blocks(inputs: np.ndarray) -> np.ndarray:
    """The block function of RFC 8439, section 2.3, on each column of 16 words."""
    state = inputs.copy()
    for _ in range(10):
        for diagonal in (0, 1):  # first the columns of the 4 x 4 words, then their diagonals
            for i in range(4):
                b = 4 + (i + diagonal) % 4
                c = 8 + (i + 2 * diagonal) % 4
                d = 12 + (i + 3 * diagonal) % 4
                quarter_round(state[i], state[b], state[c], state[d])
    for i in range(16):
        for block in range(inputs.shape[1]):
            state[i, block] += inputs[i, block]
    return state


@njit(forceinline=True)
def quarter_round(A: np.ndarray, B: np.ndarray, C: np.ndarray, D: np.ndarray) -> None:
    for block in range(len(A)):
        a, b, c, d = A[block], B[block], C[block], D[block]
        a, d = add_xor_rotate(a, b, d, 16)
        c, b = add_xor_rotate(c, d, b, 12)
        a, d = add_xor_rotate(a, b, d, 8)
        c, b = add_xor_rotate(c, d, b, 7)
        A[block], B[block], C[block], D[block] = a, b, c, d


@njit(forceinline=True)
def add_xor_rotate(total: uint32, term: uint32, word: uint32, bits: int) -> tuple[uint32, uint32]:
    total = uint32(total + term)
    word = uint32(word ^ total)
    return total, uint32(uint32(word << bits) | uint32(word >> (32 - bits)))


# Sites, bond clusters and colours.


@njit(nogil=True)
def draw_tile(box: Box, x0: int, y0: int, start: int) -> None:
    """Decide the open edges and own marks of the tile at (x0, y0), in sites[start:]."""
    words = np.empty((4, TILE * TILE), uint32)
    if box.chacha:
        chacha20(box.key, box.index, x0, y0, words)
    else:
        philox(box.key, box.index, x0, y0, words)
    sites = box.sites[start : start + TILE * TILE]
    for i in range(len(sites)):
        sites[i] = MARK_BELOW if words[3, i] < box.level else 0
    left, top, P, P_from = x0 % box.period, y0 % box.period, box.P, box.P_from
    for edge in range(3):
        dx, dy = STEPS[edge]
        columns, rows = min(TILE, 2 * box.L - dx - x0), min(TILE, box.L - dy - y0)
        for y in range(rows):
            for x in range(columns):
                site = uint64(y * TILE + x)  # unsigned indices are faster
                state = box.drawing[edge, uint64(top + y), uint64(left + x)]
                is_open = (state == WELDED) | ((state == RANDOM) & (words[edge, site] < P))
                is_sure = is_open & ((state == WELDED) | (words[edge, site] < P_from))
                bits = (state != ABSENT) * PRESENT | is_open * OPEN | is_sure * SURELY_OPEN
                sites[site] |= bits << edge


@njit(inline="always")
def place(box: Box, x: int, y: int) -> int:
    """Where `sites` remembers the site (x, y). Its tile is drawn first, unless it is there."""
    column, row = x // TILE, y // TILE
    slot = row % TILES * TILES + column % TILES
    if box.tiles[slot] != row << 32 | column:
        box.tiles[slot] = row << 32 | column
        draw_tile(box, column * TILE, row * TILE, slot * TILE * TILE)
    return slot * TILE * TILE + y % TILE * TILE + x % TILE


@njit(nogil=True)
def explore(box: Box, x0: int, y0: int, edges: int64) -> int:
    """List the cluster of (x0, y0) under the OPEN or SURELY_OPEN edges, and return its size."""
    box.cluster[0, 0], box.cluster[0, 1] = x0, y0
    box.sites[place(box, x0, y0)] |= LISTED
    box.first = y0 * 2 * box.L + x0
    size, done = 1, 0
    while done < size:
        x, y = box.cluster[done, 0], box.cluster[done, 1]
        done += 1
        if max(abs(x - x0), abs(y - y0)) > MEMORY // 2 - 2 * TILE or size > len(box.cluster) - 6:
            raise MemoryError("a bond cluster is too large; p is too close to p_c")
        box.first = min(box.first, y * 2 * box.L + x)
        for edge in range(3):
            for sign in (1, -1):
                u, v = x + sign * STEPS[edge][0], y + sign * STEPS[edge][1]
                if u < 0 or v < 0:
                    continue
                owner = place(box, min(x, u), min(y, v))
                if box.sites[owner] & edges << edge and not box.sites[place(box, u, v)] & LISTED:
                    box.sites[place(box, u, v)] |= LISTED
                    box.cluster[size, 0], box.cluster[size, 1] = u, v
                    size += 1
    return size


@njit(inline="always")
def unlist(box: Box, size: int, bits: int) -> None:
    """End an exploration, and give these bits to the sites that it found."""
    for i in range(size):
        member = place(box, box.cluster[i, 0], box.cluster[i, 1])
        box.sites[member] = box.sites[member] & ~LISTED | bits


@njit(nogil=True)
def candidates_are_black(box: Box, x: int, y: int, first: int) -> bool:
    """Whether all, or any, of the sites up to `first` in the cluster of (x, y) have low marks."""
    size = explore(box, x, y, int64(OPEN))
    candidates = below = 0
    for i in range(size):
        u, v = box.cluster[i, 0], box.cluster[i, 1]
        if v * 2 * box.L + u <= first:
            candidates += 1
            below += box.sites[place(box, u, v)] & MARK_BELOW != 0
    unlist(box, size, 0)
    return below == candidates if box.surely else below > 0


@njit(nogil=True)
def colour(box: Box, x: int, y: int) -> None:
    """Colour the bond cluster of (x, y). On a strip, that is its cluster at the lower end."""
    size = explore(box, x, y, int64(SURELY_OPEN))
    if box.P_from == box.P:
        first_y, first_x = divmod(box.first, 2 * box.L)
        black = box.sites[place(box, first_x, first_y)] & MARK_BELOW != 0
    else:
        unlist(box, size, 0)
        black = candidates_are_black(box, x, y, box.first)
        explore(box, x, y, int64(SURELY_OPEN))
    unlist(box, size, COLOURED | BLACK if black else COLOURED)


@njit(inline="always")
def is_black(box: Box, x: int, y: int) -> bool:
    site = place(box, x, y)
    if not box.sites[site] & COLOURED:
        colour(box, x, y)
    return bool(box.sites[site] & BLACK)


# The two events.


@njit(nogil=True)
def escapes(box: Box, ell: int) -> bool:
    """Whether one bond cluster meets both the outermost ring and the rectangle R."""
    box.tiles[:] = -1  # from here on, a coloured site is one whose cluster has been checked
    for y in range(box.L):
        step = 1 if y == 0 or y == box.L - 1 else 2 * box.L - 1
        for x in range(0, 2 * box.L, step):
            if not box.sites[place(box, x, y)] & COLOURED:
                size = explore(box, x, y, int64(OPEN))
                unlist(box, size, COLOURED)
                for i in range(size):
                    u, v = box.cluster[i, 0], box.cluster[i, 1]
                    if ell <= u < 2 * box.L - ell and ell <= v < box.L - ell:
                        return True
    return False


@njit(nogil=True)
def crosses(box: Box, ell: int, width: int, height: int, horizontal: bool) -> bool:
    """Whether black crosses the rectangle of this size whose first site is (ell, ell).

    Count u along the crossing and v across it, both from 0. Add a black column at u = -1, joined
    straight to the column u = 0. From its first site, walk round the black sites that are attached
    to it, with one hand on their boundary. The hand traces a curve that no black path can cross.
    So if the hand leaves through the last row, there is no crossing. Otherwise the walker goes on
    until it reaches the last column, and its own path is a crossing.
    """
    along, across = (width, height) if horizontal else (height, width)
    directions = ((1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (0, -1))
    u, v, hand = -1, 0, 5
    while u < along - 1:
        hand = (hand + 1) % 6
        du, dv = directions[hand]
        if v + dv == across:
            return False
        if v + dv < 0 or u + du < -1 or (min(u, u + du) == -1 and du == dv):
            continue
        x, y = (ell + u, ell + v) if horizontal else (ell + v, ell + u)
        dx, dy = (du, dv) if horizontal else (dv, du)
        if min(u, u + du) >= 0:
            edge = 0 if dy == 0 else 1 if dx == 0 else 2
            if not box.sites[place(box, min(x, x + dx), min(y, y + dy))] & PRESENT << edge:
                continue
        if u + du == -1 or is_black(box, x + dx, y + dy):
            u, v = u + du, v + dv
            hand = (hand + 3) % 6  # it points back to where the walker came from
    return True


# Stored samples.


def is_below(run: dict[str, str], index: int, threshold: str, level: int) -> bool:
    """Whether the threshold a, b, c or d of a sample is below the level."""
    L, ell = int(run["L"]), int(run["ell"])
    width = 2 * L - 2 * ell if threshold in "ab" else L - 2 * ell
    return crosses(box_of(run, index, level), ell, width, L - 2 * ell, threshold in "ac")


def record(run: dict[str, str], index: int) -> tuple[int, ...]:
    """A sample of the kind upper, lower or escapes, computed afresh."""
    thresholds = {"upper": "ad", "lower": "bc", "escapes": ""}[run["kind"]]
    below = [is_below(run, index, name, int(run["level"])) for name in thresholds]
    escaped = escapes(box_of(run, index, 0), int(run["ell"]))
    return tuple(map(int, [*below, escaped]))


def confirms(run: dict[str, str], index: int, stored: tuple[int, ...]) -> bool:
    """Compute a stored sample afresh, and compare.

    A stored threshold T takes two walks. They must find that the true threshold is below T + 1,
    and that it is not below T.

    Parameters
    ----------
    run : dict
        The fields of the first line of its file.
    index : int
    stored : tuple of int
        What the file says of the sample with that index.

    Returns
    -------
    bool
        Whether the file is right.

    Examples
    --------
    >>> run = dict(field="dacnb1", kind="escapes", lattice="square", seed="0", level="0")
    >>> run |= dict(P="0", L="8", ell="1")
    >>> dacnb.independent.confirms(run, 0, stored=(1,))  # at p = 0 nothing can escape
    False
    """
    if run["kind"] not in ("thresholds", "coupled", "pilot"):
        return record(run, index) == stored
    for name, threshold in zip("abcd", stored[:4], strict=True):
        if is_below(run, index, name, threshold) or not is_below(run, index, name, threshold + 1):
            return False
    return escapes(box_of(run, index, 0), int(run["ell"])) == stored[4]


def read(file: str | Path) -> tuple[dict[str, str], dict[int, tuple[int, ...]]]:
    """Read a file of samples as the store does. A damaged one raises a ValueError.

    Parameters
    ----------
    file : str or pathlib.Path

    Returns
    -------
    run : dict
        The fields of its first line.
    samples : dict
        The stored numbers of each index.

    Examples
    --------
    >>> from pathlib import Path
    >>> interval = dacnb.interval("square", 0, L=32, ell=1, n=100, store="mine")
    >>> run, samples = dacnb.independent.read(next(Path("mine").glob("thresholds/*/*.csv")))
    >>> run["L"], len(samples)
    ('32', 100)
    """
    first, *lines = Path(file).read_text("utf-8-sig").rstrip("\0").split("\n")
    title, _, stated = first.partition(" crc=")
    if not title.startswith("# dacnb format=1 ") or stated != checksum(title):
        raise ValueError("Line 1 is not the header of a sample file of format 1.")
    run = dict(field.split("=") for field in first.split()[2:])
    if run["kind"] not in ("thresholds", "coupled", "pilot", "upper", "lower", "escapes"):
        raise ValueError(f"This program does not cover samples of the kind {run['kind']}.")

    numbered = [(number, line) for number, line in enumerate(lines, start=2) if line.strip()]
    if numbered and not numbered[0][1].startswith("index,"):
        raise ValueError(f"Line {numbered[0][0]} should name the columns.")
    samples: dict[int, tuple[int, ...]] = {}
    for number, line in numbered[1:]:
        body, _, stated = line.rpartition(",")
        if stated != checksum(f"{title} {body}"):
            has_all_columns = line.count(",") == numbered[0][1].count(",")
            if number == len(lines) + 1 and not (has_all_columns and len(stated) >= 10):
                break  # the writer stopped within the last line
            raise ValueError(f"Line {number} is damaged: its checksum fails.")
        index, *numbers = map(int, body.split(","))
        if samples.setdefault(index, tuple(numbers)) != tuple(numbers):
            raise ValueError(f"Line {number} disagrees with an earlier one on sample {index}.")
    return run, samples


def checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):010d}"


def main(file: str, *typed: str) -> None:
    try:
        run, stored = read(file)
        indices = list(dict.fromkeys(map(int, typed or stored)))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    if not indices:
        sys.exit("This file has no samples.")
    for index in indices:
        if index not in stored:
            sys.exit(f"This file has no sample {index}.")
        if not confirms(run, index, stored[index]):
            sys.exit(f"Sample {index} is WRONG.")
        print(f"Sample {index} is right.", flush=True)
    print(f"Samples checked: {len(indices)} of the {len(stored)} in this file.")


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
