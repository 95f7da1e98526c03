"""The short runs that trace an aimed controller's cost against μ."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from btw_app.callbacks.background.runs import RunSettings
from btw_app.layouts.components.formatting import rounded
from btw_app.layouts.figures.simulated_costs import SimulatedCost
from btw_app.layouts.pages.explore.aimed_cost import AimedBest
from btw_app.layouts.pages.explore.aimed_headline import kept_mu
from btw_core.decision.cost import Cost
from btw_core.simulation.optimum import is_usable
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import draining_mu

# Burn-in grows with the network, and would take most of a short run's time on a larger one.
MOST_NODES = 20_000
_RUNS, _EFFORT = 9, 0.2
_LARGEST_MEAN_CASCADE = 1000  # It sets the lowest μ.
_FEWEST_RUNS = 4


def short_runs(main: RunSettings) -> list[RunSettings]:
    """The main run's aim at rising μ. Those depend on ε alone, so no μ or cost restarts them."""
    mean_size = 1 / (3 * main.epsilon)
    lowest = min(0.05, mean_size / _LARGEST_MEAN_CASCADE)
    highest = min(1.0, 0.9 * draining_mu(main.epsilon))
    short = replace(main, nodes=min(main.nodes, MOST_NODES), effort=_EFFORT)
    return [
        replace(short, control=replace(main.control, mu=rounded(mu, 2), force=None))
        for mu in np.geomspace(lowest, highest, _RUNS).tolist()
    ]


def priced(result: SimulationResult, cost: Cost) -> SimulatedCost:
    """A run as a point, at the μ that it was set if it held that, or else at the one it had."""
    wanted = result.control.mu
    mu = wanted if wanted and kept_mu(result) else result.mu.value
    return SimulatedCost(mu, result.cost(cost), is_usable(result, cost))


def best_mu(results: list[SimulationResult | None], cost: Cost) -> AimedBest | None:
    """μ* once every run has reported, if enough of them are reliable.

    The runs are far apart and their costs can span decades, so a spline through those would swing.
    The cost of the cascades alone is almost a power of μ, and is interpolated instead.
    """
    usable = [result for result in results if result and is_usable(result, cost)]
    if not all(results) or len(usable) < _FEWEST_RUNS:
        return None
    mus = np.array([result.control.mu for result in usable])
    damage = np.array([result.cost(cost).value + 1 - result.mu.value for result in usable])
    log_damage = PchipInterpolator(np.log(mus), np.log(np.maximum(damage, 1e-12)))
    fine = np.geomspace(mus[0], mus[-1], 1000)
    index = int(np.argmin(np.exp(log_damage(np.log(fine))) + fine))
    return AimedBest(rounded(fine[index], 2), {0: "lower", len(fine) - 1: "upper"}.get(index))


def spans_network(result: SimulationResult) -> bool:
    """Whether cascades grew so large that the size of the network must have cut them short."""
    return 2 * result.largest_size >= result.nodes
