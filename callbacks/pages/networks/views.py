"""From a network and its simulations to what the panels of `/networks` show."""

from btw_app.callbacks.background.run_status import RunStatus
from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.emphasis import emphasised
from btw_app.layouts.figures.simulated_costs import SimulatedCost
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.networks import figures, text
from btw_app.layouts.settings.network_names import kind_of
from btw_core.decision.optimum import cost_curve
from btw_core.simulation.optimum import is_usable, simulated_optimum
from btw_core.simulation.result import SimulationResult

from .analysis import Analysis, RiskMap


def show_map(reply: Reply, viewport: Viewport, analysis: Analysis, found: RiskMap | None) -> None:
    """The picture and the ranking."""
    portrait, colour = analysis.portrait, analysis.settings.colour
    values = found.measures[colour] if found else None
    reply.figures["picture"] = figures.picture(viewport, portrait, text.MEASURES[colour], values)
    reply.figures["degrees"] = figures.degrees(viewport, portrait)
    reply.tables["ranking"], _ = text.ranking_tables(found.ranking if found else None)
    reply.texts |= {
        "reading": text.reading(portrait),
        "note-picture": text.picture_caption(portrait, colour, analysis.controlled),
        "note-ranking": text.ranking_caption(portrait, analysis.controlled),
        "note-degrees": f"The mean is {2 * portrait.edges / portrait.nodes:.3g} and the largest "
        f"{portrait.degrees[-1]:,}. A node's capacity is one less than its degree.",
        "note-capacity": "A node with one link holds nothing, so it is always at capacity.",
    }


def show_simulated(
    reply: Reply,
    viewport: Viewport,
    store: Store,
    analysis: Analysis,
    status: RunStatus,
    exact_mean: float | None,
) -> None:
    """The sentence, the laws and the cost curve."""
    results, cost = status.results, analysis.settings.cost
    result, regular = (
        results[analysis.run],
        next((results[run] for run in analysis.regular_runs), None),
    )
    reply.children["summary"] = emphasised(
        text.summary(kind_of(analysis.name), analysis.portrait, result, exact_mean)
    )
    reply.figures["laws"] = figures.laws(viewport, result, analysis.exact, analysis.slope, regular)
    reply.figures["capacity"] = figures.capacity(
        viewport, analysis.portrait, result, analysis.exact
    )
    guide = "The dashed slope is that of large random networks: a guide, not a prediction."
    reply.texts["note-laws"] = guide if analysis.slope else "A lattice has no simple theory."

    runs: list[SimulationResult] = [r for run in analysis.curve_runs if (r := results[run])]
    checks = [SimulatedCost(r.control.mu_at(0), r.cost(cost), is_usable(r, cost)) for r in runs]
    finished = len(runs) == len(analysis.curve_runs)
    optimum = simulated_optimum(runs, cost) if finished else None
    model = (
        store.call(cost_curve, analysis.settings.epsilon, cost) if analysis.regular_runs else None
    )
    reply.figures["curve"] = figures.cost_curve(viewport, checks, optimum, model)
    reply.texts["note-curve"] = text.optimum_caption(
        optimum, [c.mu for c in checks if not c.trusted], finished
    )
