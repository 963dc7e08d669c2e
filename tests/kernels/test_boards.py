"""The bit algebra of the walk, against the plain model on one board."""

import numba
import numpy as np
import pytest
from helpers import FIRST_THREE

from dacnb.kernels.bits import pack
from dacnb.kernels.lanes import load, store
from dacnb.kernels.walk import boards
from dacnb.model import Configuration


@numba.njit
def apply(rows, slants):
    sites, edges = load(rows, 0), (load(rows, 32), load(rows, 64), load(rows, 96))
    store(rows, 0, boards.flood(sites, edges, slants))
    store(rows, 32, boards.possible_firsts(edges))
    store(rows, 64, boards.without_dead_ends(sites, edges, boards.rectangle(-5, 2, 3, 40), slants))


@pytest.mark.parametrize("lattice", FIRST_THREE, ids=lambda each: each.name)
@pytest.mark.parametrize("p", [0.1, 0.4, 0.8])
def test_floods_first_sites_and_dead_ends(lattice, p):
    for seed in range(20):
        sample = Configuration.random(lattice, p, 32, 32, seed)
        edges = lattice.box_edges(32, 32) & (sample.words[:3] < round(p * 2**32))
        sites = np.random.default_rng(seed).random((32, 32)) < (0.02 if seed % 2 else 0.7)
        rows = pack(np.array([sites, *edges])).astype(np.uint32).ravel()
        apply(rows, edges[2].any())
        flooded, firsts, pruned, _ = (rows.reshape(4, 32, 1) >> np.arange(32)) & 1

        assert np.array_equal(flooded, np.isin(sample.clusters, sample.clusters[sites]))
        assert firsts.flat[sample.clusters].all()
        assert not firsts.flat[sample.open_edges[:, 1]].any()
        inner = sample.open_edges[sites.ravel()[sample.open_edges].all(axis=1)]
        kept = np.bincount(inner.ravel(), minlength=1024).reshape(32, 32) >= 2
        kept[3:, :2] = True
        assert np.array_equal(pruned, sites & kept)
