"""The library's refusals are `InputError`s that name the cause."""

import pytest

from btw_core import (
    Catastrophe,
    Graph,
    InputError,
    Simulation,
    node_risk,
    simulate,
    solve,
)


def sizes(epsilon=0.5):
    return simulate(epsilon, nodes=100, cascades=1000).histogram()


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Simulation("grid.csv", 0.1), "Expected a network .* not str"),
        (lambda: node_risk([(0, 1)], 0.1), "Expected a network .* not list"),
        (lambda: Graph.from_edges([(0, 1), (2,)]), "pairs of whole numbers"),
        (lambda: solve(0.05).law().pmf("a"), "whole numbers"),
        (lambda: solve(0.05).law().quantile("a"), "level must be"),
        (lambda: Catastrophe().within_horizon(-1), "at least 0"),
        (lambda: sizes().log_binned(-1), "at least 1 bin"),
        (lambda: sizes().share_beside(sizes(0.005)), "same bins"),
    ],
)
def test_a_bad_argument_is_named(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
