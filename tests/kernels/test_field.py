import hashlib
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import dacnb
from dacnb.kernels.field import Field, make_field, words

WORDS = st.integers(0, 2**32 - 1)


def philox(counter, key):
    """Philox4x32-10 as docs/store.md describes it."""
    (c0, c1, c2, c3), (k0, k1) = counter, key
    for _ in range(10):
        high0, low0 = divmod(0xD2511F53 * c0, 2**32)
        high1, low1 = divmod(0xCD9E8D57 * c2, 2**32)
        c0, c1, c2, c3 = high1 ^ c1 ^ k0, low1, high0 ^ c3 ^ k1, low0
        k0, k1 = (k0 + 0x9E3779B9) % 2**32, (k1 + 0xBB67AE85) % 2**32
    return [c0, c1, c2, c3]


@pytest.mark.parametrize(
    ("counter", "key", "output"),
    [
        ("0 0 0 0", "0 0", "6627e8d5 e169c58d bc57ac4c 9b00dbd8"),
        ("ffffffff " * 4, "ffffffff " * 2, "408f276d 41c83b0e a20bc7c6 6d5451fd"),
        (
            "243f6a88 85a308d3 13198a2e 03707344",
            "a4093822 299f31d0",
            "d16cfe09 94fdcceb 5001e420 24126ea1",
        ),
    ],
)
def test_the_plain_generator_has_the_known_answers_of_random123(counter, key, output):
    counter, key, output = ([int(w, 16) for w in text.split()] for text in (counter, key, output))
    assert philox(counter, key) == output


@given(WORDS, WORDS, WORDS, st.integers(0, 2**32 - 41), WORDS)
def test_the_vectorised_generator_equals_the_plain_one(key0, key1, index, x0, y):
    found = words(Field(key0, key1, index, 0), 40, 1, x0, y)[:, 0].T.tolist()
    assert found == [philox((x, y, index, 0), (key0, key1)) for x in range(x0, x0 + 40)]


def test_the_key_is_the_documented_digest():
    digest = hashlib.sha256(b"dacnb1|sample|7|square|1073741824|64").digest()
    assert make_field("sample", 7, "square", 2**30, 64, 3)[:2] == struct.unpack("<II", digest[:8])


@pytest.mark.parametrize(
    ("lattice", "p", "expected"),
    [
        ("square", 0.25, (2682441137, 2222418749, 2194993205, 2527153794)),
        ("hexagonal", 0.3, (2774260067, 2335331216, 2565341926, 2886143518)),
        ("triangular", 0.2, (2331884394, 1724924412, 2090882666, 1951189867)),
    ],
)
def test_known_answers_of_the_whole_definition(lattice, p, expected):
    assert dacnb.thresholds(lattice, p, L=64, ell=12, index=0) == (*expected, False)


def test_edges_marks_sites_samples_and_densities_are_independent():
    def drawn(purpose="sample", seed=0, lattice="square", P=2**30, L=300, index=0, **corner):
        return words(make_field(purpose, seed, lattice, P, L, index), 400, 250, **corner)

    changes = {"index": 1, "P": 2**30 + 1, "seed": 1, "lattice": "hexagonal", "L": 301}
    changes |= {"purpose": "depths", "x0": 1, "y0": 1}
    fields = [drawn(), *(drawn(**{key: value}) for key, value in changes.items())]
    streams = np.concatenate(fields).reshape(4 * len(fields), -1)

    correlations = np.corrcoef(streams)[np.triu_indices(len(streams), 1)]
    assert np.abs(correlations).max() < 4.5 / np.sqrt(streams.shape[1])
    for other in streams[1:]:
        pairs = np.bincount(streams[0] >> 28 << 4 | other >> 28, minlength=256)
        assert stats.chisquare(pairs).pvalue > 1e-5
