"""The independent program against published vectors, the plain definition and stored samples."""

import contextlib
import hashlib
import shutil
import sys

import numpy as np
import pytest
from helpers import ROOT, run

from dacnb import StoreError, independent
from dacnb.box import SCALE, Box
from dacnb.kernels.field import make_field, words
from dacnb.lattices import DRAWINGS
from dacnb.model import Configuration
from dacnb.run import Run
from dacnb.samples import kinds, records
from dacnb.samples.store import Store

SMALL = Run("thresholds", "square", 2**30, 16, 2, 0)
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
    drawings = [drawing for lattice in DRAWINGS.values() for drawing in lattice.orientations]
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
    (file,) = ROOT.glob("samples/thresholds/hexagonal_p0.1_L8000_*/*.csv")
    done = run(sys.executable, "independent.py", file, 7, cwd=tmp_path)
    count = "Samples checked: 1 of the 400 in this file.\n"
    assert (done.returncode, done.stdout) == (0, "Sample 7 is right.\n" + count)
    assert independent.MEMORY < 8000


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda lines: lines, "3 of the 3"),
        (lambda lines: [*lines, lines[-1]], "3 of the 3"),
        (lambda lines: [*lines[:-1], lines[-1][:-5]], "2 of the 2"),
        (lambda lines: [line.replace("\n", "\r\n") for line in lines], "3 of the 3"),
        (lambda lines: lines[:1], "no samples"),
        (lambda lines: lines[:2], "no samples"),
        (lambda lines: [lines[0], *lines[2:]], "should name the columns"),
        (lambda lines: [*lines, records.line(SMALL, 0, (1, 2, 3, 4, 0))], "disagrees"),
    ],
)
def test_it_reads_a_file_as_the_store_does_and_says_how_much_it_checked(
    changed, expected, tmp_path, capsys
):
    Store(tmp_path).add(SMALL, {index: kinds.compute(SMALL, index) for index in range(3)})
    (file,) = tmp_path.rglob("*.csv")
    file.write_bytes("".join(changed(file.read_text().splitlines(keepends=True))).encode())
    in_store = {}
    with contextlib.suppress(StoreError):
        in_store = Store(tmp_path).read(SMALL)

    if in_store:
        independent.main(file)
        assert f"Samples checked: {expected}" in capsys.readouterr().out
        assert independent.read(file)[1] == in_store
    else:
        with pytest.raises(SystemExit, match=expected):
            independent.main(file)
