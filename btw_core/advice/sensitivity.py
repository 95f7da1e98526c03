"""How μ* moves when the assumptions do."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.measures.cost import Cost, PowerCost
from btw_core.parameters import EPSILON, Number, Whole
from btw_core.theory.models import LOWEST_MU, size_law

from .model_costs import cost_curve
from .search import Stretch, from_logarithms, minimise

CHANGE = 0.2
MAP_EPSILONS = np.array([0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3])
MAP_ALPHAS = np.linspace(1, 2, 11)


@dataclass(frozen=True)
class Shift:
    """The optimum with one parameter at another value."""

    value: float
    mu_star: float
    cost: float


def sensitivity(epsilon: float, cost: Cost, model: str) -> list[tuple[Number, Shift, Shift]]:
    """For each parameter, the optimum when it is a fifth lower and a fifth higher."""
    given = {"epsilon": epsilon, **vars(cost)}

    def shift(parameter: Number, factor: float) -> Shift:
        value = min(max(given[parameter.name] * factor, parameter.low), parameter.high)
        value = round(value) if isinstance(parameter, Whole) else value
        changed = given | {parameter.name: value}
        curve = cost_curve(changed.pop("epsilon"), type(cost)(**changed), model=model)
        return Shift(value, curve.mu_star, curve.cost_at_mu_star)

    return [(p, shift(p, 1 - CHANGE), shift(p, 1 + CHANGE)) for p in (EPSILON, *cost.parameters)]


def optimum_map(c: float, model: str) -> Floats:
    """μ* of the power-law cost, by α and then ε, to within 0.002."""
    mus, moments = _moments(model)
    rows = c * moments + mus
    return np.array([[minimise(Stretch(mus, costs)).mu_star for costs in row] for row in rows])


@lru_cache
def _moments(model: str) -> tuple[Floats, Floats]:
    """⟨sᵅ⟩ on a fine grid of μ. It does not depend on c, and is almost a power of μ."""
    coarse = np.concatenate([np.geomspace(LOWEST_MU, 0.1, 10), np.linspace(0.15, 1, 11)])
    fine = np.concatenate([np.geomspace(LOWEST_MU, 0.02, 300), np.linspace(0.021, 1, 980)])
    laws = [[size_law(model, e, mu) for mu in coarse.tolist()] for e in MAP_EPSILONS.tolist()]
    costs = [PowerCost(1, alpha) for alpha in MAP_ALPHAS.tolist()]
    moments = [[[cost.expected(law, 1) for law in row] for row in laws] for cost in costs]
    return fine, from_logarithms(coarse, np.log(moments), fine, scipy.interpolate.CubicSpline)
