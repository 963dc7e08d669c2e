"""A box that serves a strip of densities: the walk, the independent program and the definition."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from helpers import FIRST_THREE

from dacnb import independent
from dacnb.box import SCALE, Box
from dacnb.kernels.field import make_field, strip_field, words
from dacnb.kernels.walk import interface
from dacnb.lattices import DRAWINGS
from dacnb.model import Configuration, candidate_marks
from dacnb.run import Run
from dacnb.samples import kinds

ORIENTATIONS = [drawing for lattice in DRAWINGS.values() for drawing in lattice.orientations]


def random_strip(rng, drawing, L):
    """A run on a short or a long strip, and the plain configuration of its sample 3."""
    p_to = rng.choice([0.1, 0.5, 0.8, 0.95]) * drawing.p_c
    p_from = p_to * rng.choice([0, 0.7, 0.98, 0.999])
    run = Run("upper", drawing.key, 0, L, int(rng.integers(1, 9)), seed=5).on_strip(p_from, p_to)
    field = strip_field(5, drawing.key, run.P_from, run.P, L, index=3)
    return run, Configuration(drawing, words(field, 2 * L, L), run.P / SCALE)


def with_marks(sample, marks):
    """A configuration whose sites have these marks, and no random edge open."""
    return replace(sample, words=np.array([marks] * 4, np.uint32), p=0)


def plain_thresholds(run, sample):
    """For each side, the two thresholds of the marks that are worst for it."""
    least, largest = candidate_marks(sample, run.P_from / SCALE, run.P / SCALE)
    surely, possibly = with_marks(sample, largest), with_marks(sample, least)
    R, S = run.box.R, run.box.S
    return {
        "upper": (surely.threshold(R, True), surely.threshold(S, False)),
        "lower": (possibly.threshold(R, False), possibly.threshold(S, True)),
    }


def test_candidates_are_the_sites_that_the_manual_names():
    sample = Configuration.random("square", 0.45, 12, 9, seed=1)
    smaller, larger = sample.at(0.2).clusters, sample.clusters
    least, largest = candidate_marks(sample, 0.2, 0.45)
    number = np.arange(larger.size).reshape(larger.shape)
    for site in np.ndindex(larger.shape):
        marks = sample.words[3][(larger == larger[site]) & (number <= smaller[site])]
        assert (least[site], largest[site]) == (marks.min(), marks.max())


@pytest.mark.slow
def test_the_walk_and_the_independent_program_equal_the_definition_on_every_drawing():
    rng, seen = np.random.default_rng(9), Counter()
    for drawing in ORIENTATIONS + 6 * FIRST_THREE:
        run, sample = random_strip(rng, drawing, L=int(rng.integers(24, 80)))
        escaped = sample.escaping(run.box.R).any()
        for side, (R, S) in plain_thresholds(run, sample).items():
            for level in (R, R + 1, S, S + 1):
                at_level = run._replace(kind=side, level=level)
                assert kinds.compute(at_level, 3) == (level > R, level > S, escaped)
            found = independent.record(at_level.title_fields, 3)
            assert found == (level > R, True, escaped)
            name = "d" if side == "upper" else "c"
            assert not independent.is_below(at_level.title_fields, 3, name, S)
        seen[bool(escaped)] += 1
    assert min(seen[True], seen[False]) > 8


@pytest.mark.parametrize("lattice", FIRST_THREE, ids=lambda each: each.name)
def test_the_walk_equals_the_independent_program_in_boxes_larger_than_its_cache(lattice):
    """Long strips near p_c have clusters of many tiles, which outgrow the cache as well."""
    rng, box = np.random.default_rng(10), Box(400, 20)
    for share in (0.5, 0.95, 0.995):
        run = Run("upper", lattice.key, 0, *box, seed=0)
        run = run.on_strip(share * 0.9 * lattice.p_c, 0.9 * lattice.p_c)
        index = int(rng.integers(2**32))
        field = strip_field(0, lattice.key, run.P_from, run.P, box.L, index)
        for side, threshold in (("upper", "a"), ("lower", "b")):
            options = {"lengthwise": side == "upper", "side": 4, "P_from": run.P_from}
            low, high = 0, SCALE  # the walk says that black crosses at `high`, and not at `low`
            while high - low > 1:
                middle = (low + high) // 2
                crosses = interface.crossings(lattice, box, field, middle, **options).R
                low, high = (low, middle) if crosses else (middle, high)
            fields = run._replace(kind=side).title_fields
            assert independent.is_below(fields, index, threshold, high)
            assert not independent.is_below(fields, index, threshold, low)


@pytest.mark.parametrize("drawing", [*FIRST_THREE, DRAWINGS["cairo"]], ids=lambda each: each.name)
def test_a_sample_that_succeeds_on_a_strip_succeeds_at_every_p_inside_it(drawing):
    rng, successes = np.random.default_rng(11), Counter()
    for _ in range(25):
        run, _ = random_strip(rng, drawing, L=96)
        run = run._replace(ell=25)
        field = strip_field(5, drawing.key, run.P_from, run.P, run.L, index=3)
        for lengthwise, success in ((True, (1, 1, 0)), (False, (0, 0, 0))):
            # The level nearest to r_c at which it succeeds leaves the least slack.
            for level in np.linspace(0.01, 0.99, 50)[:: 1 if lengthwise else -1] * SCALE:
                task = drawing, run.box, field, int(level), lengthwise
                if interface.crossings(*task, P_from=run.P_from) == success:
                    successes[lengthwise] += 1
                    for P in np.linspace(run.P_from, run.P, 12).astype(int).tolist():
                        inside = drawing, run.box, field._replace(P=P), int(level), lengthwise
                        assert interface.crossings(*inside) == success
                    break
    assert min(successes[True], successes[False]) > 10


@pytest.mark.parametrize("lattice", FIRST_THREE, ids=lambda each: each.name)
def test_a_strip_of_no_length_is_the_model_itself(lattice):
    box, P = Box(40, 6), 2**30
    field = make_field("sample", 0, lattice.key, P, box.L, 0)
    sample = Configuration(lattice, words(field, 80, 40), 0.25)
    assert all(np.array_equal(x, sample.marks) for x in candidate_marks(sample, 0.25, 0.25))
    a, b, c, d, escaped = sample.thresholds(box)
    for P_from in (P, P - 1):  # the second takes the path of a strip, with no doubtful edge
        for lengthwise, (R, S) in ((True, (a, d)), (False, (b, c))):
            for level in (R, R + 1, S, S + 1):
                found = interface.crossings(lattice, box, field, level, lengthwise, P_from=P_from)
                assert found == (level > R, level > S, escaped)
