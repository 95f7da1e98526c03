import numpy as np
import pytest
from numpy.polynomial import Polynomial

from btw_core import InputError, PowerCost, TippingCost, cost_curve, solve
from btw_core.measures.cost import COSTS
from tests.published import REFERENCE, label


@pytest.mark.parametrize("case", REFERENCE["optima"], ids=label)
def test_reference_optima(case):
    cost = COSTS[case["cost"]](*case["parameters"])
    curve = cost_curve(case["epsilon"], cost, model=case["model"])
    assert curve.mu_star == pytest.approx(case["mu_star"], abs=5e-4)
    assert curve.cost_at_mu_star == pytest.approx(case["cost_at_mu_star"], abs=1e-5)
    assert curve.end is None


def test_optima_of_fig_sm1():
    assert round(cost_curve(0.05, TippingCost(0.03, 0.5, 1000), model="ansatz").mu_star, 3) == 0.375
    assert round(cost_curve(0.05, PowerCost(0.01, 1.3), model="ansatz").mu_star, 3) == 0.241


def test_cost_functions():
    assert PowerCost(0.5, 2)([0, 1, 10]).tolist() == [-1, 0.5, 50]
    assert TippingCost(1, 5, 10)([0, 1, 10, 12]).tolist() == [-1, 1, 10, 20]


@pytest.mark.parametrize("tip", [1, 100, 255, 256, 257, 3000, 10**12])
@pytest.mark.parametrize(("epsilon", "mu"), [(0.05, 0.1), (0.3, 0.9)])
def test_tipping_cost_against_a_plain_sum(epsilon, mu, tip):
    cost, law, sizes = TippingCost(0.03, 0.9, tip), solve(epsilon, mu=mu).law(), np.arange(150_000)
    assert cost.expected(law) == pytest.approx(law.pmf(sizes) @ cost(sizes), rel=1e-9)


@pytest.mark.parametrize("model", ["mechanistic", "intermediate", "ansatz"])
def test_linear_cost_has_its_closed_form_and_its_optimum_at_the_lower_end(model):
    curve = cost_curve(0.001, PowerCost(0.01, 1), model=model)
    np.testing.assert_allclose(curve.cost, 0.01 / 0.003 - (1 - curve.mu), rtol=1e-6)
    assert (curve.mu_star, curve.end) == (1e-4, "lower")


def test_optimum_at_the_upper_end():
    curve = cost_curve(0.02, PowerCost(0.005, 2))
    assert (curve.mu_star, curve.end) == (1, "upper")


def test_curve_keeps_to_the_mu_that_can_be_held():
    curve = cost_curve(0.7, PowerCost(100, 3))
    assert curve.mu[0] > 0.146
    assert curve.mu_star == pytest.approx(1 / 2.1, rel=1e-5)
    assert curve.end == "upper"


@pytest.mark.parametrize("m_bad", [0.08, 0.09, 0.1, 0.11, 0.2])
def test_optimum_is_global_when_there_are_two_dips(m_bad):
    cost = TippingCost(0.07, m_bad, 500)
    scan = [cost.expected(solve(0.05, mu=mu).law()) for mu in np.geomspace(1e-4, 1, 300)]
    assert cost_curve(0.05, cost).cost_at_mu_star <= min(scan) + 1e-9


@pytest.mark.parametrize("model", ["mechanistic", "intermediate", "ansatz"])
def test_the_optimum_is_the_bottom_of_the_curve_sampled_closely(model):
    random, steps = np.random.default_rng(1), np.linspace(-0.02, 0.02, 21)
    checked = 0
    for epsilon, scale in 10 ** random.uniform([-3, -3], [-0.5, -1], (40, 2)):
        for cost in (PowerCost(scale, random.uniform(1, 1.8)), TippingCost(0.01, 10 * scale, 30)):
            curve = cost_curve(epsilon, cost, model=model)
            if not 2e-4 < curve.mu_star < 0.95:
                continue
            states = (solve(epsilon, mu=mu, model=model) for mu in curve.mu_star * np.exp(steps))
            near = Polynomial.fit(steps, [cost.expected(state.law()) for state in states], 5)
            bottom = min(near.deriv().roots(), key=abs).real
            assert near(0) - near(bottom) < 1e-10
            assert curve.cost_at_mu_star + 1 == pytest.approx(near(0) + 1, rel=1e-7)
            checked += 1
    assert checked > 15


def test_refusals():
    with pytest.raises(InputError, match="α must be between"):
        PowerCost(0.1, -1)
    with pytest.raises(InputError, match="cannot predict"):
        cost_curve(0.05, PowerCost(), model="exact")
