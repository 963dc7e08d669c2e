"""A box as a graph of true sites, against what the catalogue knows."""

import numpy as np
import pytest
from scipy.sparse import csgraph

import dacnb
from dacnb.lattices import DRAWINGS

LIEB = dacnb.Lattice([(1, 0), (0, 1)], [(0, 0), (0.5, 0), (0, 0.5)], name="Lieb")
each_lattice = pytest.mark.parametrize(
    "lattice", [*DRAWINGS.values(), LIEB], ids=lambda lattice: lattice.name
)


def box_of(lattice, p, least=120, index=0):
    return dacnb.configuration(lattice, p, L=least + -least % lattice.period, index=index)


def in_the_middle(graph):
    distances = np.linalg.norm(graph.positions - graph.positions.mean(axis=0), axis=1)
    return distances < np.quantile(distances, 0.1), np.quantile(distances, 0.1)


@each_lattice
def test_degrees_and_density_are_those_of_the_unit_cell(lattice):
    graph = box_of(lattice, 0.2).graph(0.5)
    matrix = graph.to_scipy()
    assert ((matrix != matrix.T).nnz, matrix.max(), matrix.diagonal().max()) == (0, 1, 0)
    assert len(np.unique(graph.positions.round(6), axis=0)) == len(graph.positions)

    is_inner, radius = in_the_middle(graph)
    degrees = np.asarray(matrix.sum(axis=1), int).ravel()[is_inner]
    in_cell = np.bincount(np.array(lattice.edges)[:, :2].ravel())
    shares = np.bincount(degrees) / len(degrees)
    assert shares == pytest.approx(np.bincount(in_cell) / len(in_cell), abs=0.02)
    assert set(degrees) == set(in_cell)
    density = len(lattice.sites) / abs(np.linalg.det(lattice.basis))
    assert is_inner.sum() / (np.pi * radius**2) == pytest.approx(density, rel=0.03)


@each_lattice
def test_clusters_and_colours_follow_from_the_edges_and_agree_with_the_box(lattice):
    box = box_of(lattice, 0.2, least=60)
    graph = box.graph(0.6)
    assert set(map(tuple, graph.open_edges)) <= set(map(tuple, graph.edges))
    assert len(graph.open_edges) / len(graph.edges) == pytest.approx(0.2, abs=0.02)
    for labels in (graph.clusters, graph.black, graph.black_clusters):
        assert np.array_equal(*labels[graph.open_edges.T])

    black = np.flatnonzero(graph.black)
    count, labels = csgraph.connected_components(graph.to_scipy()[black][:, black])
    assert count == graph.black_clusters.max() + 1
    assert len(set(zip(labels, graph.black_clusters[black], strict=True))) == count
    assert np.array_equal(graph.black_clusters == -1, ~graph.black)

    # The edge of a box may cut a site in two, so colours are compared away from it.
    on_grid = dict(zip(map(tuple, box.positions.reshape(-1, 2)), box.black(0.6).flat, strict=True))
    is_inner, _ = in_the_middle(graph)
    inner = [on_grid[tuple(place)] for place in graph.positions[is_inner]]
    assert inner == graph.black[is_inner].tolist()


@pytest.mark.parametrize("lattice", DRAWINGS.values(), ids=DRAWINGS)
def test_a_giant_black_cluster_appears_at_the_site_threshold(lattice):
    def largest_share(r):
        graph = box_of(lattice, 0, least=200).graph(r)
        return np.bincount(graph.black_clusters[graph.black]).max() / graph.black.sum()

    assert largest_share(lattice.site_threshold - 0.05) < 0.15
    assert largest_share(lattice.site_threshold + 0.05) > 0.75
