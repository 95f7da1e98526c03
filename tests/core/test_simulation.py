import math
import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from btw_core import (
    Control,
    Graph,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    TippingCost,
    random_regular_graph,
    simulate,
    solve,
)
from btw_core.simulation.caveats import run_caveats
from btw_core.simulation.thread_pair import ThreadPair
from btw_core.theory.finite_size import cutoff_caveat
from tests.core import plain_pile
from tests.core.simulating import IRREGULAR, assert_within_errors, finish, pooled
from tests.published import TABLE_SM1, label

# The paper's own standard error, which adds to ours.
PAPER_ERROR = 2e-5


@pytest.fixture(scope="module")
def uncontrolled():
    return simulate(0.05, nodes=100_000, cascades=3_000_000, seed=2)


@pytest.mark.parametrize("row", [row for row in TABLE_SM1 if row["simulated"]], ids=label)
def test_monte_carlo_columns_of_table_sm1(row):
    drops = int(2e8 * row["epsilon"])
    result = simulate(row["epsilon"], mu=row["mu"], nodes=100_000, cascades=drops)
    assert result.psi.error.max() < 4e-4
    assert_within_errors(result.psi, row["simulated"]["100000"]["psi"], PAPER_ERROR)
    assert_within_errors(result.phi, row["simulated"]["100000"]["phi"], PAPER_ERROR)
    assert_within_errors(result.mean("size"), 1 / (3 * row["epsilon"]))
    assert_within_errors(result.mu, row["mu"] or row["simulated"]["100000"]["psi"][2])


def test_exact_state(uncontrolled):
    exact = solve(0.05, model="exact")
    assert_within_errors(uncontrolled.psi, exact.psi)
    assert_within_errors(uncontrolled.phi, exact.phi)
    assert run_caveats(uncontrolled) == []


@pytest.mark.parametrize(("of", "bins"), [("size", 20), ("area", 20), ("excess", 5)])
def test_exact_laws(uncontrolled, of, bins):
    law, histogram = solve(0.05, model="exact").law(of), uncontrolled.histogram(of).log_binned()
    tails = law.tail(histogram.edges)
    pmf = -np.diff(tails) / np.diff(histogram.edges)
    assert_within_errors(histogram.pmf, pmf[:bins], part=slice(bins))
    assert_within_errors(histogram.tail, tails[1:bins], part=slice(1, bins))


@pytest.mark.parametrize("cost", [PowerCost(0.005, 1.5), TippingCost(0.03, 0.5, 130)])
def test_exact_cost(uncontrolled, cost):
    assert uncontrolled.has_seen_tail(cost)
    assert_within_errors(uncontrolled.cost(cost), cost.expected(solve(0.05, model="exact").law()))


def test_binning_does_not_blur_the_cost(uncontrolled):
    expected = 0.3 * uncontrolled.mean().value - (1 - uncontrolled.mu.value)
    assert uncontrolled.cost(PowerCost(0.3, 1)).value == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("graph", "epsilon", "mu"),
    [
        (random_regular_graph(20), 0.05, None),
        (random_regular_graph(20), 0.1, 0.2),
        (IRREGULAR, 0.1, None),
        (IRREGULAR, 0.1, 0.9),
        (random_regular_graph(200), 0.5, 0.65),  # Full nodes are rare,
        (random_regular_graph(200), 0.6, 0.09),  # and here the others are.
    ],
)
def test_agrees_with_the_plain_algorithm(graph, epsilon, mu):
    plain = np.array(list(plain_pile.cascades(graph, epsilon, mu, 34_000, seed=1)))[4000:]
    result = finish(Simulation(graph, epsilon, mu=mu), 300_000)
    for column, of in enumerate(("size", "area")):
        batches = plain[:, column].reshape(30, -1)
        assert_within_errors(result.mean(of), batches.mean(), batches.mean(axis=1).std() / 29**0.5)
        shares = np.array([(batches == value).mean(axis=1) for value in range(3)])
        errors = shares.std(axis=1) / 29**0.5
        assert_within_errors(result.histogram(of).pmf, shares.mean(axis=1), errors, slice(3))


def test_duration_counts_waves():
    """Two linked nodes pass one grain back and forth, so every toppling is a wave of its own."""
    result = finish(Simulation(Graph.from_edges([(0, 1)]), 0.1), 100_000)
    assert result.histogram("duration").counts.tolist() == result.histogram("size").counts.tolist()
    assert_within_errors(result.mean("duration"), 10)
    assert_within_errors(result.mean("area"), 1.9)


def test_nodes_that_topple_together_share_a_wave():
    """On a star the hub topples, then its leaves together."""
    result = finish(Simulation(Graph.from_edges([(0, 1), (0, 2), (0, 3)]), 0.3), 10_000)
    assert result.mean("duration").value < result.mean("size").value
    assert result.histogram("duration").counts[1] == result.histogram("size").counts[1]


CONTROLS = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"mu": st.floats(1e-6, 1)}),
    st.fixed_dictionaries({"force": st.floats(-1e3, 1e3)}),
)
AIMS = st.sampled_from(["random", "random", "neighbours", "cluster", "centre"])
PROTECTIONS = st.none() | st.builds(Protection, st.sets(st.integers(0, 3)), st.floats(0.1, 1))
GRAPHS = st.sampled_from([random_regular_graph(4), random_regular_graph(300), IRREGULAR])


@settings(max_examples=80)
@given(GRAPHS, st.floats(0.01, 0.99), CONTROLS, st.integers(0, 99), AIMS, PROTECTIONS)
def test_sand_is_conserved_grain_for_grain(graph, epsilon, control, seed, aim, protection):
    chosen = Control(**control, aim=aim if control else "random")
    simulation = Simulation(graph, epsilon, seed=seed, control=chosen, protection=protection)
    lane = simulation._teams[0].lanes[0]

    def balance():
        lost = lane["losses"] + lane["shed_losses"]
        return simulation.sand.sum() - lane["drops"] - lane["decisions"] + lost

    before = balance()  # The end of burn-in moves its drops into `decisions`.
    finish(simulation, 5000)
    sand = simulation.sand
    assert balance() == before
    assert ((sand >= 0) & (sand < graph.degrees)).all()
    if control.get("force"):
        assert lane["full"] == np.count_nonzero(sand == graph.degrees - 1)


@settings(max_examples=20)
@given(GRAPHS, st.floats(0.05, 0.9), CONTROLS, st.integers(100, 3000))
def test_chunking_and_threads_change_nothing(graph, epsilon, control, work):
    whole = finish(Simulation(graph, epsilon, **control), 1500)
    pieces = Simulation(graph, epsilon, threads=2, **control)
    for drops in (128, 777, 1500):
        result = finish(pieces, drops, work)
    assert pickle.dumps(result._tally) == pickle.dumps(whole._tally)
    assert result.fallback_drops == whole.fallback_drops


def test_the_mean_size_accounts_for_every_toppling():
    """Sizes from 101 up share their bins, and each must still count in full."""
    simulation = Simulation(random_regular_graph(1000), 0.02)
    before = finish(simulation, 1000)
    topplings = simulation._topplings()
    after = finish(simulation, 100_000)
    counted = after.mean().value * after.drops - before.mean().value * before.drops
    assert round(counted) == simulation._topplings() - topplings


def test_seeds_differ():
    first, second = (simulate(0.1, nodes=100, cascades=2000, seed=seed) for seed in (1, 2))
    assert first.mean().value != second.mean().value


@pytest.mark.parametrize("force", [-1, 5])
def test_force_follows_the_piles_own_psi2(force):
    result = simulate(0.05, force=force, nodes=20_000, cascades=1_000_000)
    asked = math.atan(force - 1 / math.tan(math.pi * result.psi.value[2])) / math.pi + 0.5
    assert_within_errors(result.mu, asked, result.psi.error[2])


@pytest.mark.parametrize(("epsilon", "mu"), [(0.5, 1), (0.9, 1e-9)])
def test_a_mu_that_cannot_be_held_is_reported(epsilon, mu):
    result = simulate(epsilon, mu=mu, nodes=20_000, cascades=200_000)
    assert result.fallback_drops > 1000
    assert "μ could not be held" in run_caveats(result)[0]
    assert_within_errors(result.mean(), 1 / (3 * epsilon))


@pytest.mark.slow
def test_nominal_95_percent_intervals_cover_the_exact_values():
    graph, exact = random_regular_graph(10_000), solve(0.05, model="exact")
    truths = np.array([exact.psi[2], exact.phi[2, 2], exact.law().pmf(1)])
    covered = []
    for seed in range(400):
        result = finish(Simulation(graph, 0.05, seed=seed), 100_000)
        picked = ((result.psi, 2), (result.phi, (2, 2)), (result.histogram().pmf, 1))
        value, error = np.array([(e.value[at], e.error[at]) for e, at in picked]).T
        covered.append(np.abs(value - truths) < 1.96 * error)
    shares = np.mean(covered, axis=0)
    assert 0.90 <= shares.min() <= shares.max() <= 0.99


@pytest.mark.parametrize(
    ("epsilon", "mu"), [(0.001, None), (0.001, 0.01), (0.05, 0.01), (0.4, 0.01)]
)
@pytest.mark.slow
def test_the_state_just_after_burn_in_is_the_state_long_after(epsilon, mu):
    graph = random_regular_graph(10_000)
    window = int(3 * epsilon * 16 * 10_000 * 10)  # Ten topplings a node.
    # One short run's error is itself rough. Pooling four steadies it, and halves it.
    runs = [Simulation(graph, epsilon, mu=mu, seed=seed) for seed in range(1, 5)]
    early, late = ([finish(run, drops) for run in runs] for drops in (window, 20 * window))
    for name in ("psi", "phi"):
        before, after = (pooled([getattr(r, name) for r in results]) for results in (early, late))
        assert_within_errors(before, after.value)


def test_memory_does_not_grow_with_the_run():
    simulation = Simulation(random_regular_graph(1000), 0.2)
    finish(simulation, 1000)
    tracemalloc.start()
    finish(simulation, 2_000_000)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 50_000
    assert peak < 2_000_000


def test_caveats():
    assert "too small" in run_caveats(simulate(0.01, mu=0.01, nodes=10_000, cascades=1000))[0]
    assert "passes N = 1,000" in cutoff_caveat(0.001, 0.5, 1000)
    assert cutoff_caveat(0.05, 0.5, 100_000) is None


def test_irregular_graphs_have_no_psi_but_a_share_at_capacity():
    result = finish(Simulation(IRREGULAR, 0.1), 100_000)
    assert result.psi is result.phi is None
    assert_within_errors(result.at_capacity, result.mu.value, result.mu.error)


def test_no_result_before_there_is_a_sample():
    with pytest.raises(InputError, match="at least 100"):
        Simulation(IRREGULAR, 0.1).result()


@pytest.mark.parametrize("degree", [3, 4])
def test_nodes_tried_in_vain_count_as_work(degree):
    """Or a slice of a nearly drained pile would take many times longer than any other."""
    simulation = Simulation(random_regular_graph(20_000, degree=degree), 0.9 / degree, mu=0.97)
    finish(simulation, 1000)
    before = simulation._read("candidates")
    simulation.advance(10**9, work=400_000)
    assert 3 * simulation.drops < (simulation._read("candidates") - before).sum() < 400_000


def test_a_thread_takes_over_the_work_that_the_other_does_not_need():
    done = [0, 0]

    def step(line, needed, work):
        taken = min(work, needed - done[line])
        done[line] += taken
        return work - taken

    short, long = partial(step, 0, 100), partial(step, 1, 5000)
    pair = ThreadPair()
    assert pair.run(short, long, 1600) <= 0
    assert 3200 <= sum(done) <= 3400
    assert pair.run(short, long, 1600) > 0
    assert done == [100, 5000]


def test_burn_in_shows_progress_all_through_huge_cascades():
    simulation, shares = Simulation(random_regular_graph(2000), 1e-4, mu=0.01), [0.0]
    while shares[-1] < 1:
        simulation.advance(100, work=100_000)
        shares.append(simulation.burn_in_progress)
    assert len(shares) > 20
    assert (np.diff(shares) > 0).all()
