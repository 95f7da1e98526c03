"""The search for μ*, over any source of costs.

A source, such as the model or a set of simulations, gives its costs as a `Stretch` for each range
of μ that is allowed.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from btw_core._arrays import Counts, Floats
from btw_core.measures.cost import cost_of_cascades
from btw_core.measures.tabular import Columns, Tabular, readable

from ._interpolation import Interpolant

_INTERPOLATED_POINTS, _DOUBT = 12, 1e-7
_LIMITS = "budget", "ceiling", "lower", "upper"  # If two hold μ back, the first is named.

_Function = Callable[[float], float]


@dataclass(frozen=True, eq=False)
class CostCurve(Tabular):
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

    def _columns(self) -> Columns:
        """A row for each `mu` of the grid, with its `cost`."""
        return {"mu": self.mu, "cost": self.cost}

    def _footnotes(self) -> list[str]:
        best = (
            f"The least cost is {readable(self.cost_at_mu_star)}, at μ = {readable(self.mu_star)}"
        )
        return [f"{best}, the {self.end} end of the range." if self.end else f"{best}."]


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
    nearly_as_good: tuple[float, float]
    tolerance: float
    held_by: str | None


@dataclass(frozen=True, eq=False)
class Stretch:
    """The costs at rising μ over an unbroken range, all of which is allowed."""

    mus: Floats
    costs: Floats
    limits: tuple[str, str] = ("lower", "upper")  # What ends it on each side, as in `held_by`.
    between: _Function | None = None  # The cost at any μ, unless only `mus` may be chosen.
    is_smooth: bool = False  # A plain expected cost may be interpolated.
    kink: float | None = None  # A μ at which a search would just miss the minimum.


def best_policy(
    stretches: Iterable[Stretch], force_at: _Function, quiet_gain: float = 1
) -> Policy | None:
    """The cheapest μ in any of the stretches, and how much room there is around it."""
    found = [(minimise(stretch), stretch) for stretch in stretches]
    if not found:
        return None
    curve, stretch = min(found, key=lambda pair: pair[0].cost_at_mu_star)
    mu, cost, ends = curve.mu_star, curve.cost_at_mu_star, stretch.mus[[0, -1]]
    if stretch.between:
        kinks = [stretch.kink] if stretch.kink and ends[0] <= stretch.kink <= ends[1] else []
        cost = stretch.between(mu := min([*kinks, mu], key=stretch.between))
    reached = (limit for end, limit in zip(ends, stretch.limits, strict=True) if end == mu)
    tolerance = max(0.01 * quiet_gain, float(f"{0.02 * abs(cost):.1g}"))
    below, above = np.flatnonzero(stretch.mus < mu)[::-1], np.flatnonzero(stretch.mus > mu)
    low, high = (_last_within(stretch, mu, side, cost + tolerance) for side in (below, above))
    held_by = min(reached, key=_LIMITS.index, default=None)
    return Policy(mu, force_at(mu), cost, (low, high), tolerance, held_by)


def minimise(stretch: Stretch) -> CostCurve:
    """Scan the costs, and refine every local minimum, since a tipping cost can have several."""
    mus, costs = stretch.mus, stretch.costs
    if stretch.between is None:
        best_cost, best_mu = float(costs.min()), float(mus[costs.argmin()])
    else:
        padded = np.concatenate([[np.inf], costs, [np.inf]])
        dips = np.flatnonzero((costs < padded[:-2]) & (costs <= padded[2:])).tolist()
        best_cost, best_mu = min(_refine(stretch, stretch.between, dip) for dip in dips)
    end = "lower" if best_mu == mus[0] else "upper" if best_mu == mus[-1] else None
    return CostCurve(mus, costs, best_mu, best_cost, end)


def crossing(function: _Function, limit: float, inside: float, outside: float) -> float:
    """The μ at which `function` crosses `limit`, moved slightly towards the `inside` end."""
    hair = 1e-8 / abs(math.log(outside / inside))

    def mu_at(share: float) -> float:
        return float(inside ** (1 - share) * outside**share)  # Exact at the ends, which are cached.

    root = scipy.optimize.brentq(lambda share: function(mu_at(share)) - limit, 0, 1, xtol=hair / 10)
    return mu_at(max(0, root - hair))


def from_logarithms(mus: ArrayLike, logarithms: Floats, at: Floats, spline: Any) -> Floats:
    """Interpolate quantities that are almost powers of μ, each given by a row of logarithms."""
    return np.asarray(np.exp(spline(np.log(mus), logarithms, axis=-1)(np.log(at))))


def _last_within(stretch: Stretch, mu: float, outwards: Counts, limit: float) -> float:
    """How far μ can move through these points before its cost passes the limit."""
    for trial, cost in zip(stretch.mus[outwards].tolist(), stretch.costs[outwards], strict=True):
        if cost > limit:
            return crossing(stretch.between, limit, mu, trial) if stretch.between else mu
        mu = trial
    return mu


def _refine(stretch: Stretch, objective: _Function, dip: int) -> tuple[float, float]:
    mus, costs = stretch.mus, stretch.costs
    on_grid = float(costs[dip]), float(mus[dip])
    left, right = float(mus[max(dip - 1, 0)]), float(mus[min(dip + 1, len(mus) - 1)])
    if dip in (0, len(mus) - 1):
        inside = on_grid[1] + 1e-3 * (left + right - 2 * on_grid[1])
        if objective(inside) >= on_grid[0]:
            return on_grid
    bottom = _interpolated(mus, costs, left, right) if stretch.is_smooth else None
    return min(on_grid, bottom or _search(objective, left, right))


def _interpolated(
    mus: Floats, costs: Floats, left: float, right: float
) -> tuple[float, float] | None:
    """Interpolate the grid to find a local minimum's (cost, μ); `None` if that is too inexact.

    This saves computing more distributions. It works in log–log coordinates, because the cost of
    the cascades, without the gain from quiet drops, is almost a power of μ.
    """
    nearest = np.argsort(abs(np.log(mus**2 / (left * right))))[:_INTERPOLATED_POINTS]
    damage = cost_of_cascades(costs, mus)[nearest]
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
