"""From a network and its simulations to what the panels of `/networks` show."""

from btw_app.callbacks.background.run_status import RunStatus
from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.layouts.components import protected_nodes
from btw_app.layouts.components.emphasis import emphasised
from btw_app.layouts.components.network_map import Mark, MarkKind, map_state
from btw_app.layouts.figures.simulated_costs import SimulatedCost, priced
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.networks import coupling, figures, record, regions, text
from btw_app.layouts.pages.networks.settings import Measure
from btw_core.advice.model_costs import cost_curve
from btw_core.advice.simulated_costs import simulated_optimum
from btw_core.control import is_aimed
from btw_core.parameters import Quantity
from btw_core.simulation.caveats import is_usable

from .analysis import Analysis
from .risk_map import RiskMap


def show_map(reply: Reply, viewport: Viewport, analysis: Analysis, found: RiskMap | None) -> None:
    """The picture and the ranking."""
    portrait, picture, settings = analysis.portrait, analysis.picture, analysis.settings
    protected, ranking = settings.protection.nodes, found.ranking if found else None
    by_region = settings.colour is Measure.REGION
    values = found.measures[settings.measure] if found and not by_region else None
    marks = [Mark(MarkKind.PROTECTED, "ink", "Protected", protected, is_own=True)]
    left_out = len({*protected} - set(picture.shown.tolist()))
    reply.maps["picture"] = state = map_state(
        picture,
        values,
        text.MEASURES[settings.measure],
        marks,
        is_share=settings.colour is Measure.CATASTROPHES,
        by_region=by_region,
    )
    reply.figures["degrees"] = figures.degrees(viewport, portrait)
    reply.tables["ranking"] = text.ranking_table(ranking, settings.measure)
    reply.texts |= {
        "reading": portrait.reading,
        "protected": protected_nodes.line(len(protected), found.protected_names if found else []),
        "note-picture": text.picture_caption(
            settings, picture, ranking, state["colouring"], left_out
        ),
        "note-ranking": text.ranking_caption(settings, portrait),
        "note-degrees": text.degree_caption(portrait),
        "note-capacity": "A node with one link holds nothing, so it is always at capacity."
        + " Each node counts by its load." * (portrait.data.load is not None),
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
    settings, portrait, exact = analysis.settings, analysis.portrait, analysis.exact
    results, cost, of = status.results, settings.cost, settings.of
    result = results[analysis.run]
    regular = results[analysis.regular_runs[0]] if analysis.regular_runs else None
    reply.children["summary"] = emphasised(
        text.summary(analysis.title, settings, portrait, result, exact_mean)
    )
    column = text.damage_column(settings, portrait)
    reply.figures["laws"] = (
        figures.damage_law(
            viewport, result, settings.fit.unit or column, settings.catastrophe.threshold
        )
        if column
        else figures.laws(viewport, result, exact, analysis.slope, regular)
    )
    reply.figures["capacity"] = figures.capacity(viewport, portrait, result, exact)
    has_aim = is_aimed(analysis.control)
    no_theory = "Aimed control has no theory." if has_aim else "A lattice has no simple theory."
    if not portrait.data.is_plain:
        no_theory = "Theory is for equal nodes and equal two-way links, so none is drawn."
        no_theory = f"{'The dotted line is the catastrophe. ' * bool(column)}{no_theory}"
    guide = "The dashed slope is that of large random networks: a guide, not a prediction."
    reply.texts["note-laws"] = guide if analysis.slope else no_theory

    runs = [r for run in analysis.curve_runs if (r := results[run])]
    # Unlike `priced`, this leaves a run that could not hold its μ at the μ that the caption names.
    checks = [
        SimulatedCost(r.control.mu_at(0), r.cost(cost, of), is_usable(r, cost, of)) for r in runs
    ]
    finished = len(runs) == len(analysis.curve_runs)
    optimum = simulated_optimum(runs, cost, of) if finished else None
    # The model prices sizes under the paper's control.
    has_model = analysis.regular_runs and of is Quantity.SIZE and not has_aim
    model = store.call(cost_curve, settings.epsilon, cost) if has_model else None
    now = priced(result, cost, of) if result else None
    reply.figures["curve"] = figures.cost_curve(viewport, checks, optimum, model, now)
    caption = text.optimum_caption(optimum, [c.mu for c in checks if not c.trusted], finished)
    if optimum and result:
        near = min(runs, key=lambda run: abs(run.control.mu_at(0) - optimum.mu))
        caption += text.risk_at_optimum(near, result)
    reply.texts["note-curve"] = caption + f" Costs count {of}, not size." * (
        of is not Quantity.SIZE
    )


def show_regions(reply: Reply, viewport: Viewport, analysis: Analysis, status: RunStatus) -> None:
    """Each region's risk, and for two coupled networks how it changes with their coupling."""
    settings, results = analysis.settings, status.results
    if analysis.portrait.data.regions:
        risks = result.regions if (result := results[analysis.run]) else {}
        reply.tables["regions"], reply.sheets["regions"] = (
            regions.table(risks),
            regions.sheet(risks),
        )
        reply.texts["note-regions"] = regions.caption(settings, len(risks))
    if runs := analysis.coupling_runs:
        points = [
            coupling.Point(p, result.regions["A"].exceedance, result.exceedance)
            for p, run in runs.items()
            if (result := results[run])
        ]
        is_finished = not any(status.progress[run].active for run in runs.values())
        reply.figures["coupling"] = coupling.figure(viewport, points, settings)
        reply.texts["note-coupling"] = (
            coupling.sentence(points) + " No node is protected here." * bool(settings.protect)
            if is_finished and len(points) == len(runs)
            else "Simulating a range of p…"
        )


def show_record(request: Request, reply: Reply, state: record.FitState, *contents: object) -> None:
    """The verdict, and the chart if `contents`, which decide the fit, have changed."""
    reply.texts |= record.texts(state)
    reply.flags["charted"] = str(state.fit is not None).lower()
    look = request.viewport, bool(state.fit and state.fit.epsilon)
    if state.fit and reply.needs_drawing(request, "record", look, *contents):
        reply.figures["record-chart"] = record.figure(request.viewport, state.fit, state.unit)
