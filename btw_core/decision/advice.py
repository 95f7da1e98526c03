"""The best μ when force is limited or priced, or catastrophes are capped."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import scipy

from btw_core._arrays import Floats
from btw_core.parameters import BUDGET, CEILING, EPSILON, MODEL, PRICE
from btw_core.theory.models import mu_range, size_law, solve

from .cost import Cost
from .optimum import CostCurve, minimise
from .risk import Catastrophe, size_threshold

_Interval = tuple[float, float]
_Function = Callable[[float], float]


@dataclass(frozen=True)
class Constraints:
    """The limits that `advise` must respect. A parameter left as `None` does not apply.

    Parameters
    ----------
    budget : float, optional
        The largest force allowed in either direction, from 0 to 10⁶.
    price : float, optional
        The cost added to each drop for each unit of force in either direction, from 0 to 10⁶.
    ceiling : float, optional
        The highest acceptable chance of a catastrophe within the horizon, from 10⁻¹⁵ to 1.

    Raises
    ------
    InputError
        If a parameter is not a number in its range.

    Examples
    --------
    >>> from btw_core import Constraints
    >>> Constraints(budget=2, ceiling=0.05)
    Constraints(budget=2.0, price=None, ceiling=0.05)
    """

    budget: float | None = None
    price: float | None = None
    ceiling: float | None = None

    def __post_init__(self) -> None:
        for parameter in (BUDGET, PRICE, CEILING):
            if (value := getattr(self, parameter.name)) is not None:
                object.__setattr__(self, parameter.name, parameter.check(value))


@dataclass(frozen=True)
class Policy:
    """A recommended μ, with the force that it needs and its cost. `Advice.best` is one.

    Attributes
    ----------
    mu : float
        The recommended chance that a drop starts a cascade.
    force : float
        The force that holds this μ in the mechanistic model.
    cost : float
        The expected cost per drop, including the price of the force.
    nearly_as_good : tuple of float
        The ends of an interval around `mu` in which every μ is allowed and costs at most
        `tolerance` more.
    tolerance : float
        2% of the cost's magnitude, rounded to one digit, or 0.01 if that is more.
    held_by : str or None
        What stops μ from moving to a lower cost: `"budget"`, `"ceiling"`, or the `"lower"` or
        `"upper"` end of the range of μ. It is `None` if nothing does.

    Examples
    --------
    >>> from btw_core import Catastrophe, Constraints, PowerCost, advise
    >>> policy = advise(0.05, PowerCost(), Catastrophe(), Constraints()).best
    >>> round(policy.mu, 2), [round(mu, 2) for mu in policy.nearly_as_good]
    (0.29, [0.24, 0.35])
    """

    mu: float
    force: float
    cost: float
    nearly_as_good: _Interval
    tolerance: float
    held_by: str | None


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

    curves = (minimise(total, *span, smooth=not constraints.price) for span in allowed)
    curve = min(curves, key=lambda curve: curve.cost_at_mu_star)
    mu = curve.mu_star
    # A price on force gives the cost a kink at zero force, which the search does not hit exactly.
    if curve.mu[0] <= natural <= curve.mu[-1] and total(natural) <= total(mu):
        mu = natural
    held_by = None
    if mu in (curve.mu[0], curve.mu[-1]):
        held_by = curve.end if mu in ends else "budget" if mu in reach else "ceiling"
    tolerance = max(0.01, float(f"{0.02 * abs(total(mu)):.1g}"))
    near = _around(total, curve, mu, total(mu) + tolerance)
    return Advice(Policy(mu, force(mu), total(mu), near, tolerance, held_by), tuple(allowed))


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
    peak = minimise(lambda mu: -chance(mu), *reach).mu_star
    if chance(peak) <= ceiling:
        return [reach]
    spans = [(end, _edge(chance, ceiling, end, peak)) for end in reach if chance(end) <= ceiling]
    return [(min(span), max(span)) for span in spans]


def _edge(function: _Function, limit: float, inside: float, outside: float) -> float:
    """The μ at which `function` crosses `limit`, moved slightly towards the `inside` end."""
    hair = 1e-8 / abs(math.log(outside / inside))

    def mu_at(share: float) -> float:
        return float(inside ** (1 - share) * outside**share)  # Exact at the ends, which are cached.

    root = scipy.optimize.brentq(lambda share: function(mu_at(share)) - limit, 0, 1, xtol=hair / 10)
    return mu_at(max(0, root - hair))


def _around(total: _Function, curve: CostCurve, mu: float, limit: float) -> _Interval:
    """The interval around `mu` in which the cost stays within `limit`."""

    def end_among(outwards: Floats) -> float:
        inside = mu
        for trial in outwards.tolist():
            if total(trial) > limit:
                return _edge(total, limit, inside, trial)
            inside = trial
        return inside

    return end_among(curve.mu[curve.mu < mu][::-1]), end_among(curve.mu[curve.mu > mu])
