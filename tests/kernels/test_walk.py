from collections import Counter

import numpy as np
import pytest
from helpers import FIRST_THREE, ROOT, plain, random_case

from dacnb.box import SCALE
from dacnb.kernels.sweep.passes import EVERY_MARK, sweep
from dacnb.kernels.walk import interface, reach, tiles
from dacnb.samples import store
from dacnb.samples.kinds import compute

each_lattice = pytest.mark.parametrize("lattice", FIRST_THREE, ids=lambda each: each.name)


@each_lattice
def test_the_walk_agrees_with_the_sweep_on_both_sides_of_each_threshold(lattice, monkeypatch):
    rng, seen = np.random.default_rng(3), Counter()

    draw = tiles.Tiles

    def counted(*fields, **named):
        seen["a cluster outgrew the cache"] += fields[-1] > small["side"]
        return draw(*fields, **named)

    monkeypatch.setattr(tiles, "Tiles", counted)
    monkeypatch.setattr(interface, "LOOKS_PER_CALL", 50)  # so that walks pause and resume
    for case in range(700):
        box, field = random_case(rng, lattice, 400 if case % 3 == 0 else 40)
        a, b, c, d, escaped = sweep(lattice, box, field, window=EVERY_MARK)
        small = {"side": int(rng.choice([4, 8]))}
        for lengthwise, (R, S) in ((True, (a, d)), (False, (b, c))):
            for level in (R, R + 1, S, S + 1):
                found = interface.crossings(lattice, box, field, level, lengthwise, **small)
                assert found == (level > R, level > S, escaped)
        seen["escape"] += escaped
        seen["no escape"] += not escaped
        seen["box larger than the cache"] += box.s > small["side"] * tiles.OWNED
    assert len(seen) == 4
    assert min(seen.values()) >= 20, seen


@each_lattice
def test_the_walk_equals_the_definition_at_any_level(lattice):
    rng = np.random.default_rng(4)
    for _ in range(100):
        box, field = random_case(rng, lattice, 40)
        a, _, _, d, escaped = plain(lattice, box, field).thresholds(box)
        assert reach.escapes(lattice, box, field) == escaped
        for level in (0, int(rng.integers(SCALE)), SCALE):
            expected = a < level, d < level, escaped
            assert interface.crossings(lattice, box, field, level, lengthwise=True) == expected


@pytest.mark.slow
def test_the_walk_agrees_with_stored_samples_of_the_paper():
    stored = store.read_all(ROOT / "samples" / "thresholds")
    runs = sorted(run for run in stored if run.L == 8000)[::9]
    assert {run.key for run in runs} == {"square", "hexagonal", "2x2s0_ieg0"}
    for run in runs:
        escapes = [index for index, record in stored[run].items() if record[-1]]
        index = min(escapes, default=0)
        a, b, c, d, escaped = stored[run][index]
        for kind, (R, S) in (("upper", (a, d)), ("lower", (b, c))):
            for level in (R, R + 1):
                found = compute(run._replace(kind=kind, level=level), index)
                assert found == (level > R, level > S, escaped)
