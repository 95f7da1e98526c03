"""The lowest cost that any controller can reach by choosing where grains land."""

import math

from btw_core.theory.models import LOWEST_MU
from btw_core.theory.state import draining_mu, regular_mean_size

from .cost import Cost, PowerCost
from .optimum import CostCurve, minimise


def limit_curve(epsilon: float, cost: Cost) -> CostCurve | None:
    """The limit against μ on a 3-regular graph, or `None` if the cost is not convex.

    No such controller can change the mean size m = 1/(3ε). If a share μ of drops start a cascade,
    a convex cost is least when those all have the same size, m/μ.
    """
    if not (cost.alpha >= 1 if isinstance(cost, PowerCost) else cost.m_bad >= cost.m_ok):
        return None
    mean = regular_mean_size(epsilon)
    highest = min(1.0, math.nextafter(draining_mu(epsilon), 0))
    return minimise(lambda mu: mu * float(cost(mean / mu)) - (1 - mu), LOWEST_MU, highest)
