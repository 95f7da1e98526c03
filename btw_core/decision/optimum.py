"""Expected cost against μ, and its global minimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.parameters import EPSILON, MODEL
from btw_core.theory.law import terms_of
from btw_core.theory.models import mu_range, size_law

from ._interpolation import Interpolant
from .cost import Cost, PowerCost

# Fractions of the range of μ, denser at the low end, where the cutoff changes fastest.
_GRID = np.concatenate([[0, 2e-4], np.linspace(0, 1, 33)[1:] ** 2])
_INTERPOLATED_POINTS, _DOUBT = 12, 1e-7

_Function = Callable[[float], float]


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The expected cost per drop against μ, and its minimum, as returned by `cost_curve`.

    Attributes
    ----------
    mu : ndarray
        An increasing grid of μ, denser at the low end.
    cost : ndarray
        The expected cost at each μ of the grid.
    mu_star : float
        μ*, the μ with the lowest cost. It usually lies between points of the grid.
    cost_at_mu_star : float
        The expected cost at μ*.
    end : str or None
        `"lower"` or `"upper"` if μ* is at that end of the grid, and otherwise `None`.

    Examples
    --------
    If cost is proportional to size, the rarer cascades are the better:

    >>> from btw_core import PowerCost, cost_curve
    >>> curve = cost_curve(0.05, PowerCost(alpha=1))
    >>> curve.mu_star, curve.end
    (0.0001, 'lower')
    """

    mu: Floats
    cost: Floats
    mu_star: float
    cost_at_mu_star: float
    end: str | None


def cost_curve(epsilon: float, cost: Cost, *, model: str = MODEL.default) -> CostCurve:
    """Compute the expected cost per drop over a range of μ, and find the μ that costs least.

    The range is 10⁻⁴ to 1, without any part in which the pile would fill or drain.

    Parameters
    ----------
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁹ to 0.999.
    cost : PowerCost or TippingCost
        The cost of a cascade of each size.
    model : str, optional
        `"mechanistic"`, `"intermediate"` or `"ansatz"`.

    Returns
    -------
    CostCurve
        The curve and its global minimum.

    Raises
    ------
    InputError
        If ε is out of range, or the model is not one of those three.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Fig. 3, and Fig. SM1 for the ansatz.

    Examples
    --------
    >>> from btw_core import PowerCost, cost_curve
    >>> curve = cost_curve(0.05, PowerCost(c=0.005, alpha=1.5))
    >>> round(curve.mu_star, 3), round(curve.cost_at_mu_star, 3)
    (0.292, -0.368)
    >>> round(cost_curve(0.05, PowerCost(c=0.01, alpha=1.3), model="ansatz").mu_star, 3)
    0.241
    """
    epsilon = EPSILON.check(epsilon)
    ends = mu_range(model, epsilon)
    on_grid = None
    if isinstance(cost, PowerCost):  # It has no kink, so one table of weights serves them all.
        sizes, weights = _laws_on_grid(model, epsilon)
        on_grid = weights @ cost(sizes)

    def expected(mu: float) -> float:
        return cost.expected(size_law(model, epsilon, mu))

    return minimise(expected, *ends, smooth=True, on_grid=on_grid)


@lru_cache(maxsize=256)
def grid_of_mu(low: float, high: float) -> Floats:
    """The μ at which a curve is computed. The array is shared."""
    mus = np.unique(np.clip(low * (1 - _GRID) + high * _GRID, low, high))
    mus.flags.writeable = False
    return mus


@lru_cache(maxsize=160)
def _laws_on_grid(model: str, epsilon: float) -> tuple[Floats, Floats]:
    """Sizes, and a row of their weights in an expectation for each μ of the grid."""
    mus = grid_of_mu(*mu_range(model, epsilon)).tolist()
    terms = [terms_of(size_law(model, epsilon, mu)) for mu in mus]
    sizes = np.unique(np.concatenate([values for values, _ in terms]))
    rows = [np.bincount(sizes.searchsorted(values), own, len(sizes)) for values, own in terms]
    return sizes, np.array(rows)


def minimise(
    objective: _Function,
    low: float,
    high: float,
    *,
    smooth: bool = False,
    on_grid: Floats | None = None,
) -> CostCurve:
    """Scan a grid of μ, then refine every local minimum, since a tipping cost can have several.

    Pass `smooth` if the objective is a plain expected cost, which may then be interpolated, and
    `on_grid` if its values there are known.
    """
    mus = grid_of_mu(low, high).copy()
    costs = np.array([objective(mu) for mu in mus.tolist()]) if on_grid is None else on_grid
    padded = np.concatenate([[np.inf], costs, [np.inf]])
    dips = np.flatnonzero((costs < padded[:-2]) & (costs <= padded[2:]))
    best_cost, best_mu = min(_refine(objective, mus, costs, int(dip), smooth) for dip in dips)
    end = "lower" if best_mu == low else "upper" if best_mu == high else None
    return CostCurve(mus, costs, best_mu, best_cost, end)


def _refine(
    objective: _Function, mus: Floats, costs: Floats, dip: int, smooth: bool
) -> tuple[float, float]:
    on_grid = float(costs[dip]), float(mus[dip])
    left, right = float(mus[max(dip - 1, 0)]), float(mus[min(dip + 1, len(mus) - 1)])
    if dip in (0, len(mus) - 1):
        inside = on_grid[1] + 1e-3 * (left + right - 2 * on_grid[1])
        if objective(inside) >= on_grid[0]:
            return on_grid
    bottom = _interpolated(mus, costs, left, right) if smooth else None
    return min(on_grid, bottom or _search(objective, left, right))


def _interpolated(
    mus: Floats, costs: Floats, left: float, right: float
) -> tuple[float, float] | None:
    """Interpolate the grid to find a local minimum's (cost, μ); `None` if that is too inexact.

    This saves computing more distributions. It works in log–log coordinates, because the cost of
    the cascades, without the gain from quiet drops, is almost a power of μ.
    """
    nearest = np.argsort(abs(np.log(mus**2 / (left * right))))[:_INTERPOLATED_POINTS]
    damage = (costs + 1 - mus)[nearest]
    if len(nearest) < _INTERPOLATED_POINTS or damage.min() < 1e-6:
        return None
    log_damage = Interpolant(np.log(mus[nearest]).tolist(), np.log(damage).tolist())
    between = (math.log(left) + share * math.log(right / left) for share in (0.2, 0.4, 0.6, 0.8))
    if max(map(log_damage.doubt, between)) * damage[0] > _DOUBT * right:
        return None
    return _search(lambda mu: math.exp(log_damage(math.log(mu))) + mu - 1, left, right)


def _search(objective: _Function, left: float, right: float) -> tuple[float, float]:
    found = scipy.optimize.minimize_scalar(
        lambda log_mu: objective(math.exp(log_mu)),
        bounds=(math.log(left), math.log(right)),
        method="bounded",
        options={"xatol": 1e-5},
    )
    return float(found.fun), math.exp(found.x)
