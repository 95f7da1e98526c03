"""Positions for networks that have none."""

import networkx
import numpy as np
import pytest
import scipy

from btw_core import Graph, generate_network
from btw_core.networks import springs
from btw_core.networks.layout import spring_layout
from btw_core.networks.portrait import portrait_of

AWKWARD = {
    "one link": networkx.path_graph(2),
    "star": networkx.star_graph(2000),
    "dense": networkx.complete_graph(80),
    "many pieces": networkx.Graph((2 * i, 2 * i + 1) for i in range(500)),
}


def test_pushing_in_groups_is_close_to_pushing_pair_by_pair():
    places = np.random.default_rng(0).normal(size=(2000, 2)) * 15
    places = places[scipy.spatial.KDTree(places).indices]
    apart = places[:, None] - places
    exact = (apart / ((apart**2).sum(axis=2, keepdims=True) + 0.01)).sum(axis=1)
    grouped = springs._repulsion(*places.T.copy(), 128)
    assert np.linalg.norm(grouped - exact) < 0.03 * np.linalg.norm(exact)


@pytest.mark.parametrize("name", AWKWARD)
def test_no_node_hides_another(name):
    places = spring_layout(Graph.from_edges(list(AWKWARD[name].edges)))
    gaps = scipy.spatial.KDTree(places).query(places, 2)[0][:, 1]
    even_gap = np.ptp(places, axis=0).max() / np.sqrt(len(places))
    assert gaps.min() > 0.1 * even_gap


def test_a_grid_is_unfolded():
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(60, 60))
    places = spring_layout(Graph.from_edges(list(grid.edges)))
    true = np.column_stack(np.divmod(np.arange(3600), 60))
    assert scipy.spatial.procrustes(true, places)[2] < 0.05


@pytest.mark.slow
def test_50_000_nodes_are_drawn_whole_with_linked_ones_near():
    portrait = portrait_of(generate_network("small-world", 50_000))
    assert (len(portrait.shown), len(portrait.links)) == (portrait.nodes, portrait.edges)
    first, second = portrait.positions[portrait.links.T]
    at_random = np.random.default_rng(0).permutation(second)
    assert np.hypot(*(first - second).T).mean() < 0.2 * np.hypot(*(first - at_random).T).mean()
