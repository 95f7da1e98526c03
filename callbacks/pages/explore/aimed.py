"""Under an aim only simulations give costs: the main run, and short ones at other μ."""

from dataclasses import dataclass, replace

import numpy as np

from btw_app.callbacks.background.runs import MOST_NODES_OF_SHORT_RUNS, LiveRun, papers_run
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.figures.simulated_costs import priced
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.explore import aimed_cost, aimed_headline
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_core.advice.simulated_costs import SimulatedOptimum, simulated_optimum
from btw_core.control import Control
from btw_core.jobs import Stage
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import rounded
from btw_core.simulation.caveats import has_held_mu, is_usable, run_caveats, spans_network
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import draining_mu, regular_mean_size

from .views import Theory

_RUNS, _EFFORT = 9, 0.2
_LARGEST_MEAN_CASCADE = 1000  # It sets the lowest μ.
NO_BEST_MU = (
    "μ was left as it is. The best μ for this aim comes from the short runs in the cost panel, "
    "and they are unfinished or too few of them are reliable."
)


@dataclass(frozen=True)
class AimedRuns:
    """The run at the visitor's settings with its stage, and the short ones in order of μ."""

    main: SimulationResult | None
    stage: Stage
    short: list[SimulationResult | None]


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


def mu_and_force(control: Control, result: SimulationResult | None) -> tuple[float, float] | None:
    """The simulated μ and force. No force describes a μ that could not be held."""
    if result is None or (control.mu and not has_held_mu(result)):
        return None
    return rounded(result.mu.value), rounded(control.force_at(result.at_capacity.value))


def aimed_caveats(runs: AimedRuns, cost: Cost) -> list[str]:
    """The model's cutoff is not this pile's, so the cascades seen say whether N is too small."""
    result, caveats = runs.main, []
    usable = [short for short in runs.short if short and is_usable(short, cost)]
    cheapest = min(usable, key=lambda short: short.cost(cost).value, default=None)
    if result and spans_network(result):
        caveats.append(
            f"Cascades grow as large as the network (N = {result.nodes:,}), so a larger one would "
            "give other figures."
        )
    elif cheapest and all(runs.short) and spans_network(cheapest):
        caveats.append(
            f"Near the aimed μ*, cascades grow as large as the network (N = {cheapest.nodes:,}), "
            "so that μ* may not hold on a larger one."
        )
    return caveats + (run_caveats(result) if result else [])


def show_aimed_costs(
    reply: Reply, viewport: Viewport, theory: Theory, settings: ExploreSettings, runs: AimedRuns
) -> None:
    """The sentence and the cost panel."""
    cost, control, result = settings.cost, settings.control.chosen, runs.main
    baselines = theory.baselines
    sentence = aimed_headline.sentence(control, cost, runs.stage, result, baselines)
    reply.children["headline"] = sentence
    if best := best_mu(runs.short, cost):
        reply.retracted.append(NO_BEST_MU)
    simulated = aimed_cost.AimedCosts(
        [priced(short, cost) for short in runs.short if short],
        min(settings.method.nodes, MOST_NODES_OF_SHORT_RUNS),
        best,
        priced(result, cost) if result and result.has_seen_tail(cost) else None,
        result.mu.value if result and not control.mu else control.mu,
    )
    reply.figures["cost"] = aimed_cost.figure(viewport, baselines, simulated)
