"""What the explorer shows under an aim, where only the simulation describes the pile."""

from dataclasses import dataclass

from btw_app.callbacks.background.runs import MOST_NODES_OF_SHORT_RUNS
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components import state_table
from btw_app.layouts.components.formatting import rounded
from btw_app.layouts.figures import distribution
from btw_app.layouts.figures.distribution import Curve
from btw_app.layouts.figures.simulated_costs import priced
from btw_app.layouts.figures.style import Figure, Viewport
from btw_app.layouts.pages.explore import aimed_cost, aimed_headline
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_core.control import Control
from btw_core.jobs import Stage
from btw_core.measures.cost import Cost
from btw_core.simulation.caveats import has_held_mu, is_usable, run_caveats, spans_network
from btw_core.simulation.rare_size import rare_size
from btw_core.simulation.result import SimulationResult

from .short_runs import best_mu
from .views import Theory, phase_figure


@dataclass(frozen=True)
class AimedRuns:
    """The run at the visitor's settings with its stage, and the short ones in order of μ."""

    main: SimulationResult | None
    stage: Stage
    short: list[SimulationResult | None]


def mu_and_force(control: Control, result: SimulationResult | None) -> tuple[float, float] | None:
    """As simulated, for the grey box. No force describes a μ that could not be held."""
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
    yardsticks = aimed_headline.Yardsticks(
        theory.alone, theory.scenario.model, theory.curve, theory.limit
    )
    reply.children["headline"] = aimed_headline.sentence(
        control, cost, runs.stage, result, rare_size(result) if result else None, yardsticks
    )
    simulated = aimed_cost.AimedCosts(
        [priced(short, cost) for short in runs.short if short],
        min(settings.method.nodes, MOST_NODES_OF_SHORT_RUNS),
        best_mu(runs.short, cost),
        priced(result, cost) if result and result.has_seen_tail(cost) else None,
        result.mu.value if result and not control.mu else control.mu,
    )
    reply.figures["cost"] = aimed_cost.figure(viewport, yardsticks, simulated)


def show_aimed_comparison(
    reply: Reply,
    viewport: Viewport,
    theory: Theory,
    settings: ExploreSettings,
    result: SimulationResult | None,
) -> None:
    """The other three panels, which set the simulation beside the paper's control."""
    reply.figures["distribution"] = _distribution(viewport, theory, settings, result)
    reply.figures["phase"] = phase_figure(viewport, theory, settings, result, aimed=True)
    table = state_table.aimed_table(theory.outcome.mechanistic if theory.outcome else None, result)
    reply.tables["state-table"], reply.sheets["state-table"] = table


def _distribution(
    viewport: Viewport, theory: Theory, settings: ExploreSettings, result: SimulationResult | None
) -> Figure:
    of, curves = settings.of, []
    if outcome := theory.outcome:
        state = outcome.state if of in outcome.state.quantities else outcome.mechanistic
        source = "" if viewport.narrow else f" ({state.model})"
        curves.append(Curve(f"Paper's control{source}", state.model, state.law(of)))
    curves.append(Curve("No control (exact)", "uncontrolled", theory.exact_baseline.law(of)))
    histogram, note = (
        result.histogram(of) if result else None,
        distribution.facts(None, None, result),
    )
    return distribution.figure(viewport, curves, histogram, of, settings.view, note)
