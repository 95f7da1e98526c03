"""The model as a source of costs: its cost curve, and its best μ within constraints."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import Cost, PowerCost
from btw_core.parameters import EPSILON, MODEL, Choice
from btw_core.theory.law import terms_of
from btw_core.theory.models import area_law, mu_range, size_law, solve
from btw_core.theory.risk import size_threshold

from .question import Constraints
from .search import CostCurve, Policy, Stretch, best_policy, crossing, minimise

# Fractions of the range of μ, denser at the low end, where the cutoff changes fastest.
_GRID = np.concatenate([[0, 2e-4], np.linspace(0, 1, 33)[1:] ** 2])

_PRICED = Choice("of", "Quantity", "", "size", {"size": "Size", "area": "Area"})

_Interval = tuple[float, float]
_Function = Callable[[float], float]


@dataclass(frozen=True)
class Advice:
    """The result of `advise`: the best policy, or the safest μ if none is allowed.

    Attributes
    ----------
    best : Policy or None
        The allowed policy with the lowest cost, or `None` if no μ meets the constraints.
    allowed : tuple
        The intervals of μ that meet the constraints, each as (low, high). There can be two, because
        extreme suppression also meets a ceiling, by making every cascade rare.
    safest : tuple of float or None
        If no μ is allowed, the μ within the budget that comes closest to the ceiling, and its
        chance of a catastrophe within the horizon. Otherwise `None`.

    Examples
    --------
    >>> from btw_core import Catastrophe, Constraints, PowerCost, advise
    >>> strict = Constraints(budget=0.1, ceiling=0.01)
    >>> advice = advise(0.05, PowerCost(), Catastrophe(threshold=500), strict)
    >>> advice.best is None, [round(number, 2) for number in advice.safest]
    (True, [0.54, 0.03])
    """

    best: Policy | None
    allowed: tuple[_Interval, ...]
    safest: tuple[float, float] | None = None


def cost_curve(
    epsilon: float, cost: Cost, *, model: str = MODEL.default, of: str = "size"
) -> CostCurve:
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
    of : {"size", "area"}, optional
        What the cost function is given: a cascade's topplings, or the nodes that toppled. The
        intermediate model takes them to be equal, and the ansatz has no area.

    Returns
    -------
    CostCurve
        The curve and its global minimum.

    Raises
    ------
    InputError
        If ε is out of range, or the model is not one of those three or has no law of `of`.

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
    law, on_grid = area_law if _PRICED.parse(of) == "area" else size_law, None
    # A power law has no kink, so one table of weights serves them all.
    if isinstance(cost, PowerCost) and law is size_law:
        sizes, weights = _laws_on_grid(model, epsilon)
        on_grid = weights @ cost(sizes)

    def expected(mu: float) -> float:
        return cost.expected(law(model, epsilon, mu))

    return minimise(_stretch(expected, *ends, is_smooth=True, on_grid=on_grid))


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


def advise(
    epsilon: float,
    cost: Cost,
    catastrophe: Catastrophe,
    constraints: Constraints,
    *,
    model: str = MODEL.default,
) -> Advice:
    """Find the μ with the lowest expected cost among those that meet the constraints.

    Parameters
    ----------
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁹ to 0.999.
    cost : PowerCost or TippingCost
        The cost of a cascade of each size.
    catastrophe : Catastrophe
        The event whose chance `constraints.ceiling` limits.
    constraints : Constraints
        The budget, price and ceiling. `Constraints()` sets none.
    model : str, optional
        `"mechanistic"`, `"intermediate"` or `"ansatz"`, for the sizes of cascades. Forces always
        come from the mechanistic model.

    Returns
    -------
    Advice
        The best policy, if there is one, and the values of μ that are allowed.

    Raises
    ------
    InputError
        If ε is out of range, or the model is not one of those three.
    SolverError
        If the mechanistic model's solution fails its checks.

    Examples
    --------
    >>> from btw_core import Catastrophe, Constraints, PowerCost, advise
    >>> best = advise(0.05, PowerCost(), Catastrophe(), Constraints(budget=0.5)).best
    >>> round(best.mu, 3), round(best.force, 3), best.held_by
    (0.372, -0.5, 'budget')
    """
    epsilon, threshold = EPSILON.check(epsilon), size_threshold(catastrophe)
    natural, ends = solve(epsilon).mu, _common_range(model, epsilon)
    reach = _affordable(epsilon, ends, constraints)

    def force(mu: float) -> float:
        return 0.0 if mu == natural else solve(epsilon, mu=mu).force or 0.0

    @cache
    def total(mu: float) -> float:
        bill = constraints.price * abs(force(mu)) if constraints.price else 0.0
        return cost.expected(size_law(model, epsilon, mu)) + bill

    def chance(mu: float) -> float:
        law = size_law(model, epsilon, mu)
        # Past a hundred cutoffs the chance is below 10⁻⁴⁰, and slow to tabulate.
        if threshold > 100 * (law.cutoff + 1):
            return 0.0
        return catastrophe.within_horizon(float(law.tail(threshold + 1)))

    allowed = [reach]
    if constraints.ceiling is not None:
        allowed = _below(chance, constraints.ceiling, reach)
    if not allowed:
        safest = min(reach, key=chance)
        return Advice(None, (), (safest, chance(safest)))

    def stretch(low: float, high: float) -> Stretch:
        lower, upper = (
            side if mu in ends else "budget" if mu in reach else "ceiling"
            for mu, side in ((low, "lower"), (high, "upper"))
        )
        # A price on force gives the cost a kink at zero force.
        costs = _stretch(total, low, high, is_smooth=not constraints.price)
        return replace(costs, limits=(lower, upper), kink=natural)

    return Advice(best_policy((stretch(*span) for span in allowed), force), tuple(allowed))


def _stretch(
    cost_at: _Function,
    low: float,
    high: float,
    *,
    is_smooth: bool = False,
    on_grid: Floats | None = None,
) -> Stretch:
    """`on_grid` has the costs at the grid's μ, if they are known."""
    mus = grid_of_mu(low, high).copy()
    costs = np.array([cost_at(mu) for mu in mus.tolist()]) if on_grid is None else on_grid
    return Stretch(mus, costs, between=cost_at, is_smooth=is_smooth)


def _common_range(model: str, epsilon: float) -> _Interval:
    (low, high), (lowest, _) = mu_range(model, epsilon), mu_range("mechanistic", epsilon)
    return max(low, lowest), high


def _affordable(epsilon: float, ends: _Interval, constraints: Constraints) -> _Interval:
    low, high = ends
    if constraints.budget is not None:
        low = max(low, solve(epsilon, force=-constraints.budget).mu)
        high = min(high, solve(epsilon, force=constraints.budget).mu)
    # μ = 1 takes an infinite force.
    return low, min(high, 1 - 1e-9) if constraints.price else high


def _below(chance: _Function, ceiling: float, reach: _Interval) -> list[_Interval]:
    """The intervals of μ within `reach` where the chance of a catastrophe meets the ceiling.

    The chance has one peak: as μ falls it rises, until cascades of every size become rare.
    """
    peak = minimise(_stretch(lambda mu: -chance(mu), *reach)).mu_star
    if chance(peak) <= ceiling:
        return [reach]
    spans = [(end, crossing(chance, ceiling, end, peak)) for end in reach if chance(end) <= ceiling]
    return [(min(span), max(span)) for span in spans]
