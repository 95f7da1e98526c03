from collections import Counter

import pytest

from btw_core import simulate
from btw_core.paper.confined import ball
from btw_core.paper.neighbours import neighbourhoods


@pytest.mark.parametrize("n", range(1, 11))
def test_toppling_reproduces_the_formulas_of_sec_sm7(n):
    result = ball(n)
    tree = (
        1 + 3 * sum(2 ** (hops - 1) for hops in range(1, n)),
        n + 3 * sum(2 ** (hops - 1) * (n - hops) for hops in range(1, n)),
    )
    honeycomb = 1 + 3 * sum(range(n)), n + 3 * sum(hops * (n - hops) for hops in range(1, n))
    assert result.tree == result.tree_formula == tree
    assert result.eased == result.honeycomb_formula == honeycomb
    assert result.honeycomb[0] == honeycomb[0]
    assert (result.honeycomb[1] == honeycomb[1]) == (n < 4)


@pytest.mark.parametrize("n", [4, 5, 8])
def test_the_full_honeycomb_outgrows_eq_sm17_on_the_papers_own_lattice_too(n):
    def around(x, y):
        step = 1 - 2 * (y % 2)
        return [(x, y - 1), (x, y + 1), (x + step, y + step)]

    full = {(0, 0)}
    for _ in range(n - 1):
        full |= {other for node in full for other in around(*node)}
    sand, grains, toppled = Counter(dict.fromkeys(full, 2)), [(0, 0)], []
    for node in grains:
        sand[node] = (sand[node] + 1) % 3
        if not sand[node]:
            toppled.append(node)
            grains += around(*node)
    assert ball(n).honeycomb == (len(set(toppled)), len(toppled))
    assert len(toppled) > n * (n * n + 1) // 2


def test_neighbours_of_an_empty_node_are_independent_and_the_others_are_not():
    """In the exact solution an empty node's branches have all just failed to answer."""
    rows = neighbourhoods(simulate(0.05, cascades=2_000_000))
    deviations = [[], [], []]
    for row in rows:
        deviations[row.sand].append(
            abs(row.simulated.value - row.predicted) / (row.simulated.error + 1e-5)
        )
    assert max(deviations[0]) < 4 < 20 < max(deviations[1])
    assert sum(row.predicted for row in rows) == pytest.approx(3)
    assert sum(row.simulated.value for row in rows) == pytest.approx(3)
