"""Each section of `/paper`: the simulations that it may ask for, and what it shows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from btw_core.control import Control
from btw_core.decision.cost import COSTS, PowerCost
from btw_core.decision.optimum import CostCurve, cost_curve
from btw_core.paper.confined import ball
from btw_core.paper.neighbours import neighbourhoods
from btw_core.paper.table import ROWS
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import solve

from . import layouts
from .cache import Store
from .live import Reply
from .runs import RunSettings

Values = layouts.fields.Values
_figures, _tables, _number = layouts.paper.figures, layouts.paper.tables, layouts.formatting.number


@dataclass(frozen=True)
class View:
    """What a section draws from and into. `results` follow the order of `runs_of`."""

    reply: Reply
    look: layouts.figures.style.Look
    store: Store
    values: Values
    results: list[SimulationResult | None]


def runs_of(section: str, values: Values) -> list[RunSettings]:
    """The simulations behind a section."""
    if section == "table":
        piles = [(row.epsilon, row.mu) for row in ROWS if row.simulated]
    else:
        mus = [values["low-mu"], None, values["high-mu"]] if section == "fig1" else [None]
        piles = [(values["epsilon"], mu) for mu in mus]
    return [
        RunSettings(epsilon, Control(mu), values["nodes"], values["seed"]) for epsilon, mu in piles
    ]


def _sizes(view: View) -> str:
    cases = []
    for run, result in zip(runs_of("fig1", view.values), view.results, strict=True):
        state = solve(run.epsilon, mu=run.control.mu)
        name = "no control" if run.control.mu is None else f"μ = {_number(state.mu)}"
        cases.append((name, state, solve(run.epsilon, mu=state.mu, model="intermediate"), result))
    view.reply.figures["fig1"] = _figures.sizes(view.look, cases)
    return (
        "Cutoffs: "
        + "; ".join(f"{_number(s.law().cutoff, 2)} with {name}" for name, s, *_ in cases)
        + "."
    )


def _phase(view: View) -> str:
    epsilon = view.values["epsilon"]
    state = solve(epsilon, mu=view.values["mu"], model="intermediate")
    view.reply.figures["fig2"] = layouts.figures.phase.figure(
        view.look, epsilon, state, None, whole=True
    )
    return f"φ₂₂ = {state.phi22:.4f}, and the critical value is {0.5 / (1 - epsilon):.4f}."


def _costs(view: View, plot: str, model: str) -> str:
    costs = [layouts.fields.cost_of(view.values, name) for name in COSTS]
    power, tipping = (
        layouts.figures.cost.Priced(
            cost, view.store.call(cost_curve, view.values["epsilon"], cost, model=model)
        )
        for cost in costs
    )
    view.reply.figures[plot] = layouts.figures.cost.figure(
        view.look, model, tipping, power, None, None
    )
    best = [_number(priced.curve.mu_star) for priced in (tipping, power)]
    return f"We find μ* = {best[0]} for the tipping cost and {best[1]} for the power law."


def _excess(view: View) -> str:
    figures, (result,) = layouts.figures.distribution, view.results
    states = [solve(view.values["epsilon"], model=model) for model in ("mechanistic", "exact")]
    curves = [
        figures.Curve(state.model.capitalize(), state.model, state.law("excess"))
        for state in states
    ]
    histogram = result.histogram("excess") if result else None
    view.reply.figures["fig4"] = figures.figure(view.look, curves, histogram, "excess", "pmf", "")
    shares = [f"{curve.law.pmf(0):.2%} ({curve.role})" for curve in curves]
    shares += [f"{histogram.pmf.value[0]:.2%} (simulated)"] if histogram else []
    return f"No node topples twice in {', '.join(shares)} of drops."


def _curves_by_alpha(epsilon: float, c: float) -> dict[float, CostCurve]:
    alphas = np.linspace(1, 2, 21).round(2).tolist()
    return {alpha: cost_curve(epsilon, PowerCost(c, alpha), model="ansatz") for alpha in alphas}


def _cost_family(view: View) -> str:
    curves = view.store.call(_curves_by_alpha, view.values["epsilon"], view.values["c"])
    view.reply.figures["sm2a"] = _figures.cost_family(view.look, curves)
    first, last = _number(curves[1].mu_star), _number(curves[2].mu_star)
    return f"μ* goes from {first} at α = 1 to {last} at α = 2."


def _optima(view: View) -> str:
    epsilons = [view.values[f"{name}-epsilon"] for name in ("triangles", "circles", "squares")]
    families = [(e, view.store.call(_curves_by_alpha, e, view.values["c"])) for e in epsilons]
    view.reply.figures["sm2b"] = _figures.optima(view.look, families)
    return ""


def _cases(results: list[SimulationResult | None]) -> list[layouts.paper.tables.Case]:
    ours = iter(results)
    return [
        _tables.Case(
            row,
            solve(row.epsilon, mu=row.mu),
            None if row.mu else solve(row.epsilon, model="exact"),
            next(ours, None) if row.simulated else None,
        )
        for row in ROWS
    ]


def _table(view: View) -> str:
    cases, nodes, reply = _cases(view.results), view.values["nodes"], view.reply
    chosen = int(view.values["case"]) - 1
    reply.tables["table-sm1"], reply.sheets["table-sm1"] = _tables.table_sm1(cases, chosen, nodes)
    reply.tables["differences"], reply.sheets["differences"] = _tables.differences(cases, nodes)
    model = max(case.largest_difference(nodes, "Our model", "Paper's model") for case in cases)
    finding = f"Our model is within {_number(model, 2)} of the paper's in every entry."
    pair = ("Our simulation", "Paper's simulation")
    if gaps := [case.largest_difference(nodes, *pair) for case in cases if case.result]:
        finding += f" Our simulations so far are within {_number(max(gaps), 2)} of the paper's."
    return finding


def _exact(view: View) -> str:
    named = zip(layouts.paper.sections.CASES, _cases([]), strict=True)
    cases = {name: case for name, case in named if case.published.simulated}
    misses = {
        model: {
            name: case.largest_difference(10**7, column, "Paper's simulation")
            for name, case in cases.items()
            if case.exact or model != "exact"
        }
        for model, column in (("mechanistic", "Paper's model"), ("exact", "Exact"))
    }
    view.reply.figures["exact"] = _figures.misses(view.look, misses)
    model, exact = (_number(max(by_case.values()), 2) for by_case in misses.values())
    return f"The paper's model is off by up to {model}. The exact solution is within {exact}."


def _neighbours(view: View) -> str:
    (result,) = view.results
    rows = neighbourhoods(result) if result else []
    view.reply.figures["sm12"] = _figures.neighbours(view.look, rows)
    if not rows:
        return ""
    worst = max(rows, key=lambda row: abs(row.simulated.value - row.predicted))
    gap = abs(worst.simulated.value - worst.predicted)
    return f"The largest gap is {_number(gap, 2)} ± {_number(worst.simulated.error, 1)}."


def _confined(view: View) -> str:
    balls = [view.store.call(ball, n) for n in range(1, view.values["radius"] + 1)]
    view.reply.figures["sm7"] = _figures.ratios(view.look, balls)
    view.reply.tables["confined"], view.reply.sheets["confined"] = _tables.confined(balls)
    tree = sum(b.tree == b.tree_formula for b in balls)
    full = sum(b.honeycomb == b.honeycomb_formula for b in balls)
    eased = sum(b.eased == b.honeycomb_formula for b in balls)
    return (
        f"Toppling matches the formulas exactly for {tree} of {len(balls)} radii on the tree, for "
        f"{full} of them on the full honeycomb, and for {eased} on the eased one."
    )


# Each draws its section and returns the sentence that sums it up.
VIEWS: dict[str, Callable[[View], str]] = {
    "fig1": _sizes,
    "fig2": _phase,
    "fig3": lambda view: _costs(view, "fig3", "mechanistic"),
    "fig4": _excess,
    "sm1": lambda view: _costs(view, "sm1", "ansatz"),
    "sm2a": _cost_family,
    "sm2b": _optima,
    "table": _table,
    "exact": _exact,
    "sm12": _neighbours,
    "sm7": _confined,
}
