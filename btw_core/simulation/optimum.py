"""The best μ, and how sure it is, from simulated costs."""

from dataclasses import dataclass

import numpy as np
import scipy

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
    """Whether all but a few drops found a node of the kind that the control wanted.

    At a tiny μ even a few such drops are many of the cascades, so they are held to both counts.
    """
    return result.fallback_drops <= min(0.001, 0.02 * result.mu.value) * result.drops


def is_usable(result: SimulationResult, cost: Cost, of: str = "size") -> bool:
    """Whether the run held its μ and has enough large cascades to estimate this cost."""
    return result.settled and has_held_mu(result) and result.has_seen_tail(cost, of)


def simulated_optimum(
    results: list[SimulationResult], cost: Cost, of: str = "size"
) -> SimulatedOptimum | None:
    """Estimate μ* from runs in order of μ, or return `None` if fewer than four are usable.

    Costs can span decades, but what the cascades alone cost is almost a power of μ, so that is
    interpolated, in logarithms. It is resampled within its errors and minimised each time, through
    two kinds of spline, so that the interval also reflects the gaps between runs.
    """
    usable = [result for result in results if is_usable(result, cost, of)]
    if len(usable) < 4:
        return None
    mus = np.array([result.control.mu for result in usable])
    value, error = np.array([(e.value, e.error) for e in (r.cost(cost, of) for r in usable)]).T
    damage = np.maximum(value + 1 - [result.mu.value for result in usable], 1e-12)
    # The error includes that of the quiet drops' share, which can dwarf a negligible damage.
    spread = np.minimum(error / damage, 0.2)
    draws = np.log(damage) + spread * np.random.default_rng(0).standard_normal((_DRAWS, len(mus)))
    fine = np.geomspace(mus[0], mus[-1], 1000)
    kinds = scipy.interpolate.CubicSpline, scipy.interpolate.PchipInterpolator
    splines = (kind(np.log(mus), draws, axis=1) for kind in kinds)
    curves = [np.exp(spline(np.log(fine))) + fine for spline in splines]
    low, mu, high = np.quantile(
        fine[np.vstack(curves).argmin(axis=1)], [0.025, 0.5, 0.975]
    ).tolist()
    end = "lower" if low == mus[0] else "upper" if high == mus[-1] else None
    return SimulatedOptimum(mu, low, high, end)
