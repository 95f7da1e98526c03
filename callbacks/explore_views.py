"""From the explorer's settings to what its panels show."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from btw_core.decision.cost import COSTS
from btw_core.decision.optimum import CostCurve, cost_curve
from btw_core.decision.scenario import Outcome, Scenario, outcome_of
from btw_core.errors import SandpileError
from btw_core.parameters import MODEL
from btw_core.simulation.estimate import Estimate
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import solve
from btw_core.theory.state import State

from . import layouts
from .cache import Store
from .live import Reply

Look = layouts.figures.style.Look
Curve = layouts.figures.distribution.Curve
Values = layouts.fields.Values


@dataclass(frozen=True)
class Theory:
    """All the theory that the page needs."""

    scenario: Scenario
    answer: Outcome | SandpileError
    baseline: Outcome
    priced: dict[str, layouts.figures.cost.Priced]

    @property
    def outcome(self) -> Outcome | None:
        """The outcome, unless the state cannot exist."""
        return self.answer if isinstance(self.answer, Outcome) else None

    @property
    def curve(self) -> CostCurve:
        """The curve of the chosen cost function."""
        return self.priced[self.scenario.cost.name].curve

    @property
    def exact(self) -> State | None:
        """The exact solution, where it applies."""
        control = self.scenario.control
        applies = control.mu is None and not control.force
        return solve(self.scenario.epsilon, model="exact") if applies else None


def theory_of(store: Store, values: Values) -> Theory:
    """Cached in pieces, so that moving μ does not compute the cost curves again."""
    scenario = layouts.fields.scenario_of(values)
    baseline = store.call(outcome_of, scenario.uncontrolled())
    if isinstance(baseline, SandpileError):
        raise baseline
    priced = {}
    for name in COSTS:
        cost = layouts.fields.cost_of(values, name)
        curve = store.call(cost_curve, scenario.epsilon, cost, model=scenario.model)
        priced[name] = layouts.figures.cost.Priced(cost, curve)
    return Theory(scenario, store.call(outcome_of, scenario), baseline, priced)


def show_theory(reply: Reply, look: Look, theory: Theory) -> None:
    """The parts of the page that no simulation touches."""
    answer, baseline, scenario = theory.answer, theory.baseline, theory.scenario
    if isinstance(answer, Outcome):
        headline = layouts.headline.sentence(answer, baseline, theory.curve)
        current = answer.state.mu, answer.expected_cost
    else:
        headline, current = layouts.headline.no_state(answer, theory.curve), None
    chosen, other = sorted(theory.priced.values(), key=lambda priced: priced.cost != scenario.cost)
    uncontrolled = baseline.state.mu, baseline.expected_cost
    cost = layouts.figures.cost.figure(look, scenario.model, chosen, other, current, uncontrolled)
    reply.children["headline"], reply.figures["cost"] = headline, cost


def show_comparison(
    reply: Reply, look: Look, theory: Theory, values: Values, result: SimulationResult | None
) -> None:
    """The panels that set theory beside simulation."""
    outcome, phi22 = theory.outcome, _measured_phi22(result)
    mechanistic = outcome.mechanistic if outcome else None
    state = outcome.state if outcome and outcome.state.phi22 is not None else mechanistic
    whole = values["zoom"] == "whole"
    reply.figures["distribution"] = _distribution(
        look, theory, result, values["of"], values["view"]
    )
    reply.figures["phase"] = layouts.figures.phase.figure(
        look, values["epsilon"], state, phi22, whole
    )
    table = layouts.state_table.table(mechanistic, theory.exact, result)
    reply.tables["state-table"], reply.sheets["state-table"] = table


def _measured_phi22(result: SimulationResult | None) -> Estimate[float] | None:
    phi = result.phi if result else None
    if phi is None or np.isnan(phi.value[2, 2]):
        return None
    return Estimate(float(phi.value[2, 2]), float(phi.error[2, 2]))


def _distribution(
    look: Look, theory: Theory, result: SimulationResult | None, of: str, view: str
) -> dict[str, Any]:
    outcome, figures = theory.outcome, layouts.figures.distribution
    shown = {"mechanistic", "intermediate", "exact", theory.scenario.model}
    curves = [
        Curve(MODEL.options[state.model], state.model, state.law(of), state.model not in shown)
        for state in _states(theory, result)
        if of in state.quantities
    ]
    if theory.exact is None:
        baseline = theory.baseline
        state = baseline.state if of in baseline.state.quantities else baseline.mechanistic
        curves.append(Curve("No control", "uncontrolled", state.law(of)))
    size = outcome.state.law("size") if outcome else None
    note = figures.facts(size, curves[0].law if outcome and of == "excess" else None, result)
    return figures.figure(look, curves, result.histogram(of) if result else None, of, view, note)


def _states(theory: Theory, result: SimulationResult | None) -> list[State]:
    """Every model that has something to say about these settings."""
    epsilon, states = theory.scenario.epsilon, []
    if outcome := theory.outcome:
        others = (solve(epsilon, mu=outcome.state.mu, model=m) for m in ("intermediate", "ansatz"))
        states += [outcome.mechanistic, *others]
    if exact := theory.exact:
        states.append(exact)
    if result and result.mu.value and (phi22 := _measured_phi22(result)):
        states.append(solve(epsilon, mu=result.mu.value, phi22=phi22.value, model="empirical"))
    return states
