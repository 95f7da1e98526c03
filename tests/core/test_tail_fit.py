"""Chances beyond a sample, against the exact solution and against far longer runs."""

import numpy as np
import pytest

from btw_core import Catastrophe, Estimate, Simulation, generate_network, simulate, solve
from btw_core.simulation._kernel.memory import EDGES
from btw_core.simulation.binned_sizes import binned
from btw_core.simulation.measurement import counted_chance, extrapolated, measure
from btw_core.simulation.size_limit import size_limit
from btw_core.simulation.tail import fit_tail

DROPS = 10**7


def chance_from_draws(pmf, threshold, seed):
    """As it would be reported for independent drops from this law, on an endless network."""
    edges = EDGES[: np.searchsorted(EDGES, len(pmf))]
    counts = np.random.default_rng(seed).multinomial(DROPS, pmf / pmf.sum())[: edges[-1]]
    sizes = np.arange(edges[-1], dtype=float)
    counted, *sums = (np.add.reduceat(counts * sizes**k, edges[:-1]) for k in range(3))
    tail = fit_tail(binned(edges, counted[None].astype(int), *sums))
    events = counts[threshold + 1 :].sum()
    share, limit = Estimate(events / DROPS, events**0.5 / DROPS), size_limit(10**9, 0.05, "size")
    chance = counted_chance(threshold, share, DROPS, limit)
    return extrapolated(chance, threshold, DROPS, tail, 10**9) or chance


@pytest.mark.parametrize("epsilon", [0.01, 0.05, 0.2])
@pytest.mark.parametrize("chance", [1e-7, 1e-8, 1e-9])
def test_extrapolated_chances_are_within_a_factor_of_2_and_their_ranges_cover(epsilon, chance):
    law = solve(epsilon, model="exact").law()
    threshold = int(law.quantile(1 - chance))
    exact, pmf = float(law.tail(threshold + 1)), law.pmf(np.arange(3 * threshold))
    found = [chance_from_draws(pmf, threshold, seed) for seed in range(40)]
    fitted = [figure.value for figure in found if figure.source == "extrapolated"]
    assert len(fitted) >= 34
    assert all(exact / 2 < value < 2 * exact for value in fitted)
    assert sum(figure.low <= exact <= figure.high for figure in found) >= 37


def test_a_simulation_of_ten_million_drops_finds_the_exact_1_in_3_billion():
    feared = Catastrophe(1000)
    exact = float(solve(0.05, model="exact").law().tail(1001))
    found = measure(simulate(0.05, cascades=DROPS, catastrophe=feared), feared).exceedance
    assert 1 / exact == pytest.approx(3.4e9, rel=0.02)
    assert found.source == "extrapolated"
    assert exact / 2 < found.value < 2 * exact
    assert found.low < exact < found.high


def test_a_tail_that_is_heavier_than_the_fit_gets_only_the_samples_bound():
    sizes = np.arange(6000)
    pmf = solve(0.05, model="exact").law().pmf(sizes) + 3e-5 * np.exp(-sizes / 200) / 200
    found = [chance_from_draws(pmf, 3000, seed) for seed in range(20)]
    assert all(figure.source == "bound" and figure.high > pmf[3001:].sum() for figure in found)
    poissons = pytest.approx(3.689 / DROPS, rel=1e-3)  # For no event.
    assert sum(figure.high == poissons for figure in found) >= 17


@pytest.mark.parametrize("family", ["scale-free", "erdos-renyi", "square"])
@pytest.mark.parametrize("mu", [None, 0.1])
def test_on_small_networks_a_run_30_times_longer_stays_within_the_range(family, mu):
    graph = generate_network(family, 1000).graph

    def run(drops, seed, feared):
        simulation = Simulation(graph, 0.1, mu=mu, seed=seed, catastrophe=feared)
        while not simulation.advance(drops):
            pass
        return simulation.result()

    tail = run(6_000_000, 1, Catastrophe()).histogram()
    last = np.flatnonzero(tail.tail.value >= 1e-5)[-1] + 1
    feared, truth = Catastrophe(tail.edges[last] - 1), tail.counts[last:].sum() / 6e6
    found = measure(run(200_000, 2, feared), feared).exceedance
    assert found.source != "simulated"
    assert found.low <= truth <= found.high


def test_catastrophes_that_come_in_bunches_get_a_wider_interval():
    """400 events in bunches of four scatter as 100 independent ones do: by a tenth."""
    limit = size_limit(10**9, 0.05, "size")
    chance = counted_chance(1000, Estimate(400 / 1e6, 40 / 1e6), 10**6, limit)
    assert (chance.low, chance.high) == pytest.approx((4 * 81.36e-6, 4 * 121.63e-6), rel=1e-3)
