"""From the explorer's settings to what its panels show."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components import state_table
from btw_app.layouts.figures import cost as cost_figure
from btw_app.layouts.figures import distribution, phase
from btw_app.layouts.figures.cost import PricedCost
from btw_app.layouts.figures.distribution import Curve
from btw_app.layouts.figures.style import Figure, Viewport
from btw_app.layouts.pages.explore import headline
from btw_app.layouts.pages.explore.aimed_headline import Baselines
from btw_app.layouts.pages.explore.settings import ExploreSettings, Zoom
from btw_app.layouts.settings.pile import CostKind
from btw_core.advice.limit import limit_curve
from btw_core.advice.model_costs import cost_curve
from btw_core.advice.search import CostCurve
from btw_core.control import Control, is_aimed, is_uncontrolled, without_aim
from btw_core.errors import SandpileError
from btw_core.measures.catastrophe import RARE_LEVEL
from btw_core.measures.cost import Cost
from btw_core.measures.estimate import Estimate
from btw_core.measures.formatting import rounded
from btw_core.parameters import MODEL, Model, Quantity
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import LOWEST_MU, solve
from btw_core.theory.outcome import Outcome, Scenario, outcome_of
from btw_core.theory.state import State


@dataclass(frozen=True)
class Theory:
    """All the theory that the page needs. It is always of the paper's control."""

    scenario: Scenario
    answer: Outcome | SandpileError
    other_cost: Cost  # The cost function that is not chosen.

    @property
    def chosen(self) -> PricedCost:
        """The chosen cost function, with its curve."""
        return _priced(self.scenario.epsilon, self.scenario.cost, self.scenario.model)

    @property
    def other(self) -> PricedCost:
        """The other cost function, with its curve."""
        return _priced(self.scenario.epsilon, self.other_cost, self.scenario.model)

    @cached_property
    def limit(self) -> CostCurve | None:
        """The lowest cost of any controller, if that is known."""
        return limit_curve(self.scenario.epsilon, self.scenario.cost)

    @property
    def outcome(self) -> Outcome | None:
        """The outcome, unless the state cannot exist."""
        return self.answer if isinstance(self.answer, Outcome) else None

    @property
    def mechanistic(self) -> State | None:
        """The mechanistic model's state, whichever model is chosen."""
        return self.outcome.mechanistic if self.outcome else None

    @property
    def exact(self) -> State | None:
        """The exact solution, where it applies."""
        return self.exact_baseline if is_uncontrolled(self.scenario.control) else None

    @property
    def exact_baseline(self) -> State:
        """The exact solution without control."""
        return _exact_state(self.scenario.epsilon)

    @property
    def quoted_state(self) -> State | None:
        """Whose figures the notes give: the exact solution's if it applies, or else the model's."""
        return self.exact or (self.outcome.state if self.outcome else None)

    @property
    def alone(self) -> headline.LeftAlone:
        """The exact figures without control."""
        return _left_alone(self.scenario.epsilon, self.scenario.cost)

    @property
    def baselines(self) -> Baselines:
        """What a controller without theory is compared with."""
        return Baselines(self.alone, self.scenario.model, self.chosen.curve, self.limit)


# Moving μ computes neither curve again, and moving a cost only its own.
@lru_cache(maxsize=1024)
def _priced(epsilon: float, cost: Cost, model: str) -> PricedCost:
    return PricedCost(cost, cost_curve(epsilon, cost, model=model))


@lru_cache(maxsize=128)
def _exact_state(epsilon: float) -> State:
    return solve(epsilon, model=Model.EXACT)


@lru_cache(maxsize=256)
def _left_alone(epsilon: float, cost: Cost) -> headline.LeftAlone:
    state = _exact_state(epsilon)
    law = state.law()
    return headline.LeftAlone(state.mu, law.quantile(RARE_LEVEL), law.mean, cost.expected(law))


def theory_of(settings: ExploreSettings, result: SimulationResult | None = None) -> Theory:
    """Under a rule the paper's control is taken at the μ of its `result`, and so waits for one."""
    scenario = settings.scenario(settings.method.model)
    answer: Outcome | SandpileError
    if not scenario.control.rule:
        answer = outcome_of(scenario := replace(scenario, control=without_aim(scenario.control)))
    elif result and result.mu.value >= LOWEST_MU:
        scenario = replace(scenario, control=Control(rounded(result.mu.value)))
        answer = outcome_of(scenario)
    else:
        answer = SandpileError("The rule has given no μ that the models can take.")
    (other,) = set(CostKind) - {settings.cost_kind}
    return Theory(scenario, answer, settings.costs.function(other))


def show_theory(viewport: Viewport, theory: Theory, reply: Reply) -> None:
    """The parts of the page that no simulation touches."""
    answer, alone, scenario = theory.answer, theory.alone, theory.scenario
    uncontrolled = alone.mu, alone.cost
    if isinstance(answer, Outcome):
        sentence = headline.sentence(answer, alone, theory.chosen.curve)
        current = uncontrolled if theory.exact else (answer.state.mu, answer.expected_cost)
    else:
        sentence, current = headline.no_state(answer, scenario.model, theory.chosen.curve), None
    cost = cost_figure.figure(
        viewport, scenario.model, theory.chosen, theory.other, current, uncontrolled, theory.limit
    )
    cost["layout"]["annotations"].append(
        cost_figure.limit_note(viewport, theory.limit, scenario.cost)
    )
    reply.children["headline"], reply.figures["cost"] = sentence, cost


def show_comparison(
    viewport: Viewport,
    theory: Theory,
    settings: ExploreSettings,
    result: SimulationResult | None,
    reply: Reply,
) -> None:
    """The panels that set the simulation beside theory, which is always of the paper's control."""
    rule, state = settings.control.rule, theory.mechanistic
    aimed = bool(rule) or is_aimed(settings.control.chosen)
    if aimed:
        laws = _aimed_distribution(viewport, theory, result, settings)
        table = state_table.aimed_table(state, result, "This rule" if rule else "Aimed")
    else:
        laws = _distribution(viewport, theory, result, settings)
        table = state_table.table(state, theory.exact, result)
    reply.figures["distribution"] = laws
    reply.tables["state-table"], reply.sheets["state-table"] = table
    if theory.outcome and theory.outcome.state.phi22 is not None:  # The ansatz has none.
        state = theory.outcome.state
    epsilon, whole, phi22 = settings.epsilon, settings.zoom is Zoom.WHOLE, _measured_phi22(result)
    reply.figures["phase"] = phase.figure(viewport, epsilon, state, phi22, whole, aimed=aimed)


def _measured_phi22(result: SimulationResult | None) -> Estimate[float] | None:
    """The simulated φ₂₂, if any full node was seen."""
    phi = result.phi if result else None
    if phi is None or np.isnan(phi.value[2, 2]):
        return None
    return Estimate(float(phi.value[2, 2]), float(phi.error[2, 2]))


def _distribution(
    viewport: Viewport, theory: Theory, result: SimulationResult | None, settings: ExploreSettings
) -> Figure:
    outcome, of = theory.outcome, settings.of
    shown = {Model.MECHANISTIC, Model.INTERMEDIATE, Model.EXACT, theory.scenario.model}
    curves = [
        Curve(
            MODEL.options[Model(state.model)], state.model, state.law(of), state.model not in shown
        )
        for state in _states(theory, result)
        if of in state.quantities
    ]
    if theory.exact is None:
        curves.append(Curve("No control (exact)", "uncontrolled", theory.exact_baseline.law(of)))
    state, is_excess = theory.quoted_state, of is Quantity.EXCESS
    if is_excess and outcome and state and of not in state.quantities:
        state = outcome.mechanistic
    size = state.law("size") if state else None
    excess = state.law(of) if state and is_excess else None
    note = distribution.facts(size, excess, result, state.model if state else "")
    histogram = result.histogram(of) if result else None
    return distribution.figure(viewport, curves, histogram, of, settings.view, note, size)


def _aimed_distribution(
    viewport: Viewport, theory: Theory, result: SimulationResult | None, settings: ExploreSettings
) -> Figure:
    of, curves = settings.of, []
    if outcome := theory.outcome:
        state = outcome.state if of in outcome.state.quantities else outcome.mechanistic
        source = "" if viewport.narrow else f" ({state.model})"
        at = ", same μ" if settings.control.rule and not viewport.narrow else ""
        curves.append(Curve(f"Paper's control{at}{source}", state.model, state.law(of)))
    curves.append(Curve("No control (exact)", "uncontrolled", theory.exact_baseline.law(of)))
    note = distribution.facts(None, None, result)
    histogram = result.histogram(of) if result else None
    return distribution.figure(viewport, curves, histogram, of, settings.view, note)


def _states(theory: Theory, result: SimulationResult | None) -> list[State]:
    """Every model that has something to say about these settings."""
    epsilon, states = theory.scenario.epsilon, []
    if outcome := theory.outcome:
        others = (
            solve(epsilon, mu=outcome.state.mu, model=m) for m in (Model.INTERMEDIATE, Model.ANSATZ)
        )
        states += [outcome.mechanistic, *others]
    if exact := theory.exact:
        states.append(exact)
    if result and result.mu.value and (phi22 := _measured_phi22(result)):
        states.append(solve(epsilon, mu=result.mu.value, phi22=phi22.value, model=Model.EMPIRICAL))
    return states
