"""The independent program against published vectors, the plain definition and stored samples."""

import hashlib
import shutil
import sys

import numpy as np
import pytest
from helpers import ROOT, run

from dacnb import independent
from dacnb.kernels.field import make_field, words
from dacnb.lattices import LATTICES, SCALE, Box
from dacnb.model import Configuration

CONSTANTS = b"expand 32-byte k"
# RFC 8439, section 2.3.2 and appendix A.1: the key, the block counter, the nonce and the block.
RFC_8439 = [
    (
        bytes(range(32)),
        1,
        "000000090000004a00000000",
        "10f1e7e4d13b5915500fdd1fa32071c4c7d1f4c733c068030422aa9ac3d46c4e"
        "d2826446079faa0914c2d705d98b02a2b5129cd1de164eb9cbd083e8a2503c4e",
    ),
    (
        bytes(32),
        0,
        "000000000000000000000000",
        "76b8e0ada0f13d90405d6ae55386bd28bdd219b8a08ded1aa836efcc8b770dc7"
        "da41597c5157488d7724e03fb8d84a376a43b8f41518a11cc387b669b2ee6586",
    ),
    (
        bytes(32),
        1,
        "000000000000000000000000",
        "9f07e7be5551387a98ba977c732d080dcb0f29a048e3656912c6533e32ee7aed"
        "29b721769ce64e43d57133b074d839d531ed1f28510afb45ace10a1f4b794d6f",
    ),
]


def chacha20_block(key, counter, nonce):
    inputs = np.frombuffer(CONSTANTS + key + counter.to_bytes(4, "little") + nonce, "<u4")
    return independent.chacha20_blocks(inputs.astype(np.uint32).reshape(16, 1))[:, 0]


def chacha20_words(text, index, width, height):
    """The four words of each site, block by block, as docs/store.md specifies them."""
    key = hashlib.sha256(text.encode()).digest()
    rows = []
    for y in range(height):
        nonce = np.array([y, index, 0], "<u4").tobytes()
        blocks = [chacha20_block(key, counter, nonce) for counter in range(width // 4 + 1)]
        rows.append(np.reshape(blocks, (-1, 4))[:width])
    return np.transpose(rows, (2, 0, 1))


def header(kind, lattice, P, box, field="dacnb1", level=0):
    values = {"kind": kind, "lattice": lattice, "P": P, **box._asdict(), "field": field}
    return {name: str(value) for name, value in (values | {"seed": 5, "level": level}).items()}


@pytest.mark.parametrize(("key", "counter", "nonce", "expected"), RFC_8439)
def test_chacha20_gives_the_vectors_of_rfc_8439(key, counter, nonce, expected):
    block = chacha20_block(key, counter, bytes.fromhex(nonce))
    assert block.astype("<u4").tobytes().hex() == expected


@pytest.mark.parametrize("field", ["dacnb1", "chacha20"])
def test_it_equals_the_plain_definition_on_every_drawing_in_both_orientations(field):
    rng, escapes = np.random.default_rng(8), []
    drawings = [drawing for lattice in LATTICES.values() for drawing in lattice.orientations]
    for drawing in 2 * drawings:
        L, index = int(rng.integers(24, 50)), int(rng.integers(2**32))
        box = Box(L, int(rng.integers(1, 7)))
        P = int(rng.choice([0, 0.2, 0.5, 0.95]) * drawing.p_c * SCALE)
        if field == "chacha20":
            drawn = chacha20_words(f"dacnb-chacha20|5|{drawing.key}|{P}|{L}", index, 2 * L, L)
        else:
            drawn = words(make_field("sample", 5, drawing.key, P, L, index), 2 * L, L)
        a, b, c, d, escaped = right = Configuration(drawing, drawn, P / SCALE).thresholds(box)
        escapes.append(escaped)

        stored = header("thresholds", drawing.key, P, box, field)
        assert independent.confirms(stored, index, right)
        wrong = list(right)
        column = rng.integers(5)
        wrong[column] = not escaped if column == 4 else wrong[column] + rng.choice([-1, 1])
        assert not independent.confirms(stored, index, tuple(map(int, wrong)))

        level = int(np.median([a, b, c, d]))
        for side, (R, S) in (("upper", (a, d)), ("lower", (b, c))):
            found = independent.record(header(side, drawing.key, P, box, field, level), index)
            assert found == (level > R, level > S, escaped)
    assert 20 < sum(escapes) < len(escapes) - 20


@pytest.mark.slow
def test_copied_out_alone_it_confirms_a_sample_that_is_larger_than_its_memory(tmp_path):
    shutil.copy(ROOT / "dacnb" / "independent.py", tmp_path)
    (tmp_path / "dacnb.py").write_text("raise ImportError")
    (file,) = ROOT.glob("samples/thresholds/hexagonal_p0.55_L8000_*/*.csv")
    done = run(sys.executable, "independent.py", file, 7, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "Sample 7 is right.\n")
    assert independent.MEMORY < 8000
