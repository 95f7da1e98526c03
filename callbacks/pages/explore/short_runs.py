"""The short runs that trace an aimed controller's cost against μ."""

from dataclasses import replace

import numpy as np

from btw_app.callbacks.background.runs import MOST_NODES_OF_SHORT_RUNS, LiveRun, papers_run
from btw_app.layouts.components.formatting import rounded
from btw_core.advice.simulated_costs import SimulatedOptimum, simulated_optimum
from btw_core.measures.cost import Cost
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import draining_mu, regular_mean_size

_RUNS, _EFFORT = 9, 0.2
_LARGEST_MEAN_CASCADE = 1000  # It sets the lowest μ.


def short_runs(main: LiveRun) -> list[LiveRun]:
    """The main run's aim at rising μ. Those depend on ε alone, so no μ or cost restarts them."""
    lowest = min(0.05, regular_mean_size(main.epsilon) / _LARGEST_MEAN_CASCADE)
    highest = min(1.0, 0.9 * draining_mu(main.epsilon))
    nodes, aim = min(main.system.nodes, MOST_NODES_OF_SHORT_RUNS), main.intervention.control
    mus = np.geomspace(lowest, highest, _RUNS).tolist()
    controls = (replace(aim, mu=rounded(mu, 2), force=None) for mu in mus)
    return [papers_run(main.epsilon, control, nodes, main.seed, _EFFORT) for control in controls]


def best_mu(results: list[SimulationResult | None], cost: Cost) -> SimulatedOptimum | None:
    """μ* to two digits, once every run has reported and if enough of them are reliable."""
    found = simulated_optimum(list(filter(None, results)), cost) if all(results) else None
    return found and replace(found, mu=rounded(found.mu, 2))
