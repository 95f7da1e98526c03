import numpy as np
import pytest

from btw_core import Control, PowerCost, TippingCost, cost_curve, simulate
from btw_core.advice.limit import limit_curve


def test_the_default_limit_is_the_independently_computed_one():
    limit = limit_curve(0.05, PowerCost())
    assert (round(limit.mu_star, 3), round(limit.cost_at_mu_star, 3)) == (0.123, -0.632)


@pytest.mark.parametrize(("epsilon", "c", "alpha"), [(0.2, 0.05, 1.2), (0.02, 0.001, 2)])
def test_a_power_laws_minimum_has_a_closed_form(epsilon, c, alpha):
    mu = (c * (alpha - 1)) ** (1 / alpha) / (3 * epsilon)
    limit = limit_curve(epsilon, PowerCost(c, alpha))
    assert limit.mu_star == pytest.approx(mu, rel=1e-4)
    assert limit.cost_at_mu_star == pytest.approx(mu * alpha / (alpha - 1) - 1)


def test_under_a_tipping_cost_every_cascade_stops_at_the_tip():
    limit = limit_curve(0.05, TippingCost(m_ok=0.07, m_bad=0.5, s_tip=100))
    assert limit.mu_star == pytest.approx(1 / 15, rel=1e-4)
    assert limit.cost_at_mu_star == pytest.approx(0.07 / 0.15 - 14 / 15, abs=1e-5)


def test_mu_stops_where_cascades_would_be_smaller_than_one_toppling():
    assert limit_curve(0.5, PowerCost()).mu[-1] == pytest.approx(2 / 3)


@pytest.mark.parametrize("cost", [PowerCost(alpha=0.99), TippingCost(m_ok=0.5, m_bad=0.4)])
def test_a_cost_that_is_not_convex_has_no_limit(cost):
    assert limit_curve(0.05, cost) is None


@pytest.mark.parametrize("epsilon", [0.001, 0.05, 0.3])
@pytest.mark.parametrize("cost", [PowerCost(), PowerCost(alpha=1), TippingCost()], ids=str)
def test_the_papers_control_never_passes_the_limit(epsilon, cost):
    paper, limit = cost_curve(epsilon, cost), limit_curve(epsilon, cost)
    assert paper.cost_at_mu_star >= limit.cost_at_mu_star - 1e-6


@pytest.mark.parametrize("aim", ["neighbours", "cluster", "centre"])
def test_no_aim_passes_the_limit(aim):
    limit = limit_curve(0.05, PowerCost())
    for mu in (0.12, 0.5):
        run = simulate(0.05, control=Control(mu, aim=aim), nodes=2000, cascades=100_000, seed=1)
        cost = run.cost(PowerCost())
        assert cost.value + 3 * cost.error > np.interp(mu, limit.mu, limit.cost)
