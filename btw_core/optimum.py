"""Expected cost against μ, and its global minimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ._arrays import Floats
from .cost import Cost
from .parameters import EPSILON, MODEL
from .theory.models import mu_range, size_law

# Shares of the range of μ. They crowd at the low end, where the cutoff moves fastest.
_GRID = np.concatenate([[0, 2e-4], np.linspace(0, 1, 33)[1:] ** 2])


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Expected cost per drop over μ. `end` is `lower` or `upper` if μ* lies there, else `None`."""

    mu: Floats
    cost: Floats
    mu_star: float
    cost_at_mu_star: float
    end: str | None


def cost_curve(epsilon: float, cost: Cost, *, model: str = MODEL.default) -> CostCurve:
    """The curve of Fig. 3 over every μ from 10⁻⁴ up that can be held.

    >>> from btw_core import PowerCost
    >>> round(cost_curve(0.05, PowerCost(c=0.01, alpha=1.3), model="ansatz").mu_star, 3)
    0.241
    """
    epsilon = EPSILON.check(epsilon)
    return minimise(
        lambda mu: cost.expected(size_law(model, epsilon, mu)), *mu_range(model, epsilon)
    )


def minimise(objective: Callable[[float], float], low: float, high: float) -> CostCurve:
    """Scan a grid, then refine every dip in it: a tipping cost can have more than one."""
    mus = np.unique(np.clip(low * (1 - _GRID) + high * _GRID, low, high))
    costs = np.array([objective(mu) for mu in mus.tolist()])
    padded = np.concatenate([[np.inf], costs, [np.inf]])
    dips = np.flatnonzero((costs < padded[:-2]) & (costs <= padded[2:]))
    best_cost, best_mu = min(_refine(objective, mus, costs, int(dip)) for dip in dips)
    end = "lower" if best_mu == low else "upper" if best_mu == high else None
    return CostCurve(mus, costs, best_mu, best_cost, end)


def _refine(
    objective: Callable[[float], float], mus: Floats, costs: Floats, dip: int
) -> tuple[float, float]:
    on_grid = float(costs[dip]), float(mus[dip])
    left, right = float(mus[max(dip - 1, 0)]), float(mus[min(dip + 1, len(mus) - 1)])
    if dip in (0, len(mus) - 1):
        inside = on_grid[1] + 1e-3 * (left + right - 2 * on_grid[1])
        if objective(inside) >= on_grid[0]:
            return on_grid
    found = minimize_scalar(
        lambda log_mu: objective(math.exp(log_mu)),
        bounds=(math.log(left), math.log(right)),
        method="bounded",
        options={"xatol": 1e-5},
    )
    return min(on_grid, (float(found.fun), math.exp(found.x)))
