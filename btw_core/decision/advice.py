"""The best μ when force is limited or priced, or catastrophes are capped."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from btw_core._arrays import Floats
from btw_core.parameters import BUDGET, CEILING, EPSILON, MODEL, PRICE
from btw_core.theory.models import mu_range, size_law, solve

from .cost import Cost
from .optimum import CostCurve, minimise
from .risk import Catastrophe

_Interval = tuple[float, float]
_Function = Callable[[float], float]


@dataclass(frozen=True)
class Constraints:
    """A `budget` on |force|, a `price` per drop for each unit of it, and a `ceiling` on the chance
    of a catastrophe within its horizon. `None` is no constraint."""

    budget: float | None = None
    price: float | None = None
    ceiling: float | None = None

    def __post_init__(self) -> None:
        for parameter in (BUDGET, PRICE, CEILING):
            if (value := getattr(self, parameter.name)) is not None:
                object.__setattr__(self, parameter.name, parameter.check(value))


@dataclass(frozen=True)
class Policy:
    """A μ and what it takes. `cost` includes the price of the force.

    Every μ in `nearly_as_good` is allowed and costs at most `tolerance` more. `held_by` names what
    keeps μ from going further: `budget`, `ceiling`, the `lower` or `upper` end, or nothing.
    """

    mu: float
    force: float
    cost: float
    nearly_as_good: _Interval
    tolerance: float
    held_by: str | None


@dataclass(frozen=True)
class Advice:
    """`best` is `None` if no μ is allowed; `safest` is then the nearest miss, as (μ, chance)."""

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
    """The cheapest μ that meets the constraints. Forces come from the mechanistic model.

    >>> from btw_core import PowerCost
    >>> best = advise(0.05, PowerCost(), Catastrophe(), Constraints(budget=0.5)).best
    >>> round(best.force, 3), best.held_by
    (-0.5, 'budget')
    """
    epsilon = EPSILON.check(epsilon)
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
        if catastrophe.threshold > 100 * (law.cutoff + 1):
            return 0.0
        return catastrophe.within_horizon(float(law.tail(catastrophe.threshold + 1)))

    allowed = [reach]
    if constraints.ceiling is not None:
        allowed = _below(chance, constraints.ceiling, reach)
    if not allowed:
        safest = min(reach, key=chance)
        return Advice(None, (), (safest, chance(safest)))

    curves = (minimise(total, *span, smooth=not constraints.price) for span in allowed)
    curve = min(curves, key=lambda curve: curve.cost_at_mu_star)
    mu = curve.mu_star
    # Priced force puts a corner at no control, which a smooth search only creeps towards.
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
    """The chance has one peak: suppression breeds catastrophes until it makes all cascades rare."""
    peak = minimise(lambda mu: -chance(mu), *reach).mu_star
    if chance(peak) <= ceiling:
        return [reach]
    spans = [(end, _edge(chance, ceiling, end, peak)) for end in reach if chance(end) <= ceiling]
    return [(min(span), max(span)) for span in spans]


def _edge(function: _Function, limit: float, inside: float, outside: float) -> float:
    """Where the function crosses the limit, a hair on the side that respects it."""
    hair = 1e-8 / abs(math.log(outside / inside))

    def mu_at(share: float) -> float:
        return float(inside ** (1 - share) * outside**share)  # Exact at the ends, which are cached.

    root = brentq(lambda share: function(mu_at(share)) - limit, 0, 1, xtol=hair / 10)
    return mu_at(max(0, root - hair))


def _around(total: _Function, curve: CostCurve, mu: float, limit: float) -> _Interval:
    """The stretch about μ over which the cost stays within the limit."""

    def end_among(outwards: Floats) -> float:
        inside = mu
        for trial in outwards.tolist():
            if total(trial) > limit:
                return _edge(total, limit, inside, trial)
            inside = trial
        return inside

    return end_among(curve.mu[curve.mu < mu][::-1]), end_among(curve.mu[curve.mu > mu])
