import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from btw_core import (
    Catastrophe,
    Constraints,
    PowerCost,
    TippingCost,
    advise,
    assess,
    cost_curve,
    simulate,
    solve,
)
from btw_core.advice.sensitivity import MAP_ALPHAS, MAP_EPSILONS, optimum_map, sensitivity
from tests.core.simulating import assert_within_errors


@pytest.mark.parametrize("cost", [PowerCost(), TippingCost(0.03, 0.5, 700)], ids=repr)
@pytest.mark.parametrize(
    ("epsilon", "mu", "threshold"), [(0.05, 0.1, 1000), (0.3, 0.9, 5), (0.1, 0.05, 0)]
)
def test_measures_against_brute_force(cost, epsilon, mu, threshold):
    state, sizes = solve(epsilon, mu=mu), np.arange(200_000)
    risk, pmf = assess(state, cost, Catastrophe(threshold, 50)), state.law().pmf(sizes)
    large, terms = sizes > threshold, pmf * cost(sizes)
    assert risk.exceedance == pytest.approx(pmf[large].sum(), rel=1e-8)
    assert risk.return_period == pytest.approx(1 / pmf[large].sum(), rel=1e-8)
    assert risk.horizon_chance == pytest.approx(1 - pmf[~large].sum() ** 50, rel=1e-6)
    assert risk.benefit == pytest.approx(terms[0])
    assert risk.small_cost == pytest.approx(terms[~large][1:].sum(), rel=1e-8)
    assert risk.large_cost == pytest.approx(terms[large].sum(), rel=1e-8)
    assert risk.expected_cost == pytest.approx(terms.sum(), rel=1e-8)
    from_the_top = np.cumsum(pmf[::-1])
    for level, size in risk.quantiles.items():
        assert size == np.argmax(np.cumsum(pmf) >= level)
        worst = np.diff(np.minimum(from_the_top, 1 - level), prepend=0)
        assert risk.shortfalls[level] == pytest.approx(worst @ sizes[::-1] / (1 - level), rel=1e-7)


def test_a_chance_too_small_to_hold_is_zero_with_no_return():
    risk = assess(solve(0.3), PowerCost(), Catastrophe(10**9, 10**15))
    assert (risk.exceedance, risk.horizon_chance, risk.return_period) == (0, 0, np.inf)


def test_measures_against_simulation():
    catastrophe, cost = Catastrophe(130, 200), PowerCost()
    risk = assess(solve(0.05, model="exact"), cost, catastrophe)
    result = simulate(0.05, cascades=3_000_000, catastrophe=catastrophe)
    assert result.horizons == 16 * (3_000_000 // 16 // 200)
    assert_within_errors(result.exceedance, risk.exceedance)
    assert_within_errors(result.horizon_chance, risk.horizon_chance)
    assert_within_errors(result.cost(cost), risk.expected_cost)
    tail, size = result.histogram().tail, int(risk.quantiles[0.99])
    assert tail.value[size + 2] < 0.01 < tail.value[size - 1]


def test_simulated_horizons_see_that_drops_are_not_independent():
    """On a small network a catastrophe uses up the sand, so they come evenly spaced."""
    catastrophe = Catastrophe(60, 20)
    result = simulate(0.05, mu=0.2, nodes=100, cascades=500_000, catastrophe=catastrophe)
    independent = catastrophe.within_horizon(result.exceedance.value)
    assert result.horizon_chance.value > independent + 5 * result.horizon_chance.error
    assert simulate(0.05, nodes=100, cascades=500, catastrophe=catastrophe).horizon_chance is None


@pytest.mark.parametrize(("mu", "cost"), [(0.2, -0.31), (0.3, -0.37), (0.5, -0.29)])
def test_simulated_costs_have_the_known_scale(mu, cost):
    result = simulate(0.05, mu=mu, nodes=200_000, cascades=2_000_000)
    assert result.cost(PowerCost()).value == pytest.approx(cost, abs=0.01)
    assert result.has_seen_tail(PowerCost())


def test_without_constraints_the_advice_is_the_papers_optimum():
    best = advise(0.05, PowerCost(), Catastrophe(), Constraints()).best
    assert (best.mu, best.held_by) == (pytest.approx(0.2919, abs=5e-4), None)
    for mu in best.nearly_as_good:
        assert PowerCost().expected(solve(0.05, mu=mu).law()) == pytest.approx(best.cost + 0.01)


def test_dear_force_leaves_the_pile_alone():
    for constraints in (Constraints(price=10), Constraints(budget=0)):
        best = advise(0.05, PowerCost(), Catastrophe(), constraints).best
        assert (best.mu, best.force) == (solve(0.05).mu, 0)


def test_a_ceiling_can_be_met_from_either_side():
    advice = advise(0.05, PowerCost(), Catastrophe(1000, 1000), Constraints(ceiling=0.05))
    (_, rare), (often, _) = advice.allowed
    assert rare < 0.01 < 0.2 < often


@settings(max_examples=25)
@given(
    st.sampled_from([0.005, 0.05, 0.2, 0.45]),
    st.sampled_from(
        [PowerCost(), PowerCost(0.01, 1), PowerCost(1, 2), TippingCost(0.07, 0.1, 500)]
    ),
    st.builds(Catastrophe, st.sampled_from([0, 30, 1000]), st.sampled_from([1, 100, 10**6])),
    st.builds(
        Constraints,
        st.none() | st.floats(0.01, 20),
        st.none() | st.floats(0, 1),
        st.none() | st.floats(1e-6, 1),
    ),
)
def test_advice_against_a_scan(epsilon, cost, catastrophe, constraints):
    def judged(mu):
        state = solve(epsilon, mu=mu)
        law, force = state.law(), abs(state.force)
        chance = catastrophe.within_horizon(float(law.tail(catastrophe.threshold + 1)))
        allowed = force <= (constraints.budget or np.inf) + 1e-9
        allowed &= chance <= (constraints.ceiling or 1)
        return allowed, cost.expected(law) + (constraints.price * force if constraints.price else 0)

    best = advise(epsilon, cost, catastrophe, constraints).best
    mus = np.append(np.geomspace(1e-4, 0.02, 12), np.linspace(0.03, min(0.999, 0.33 / epsilon), 30))
    costs = [total for allowed, total in map(judged, mus) if allowed]
    if best is None:
        assert costs == []
    else:
        assert judged(best.mu) == (True, pytest.approx(best.cost))
        assert best.cost <= min(costs, default=np.inf) + 1e-8


def test_sensitivity_recomputes_the_optimum():
    rows = sensitivity(0.05, TippingCost(), "mechanistic")
    assert [parameter.name for parameter, *_ in rows] == ["epsilon", "m_ok", "m_bad", "s_tip"]
    assert rows[0][1].mu_star == pytest.approx(cost_curve(0.04, TippingCost()).mu_star, rel=1e-4)
    assert rows[3][2].cost == cost_curve(0.05, TippingCost(s_tip=12_000)).cost_at_mu_star


@pytest.mark.parametrize(
    ("c", "model"), [(0.005, "mechanistic"), (1e-4, "ansatz"), (0.3, "intermediate")]
)
def test_the_map_agrees_with_the_optimiser(c, model):
    expected = [
        [cost_curve(epsilon, PowerCost(c, alpha), model=model).mu_star for epsilon in MAP_EPSILONS]
        for alpha in MAP_ALPHAS
    ]
    np.testing.assert_allclose(optimum_map(c, model), expected, rtol=0, atol=0.002)
