"""The best μ, and how sure it is, from simulated costs."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from btw_core.decision.cost import Cost

from .result import SimulationResult

_DRAWS = 400


@dataclass(frozen=True)
class SimulatedOptimum:
    """μ* with its 95% interval. `end` names the end of the usable μ that it reaches, if any."""

    mu: float
    low: float
    high: float
    end: str | None


def has_held_mu(result: SimulationResult) -> bool:
    """Whether all but a few drops found a node of the kind that the control wanted."""
    return result.fallback_drops <= 0.001 * result.drops


def is_usable(result: SimulationResult, cost: Cost, of: str = "size") -> bool:
    """Whether the run held its μ and has enough large cascades to estimate this cost."""
    return result.settled and has_held_mu(result) and result.has_seen_tail(cost, of)


def simulated_optimum(
    results: list[SimulationResult], cost: Cost, of: str = "size"
) -> SimulatedOptimum | None:
    """Estimate μ* from runs in order of μ, or return `None` if fewer than four are usable.

    The costs are resampled within their errors, and a spline through them is minimised each time.
    Half the splines are in μ and half in log μ, so the interval also reflects the uncertainty of
    interpolating between runs.
    """
    usable = [result for result in results if is_usable(result, cost, of)]
    if len(usable) < 4:
        return None
    mus = np.array([result.control.mu for result in usable])
    value, error = np.array([(e.value, e.error) for e in (r.cost(cost, of) for r in usable)]).T
    draws = value + error * np.random.default_rng(0).standard_normal((_DRAWS, len(mus)))
    fine = np.linspace(mus[0], mus[-1], 500)
    curves = [CubicSpline(scale(mus), draws, axis=1)(scale(fine)) for scale in (np.log, np.asarray)]
    low, mu, high = np.quantile(
        fine[np.vstack(curves).argmin(axis=1)], [0.025, 0.5, 0.975]
    ).tolist()
    end = "lower" if low == mus[0] else "upper" if high == mus[-1] else None
    return SimulatedOptimum(mu, low, high, end)
