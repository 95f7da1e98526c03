"""The lowest cost that any controller can reach by choosing where grains land."""

import math

import numpy as np

from btw_core.measures.cost import Cost, PowerCost
from btw_core.theory.models import LOWEST_MU
from btw_core.theory.state import draining_mu, regular_mean_size

from .model_costs import grid_of_mu
from .search import CostCurve


def limit_curve(epsilon: float, cost: Cost) -> CostCurve | None:
    """The limit against μ on a 3-regular graph, or `None` if the cost is not convex.

    No such controller can change the mean size m = 1/(3ε). If a share μ of drops start a cascade,
    a convex cost is least when those all have the same size, m/μ.
    """
    if not (cost.alpha >= 1 if isinstance(cost, PowerCost) else cost.m_bad >= cost.m_ok):
        return None
    mean = regular_mean_size(epsilon)
    low, high = LOWEST_MU, min(1.0, math.nextafter(draining_mu(epsilon), 0))
    # The curve is convex: smooth under a power law, and two straight lines under a tipping cost.
    if isinstance(cost, PowerCost):
        turning = mean * (cost.c * (cost.alpha - 1)) ** (1 / cost.alpha)
    else:
        turning = mean / cost.s_tip
    mus = np.concatenate([(low, min(max(turning, low), high)), grid_of_mu(low, high)])
    costs = mus * cost(mean / mus) - (1 - mus)
    best = int(costs[1] < costs[0])
    end = {low: "lower", high: "upper"}.get(mu_star := float(mus[best]))
    return CostCurve(mus[2:], costs[2:], mu_star, float(costs[best]), end)
