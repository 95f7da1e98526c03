import numpy as np
import pytest

from btw_core import Graph, InputError, random_regular_graph


def links(graph):
    ends = np.repeat(np.arange(graph.nodes), graph.degrees)
    return set(zip(ends.tolist(), graph.neighbours.tolist(), strict=True))


@pytest.mark.parametrize("nodes", [4, 6, 8, 20, 1000])
def test_regular_graphs_are_simple_and_symmetric(nodes):
    for seed in range(60):
        graph = random_regular_graph(nodes, seed=seed)
        pairs = links(graph)
        assert graph.regular_degree == 3
        assert len(pairs) == 3 * nodes
        assert all(a != b and (b, a) in pairs for a, b in pairs)


def test_triangles_are_as_common_as_in_a_uniform_graph():
    """A uniform 3-regular graph has a Poisson number of triangles with mean 4/3."""
    counts = []
    for seed in range(600):
        rows = random_regular_graph(400, seed=seed).neighbours.reshape(-1, 3)
        counts.append(np.count_nonzero(rows[rows[rows]] == np.arange(400).reshape(-1, 1, 1, 1)) / 6)
    assert np.mean(counts) == pytest.approx(4 / 3, abs=4 * np.sqrt(4 / 3 / 600))


def test_the_seed_picks_the_graph():
    first, again, other = (links(random_regular_graph(50, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_any_degree_sequence():
    star = Graph.from_edges([(0, 1), (2, 0), (0, 3)])
    assert (star.nodes, star.edges, star.regular_degree) == (4, 3, None)
    assert links(star) == {(0, 1), (0, 2), (0, 3), (1, 0), (2, 0), (3, 0)}


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([], "non-empty"),
        ([(0.5, 1)], "whole numbers"),
        ([(0, 1), (1, 1)], "self-loop"),
        ([(0, 1), (1, 0)], "repeated"),
        ([(0, 1), (1, 3)], "gaps"),
        ([(0, 10**12)], "gaps"),
    ],
)
def test_bad_edges(edges, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_edges(edges)
