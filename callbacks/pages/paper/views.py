"""Each section of `/paper`: the simulations that it may ask for, and what it shows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from btw_app.callbacks.background.runs import LiveRun, papers_run
from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.emphasis import emphasised
from btw_app.layouts.figures import cost as cost_figure
from btw_app.layouts.figures import distribution, phase
from btw_app.layouts.figures.cost import PricedCost
from btw_app.layouts.figures.distribution import Curve, LawView
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.paper import (
    aimed,
    cost_verdicts,
    figures,
    moves,
    patches,
    pile_verdicts,
    sight,
    tables,
)
from btw_app.layouts.pages.paper.settings import (
    CASES,
    CostCurveSettings,
    DissipationSettings,
    PaperSettings,
    SizeSettings,
    TableSettings,
)
from btw_app.layouts.pages.paper.verdict import Verdict
from btw_app.layouts.settings.pile import CostKind
from btw_core.advice.model_costs import cost_curve
from btw_core.advice.search import CostCurve
from btw_core.control import Control
from btw_core.measures.cost import PowerCost
from btw_core.measures.formatting import number
from btw_core.paper.confined import ball
from btw_core.paper.neighbours import neighbourhoods
from btw_core.paper.table import ROWS
from btw_core.parameters import Model, Quantity
from btw_core.simulation.result import SimulationResult
from btw_core.system import LEFT_ALONE
from btw_core.theory.finite_size import cutoff_caveat
from btw_core.theory.models import LOWEST_MU, solve

from .aimed import aimed_runs, comparison, cost_curves
from .open_questions import move_runs, patch_runs, sight_runs

# These sections have their own N, and mark each point that the network cuts short.
_OWN_RUNS: dict[str, Callable[[Store, PaperSettings], list[LiveRun]]] = {
    "aimed": aimed_runs,
    "sight": sight_runs,
    "patches": lambda _store, page: patch_runs(page),
    "moves": lambda _store, page: move_runs(page),
}


@dataclass(frozen=True)
class View:
    """What a section draws from and into. `results` follow the order of `runs_of`."""

    name: str
    reply: Reply
    viewport: Viewport
    store: Store
    settings: PaperSettings
    results: list[SimulationResult | None]

    @property
    def is_papers(self) -> bool:
        """Whether the section's sliders are at the paper's values."""
        return self.settings.is_papers(self.name)

    def conclude(self, verdict: Verdict) -> None:
        """End the section with how it compares with the paper."""
        words = verdict.words(at_papers_settings=self.is_papers)
        self.reply.children[f"verdict-{self.name}"] = words

    def answer(self, worded: Callable[[list[SimulationResult]], str]) -> str:
        """End an open question with its answer once all runs report. Until then, count them."""
        found = [result for result in self.results if result]
        is_complete = len(found) == len(self.results)
        words = emphasised(worded(found)) if is_complete else []
        self.reply.children[f"verdict-{self.name}"] = words
        return (
            "" if is_complete or not found else f"{len(found)} of {len(self.results)} runs so far."
        )


def runs_of(store: Store, name: str, page: PaperSettings) -> list[LiveRun]:
    """The simulations that a section can show."""
    if name in _OWN_RUNS:
        return _OWN_RUNS[name](store, page)
    piles: list[tuple[float, float | None]] = []
    match section := page.of_section(name):
        case TableSettings():
            piles = [(row.epsilon, row.mu) for row in ROWS if row.simulated]
        case SizeSettings():
            piles = [(section.epsilon, mu) for mu in (section.low_mu, None, section.high_mu)]
        case DissipationSettings():
            piles = [(section.epsilon, None)]
    return [papers_run(epsilon, Control(mu), page.nodes, page.seed) for epsilon, mu in piles]


def size_caveat(section: str, runs: list[LiveRun]) -> str:
    """A warning for the run with the longest tail, if the network is too small for it."""
    if section in _OWN_RUNS:
        return ""
    piles = [(r.epsilon, r.intervention.control.mu or solve(r.epsilon).mu, r) for r in runs]
    epsilon, mu, run = min(piles, key=lambda pile: pile[0] * pile[1])
    control = "without control" if run.intervention == LEFT_ALONE else f"with μ = {number(mu)}"
    caveat = cutoff_caveat(epsilon, mu, run.system.nodes)
    return f"N is small for ε = {number(epsilon)} {control}. {caveat}" if caveat else ""


def _sizes(view: View) -> str:
    cases, runs = [], runs_of(view.store, "fig1", view.settings)
    for run, result in zip(runs, view.results, strict=True):
        state = solve(run.epsilon, control=run.intervention.control)
        name = "no control" if run.intervention == LEFT_ALONE else f"μ = {number(state.mu)}"
        intermediate = solve(run.epsilon, mu=state.mu, model=Model.INTERMEDIATE)
        cases.append(figures.SizeCase(name, state, intermediate, result))
    view.reply.figures["fig1"] = figures.sizes(view.viewport, cases)
    view.conclude(pile_verdicts.sizes(cases))
    cutoffs = "; ".join(f"{number(c.mechanistic.law().cutoff, 2)} with {c.name}" for c in cases)
    exact = solve(view.settings.fig1.epsilon, model=Model.EXACT).law().cutoff
    return f"Mechanistic cutoffs: {cutoffs}. With no control the exact one is {number(exact, 2)}."


def _phase(view: View) -> str:
    epsilon = view.settings.fig2.epsilon
    state = solve(epsilon, mu=view.settings.fig2.mu, model=Model.INTERMEDIATE)
    view.reply.figures["fig2"] = phase.figure(view.viewport, epsilon, state, None, whole=True)
    view.conclude(
        pile_verdicts.phase(state, [solve(epsilon, mu=mu) for mu in (1, state.mu, LOWEST_MU)])
    )
    return f"φ₂₂ = {state.phi22:.4f}, and the critical value is {0.5 / (1 - epsilon):.4f}."


def _costs(view: View, plot: str, own: CostCurveSettings, model: Model) -> str:
    costs = [own.costs.function(kind) for kind in CostKind]
    power, tipping = (
        PricedCost(cost, view.store.call(cost_curve, own.epsilon, cost, model=model))
        for cost in costs
    )
    view.reply.figures[plot] = cost_figure.figure(view.viewport, model, tipping, power, None, None)
    test = cost_verdicts.ansatz_optima if model is Model.ANSATZ else cost_verdicts.best_mu
    view.conclude(test([tipping.curve, power.curve], at_papers_settings=view.is_papers))
    best = [number(priced.curve.mu_star) for priced in (tipping, power)]
    return f"We find μ* = {best[0]} for the tipping cost and {best[1]} for the power law."


def _excess(view: View) -> str:
    (result,), epsilon = view.results, view.settings.fig4.epsilon
    states = [solve(epsilon, model=model) for model in (Model.MECHANISTIC, Model.EXACT)]
    curves = [Curve(state.model.capitalize(), state.model, state.law("excess")) for state in states]
    histogram = result.histogram("excess") if result else None
    view.reply.figures["fig4"] = distribution.figure(
        view.viewport, curves, histogram, Quantity.EXCESS, LawView.PMF, ""
    )
    view.conclude(pile_verdicts.excess(curves[0].law, curves[1].law, result))
    shares = [f"{curve.law.pmf(0):.2%} ({curve.role})" for curve in curves]
    shares += [f"{histogram.pmf.value[0]:.2%} (simulated)"] if histogram else []
    return f"No node topples twice in {', '.join(shares)} of drops."


def _curves_by_alpha(epsilon: float, c: float) -> dict[float, CostCurve]:
    alphas = np.linspace(1, 2, 21).round(2).tolist()
    return {alpha: cost_curve(epsilon, PowerCost(c, alpha), model=Model.ANSATZ) for alpha in alphas}


def _cost_family(view: View) -> str:
    curves = view.store.call(_curves_by_alpha, view.settings.sm2a.epsilon, view.settings.sm2a.c)
    view.reply.figures["sm2a"] = figures.cost_family(view.viewport, curves)
    view.conclude(cost_verdicts.rising_optimum(curves))
    first, last = number(curves[1].mu_star), number(curves[2].mu_star)
    return f"μ* goes from {first} at α = 1 to {last} at α = 2."


def _optima(view: View) -> str:
    own = view.settings.sm2b
    epsilons = own.triangles, own.circles, own.squares
    families = [(e, view.store.call(_curves_by_alpha, e, own.c)) for e in epsilons]
    view.reply.figures["sm2b"] = figures.optima(view.viewport, families)
    view.conclude(cost_verdicts.optima_by_epsilon(dict(families)))
    return cost_verdicts.saturation(dict(families))


def _cases(results: list[SimulationResult | None]) -> list[tables.Case]:
    ours = iter(results)
    return [
        tables.Case(
            row,
            solve(row.epsilon, mu=row.mu),
            None if row.mu else solve(row.epsilon, model=Model.EXACT),
            next(ours, None) if row.simulated else None,
        )
        for row in ROWS
    ]


def _table(view: View) -> str:
    cases, nodes, reply = _cases(view.results), view.settings.nodes, view.reply
    chosen = int(view.settings.table.case) - 1
    reply.tables["table-sm1"], reply.sheets["table-sm1"] = tables.table_sm1(cases, chosen, nodes)
    reply.tables["differences"], reply.sheets["differences"] = tables.differences(cases, nodes)
    model = max(case.largest_difference(nodes, "Our model", "Paper's model") for case in cases)
    finding = f"Our model is within {number(model, 2)} of the paper's in every entry."
    pair = ("Our simulation", "Paper's simulation")
    if gaps := [case.largest_difference(nodes, *pair) for case in cases if case.result]:
        finding += f" Our simulations so far are within {number(max(gaps), 2)} of the paper's."
    return finding


def _exact(view: View) -> str:
    named = zip(CASES, _cases([]), strict=True)
    cases = {name: case for name, case in named if case.published.simulated}
    misses = {
        model: {
            name: case.largest_difference(10**7, column, "Paper's simulation")
            for name, case in cases.items()
            if case.exact or model != "exact"
        }
        for model, column in (("mechanistic", "Paper's model"), ("exact", "Exact"))
    }
    view.reply.figures["exact"] = figures.misses(view.viewport, misses)
    model, exact = (number(max(by_case.values()), 2) for by_case in misses.values())
    return f"The paper's model is off by up to {model}. The exact solution is within {exact}."


def _neighbours(view: View) -> str:
    (result,) = view.results
    rows = neighbourhoods(result) if result else []
    view.reply.figures["sm12"] = figures.neighbours(view.viewport, rows)
    if not rows:
        return ""
    worst = max(rows, key=lambda row: abs(row.simulated.value - row.predicted))
    gap = abs(worst.simulated.value - worst.predicted)
    return f"The largest gap is {number(gap, 2)} ± {number(worst.simulated.error, 1)}."


def _confined(view: View) -> str:
    balls = [view.store.call(ball, n) for n in range(1, view.settings.sm7.radius + 1)]
    view.reply.figures["sm7"] = figures.ratios(view.viewport, balls)
    view.reply.tables["confined"], view.reply.sheets["confined"] = tables.confined(balls)
    tree = sum(b.tree == b.tree_formula for b in balls)
    full = sum(b.honeycomb == b.honeycomb_formula for b in balls)
    eased = sum(b.eased == b.honeycomb_formula for b in balls)
    return (
        f"Toppling matches the formulas exactly for {tree} of {len(balls)} radii on the tree, for "
        f"{full} of them on the full honeycomb, and for {eased} on the eased one."
    )


def _aimed(view: View) -> str:
    results = dict(zip(aimed_runs(view.store, view.settings), view.results, strict=True))
    compared = comparison(view.store, view.settings, results)
    view.reply.figures["aimed"] = aimed.figure(view.viewport, compared)
    return aimed.finding(compared)


def _sight(view: View) -> str:
    own, nodes = view.settings.sight, sight_runs(view.store, view.settings)[0].system.nodes
    limit = cost_curves(view.store, own)[1].cost_at_mu_star
    view.reply.figures["sight"] = sight.figure(view.viewport, view.results, own.cost, limit, nodes)
    return view.answer(lambda results: sight.answer(results, own.cost, limit))


def _patches(view: View) -> str:
    view.reply.figures["patches"] = patches.figure(view.viewport, view.results)
    return view.answer(patches.answer)


def _moves(view: View) -> str:
    cost, reply = view.settings.moves.cost, view.reply
    reply.figures["moves"] = moves.figure(view.viewport, view.results, cost)
    reply.tables["move-costs"], reply.sheets["move-costs"] = moves.table(view.results, cost)
    return view.answer(lambda results: moves.answer(results, cost))


# Each draws its section and returns the sentence that sums it up.
VIEWS: dict[str, Callable[[View], str]] = {
    "fig1": _sizes,
    "fig2": _phase,
    "fig3": lambda view: _costs(view, "fig3", view.settings.fig3, Model.MECHANISTIC),
    "fig4": _excess,
    "sm1": lambda view: _costs(view, "sm1", view.settings.sm1, Model.ANSATZ),
    "sm2a": _cost_family,
    "sm2b": _optima,
    "table": _table,
    "exact": _exact,
    "sm12": _neighbours,
    "sm7": _confined,
    "aimed": _aimed,
    "sight": _sight,
    "patches": _patches,
    "moves": _moves,
}
