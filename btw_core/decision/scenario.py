"""One validated set of settings, and what theory makes of it."""

from dataclasses import dataclass, replace
from functools import lru_cache

from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.theory.models import solve
from btw_core.theory.state import State

from .cost import Cost
from .risk import Catastrophe, Risk, assess

RARE_LEVEL = 0.9999


@dataclass(frozen=True)
class Scenario:
    """The settings of one calculation: ε, a control, a cost function and a model."""

    epsilon: float
    control: Control
    cost: Cost
    model: str

    def uncontrolled(self) -> "Scenario":
        """The same scenario without control."""
        return replace(self, control=Control())


@dataclass(frozen=True, eq=False)
class Outcome:
    """A scenario's stationary state and key numbers.

    Only the mechanistic model has a ψ₂, so it always supplies μ and the force, and `state` is the
    scenario's own model at that μ.
    """

    mechanistic: State
    state: State
    rare_size: float
    expected_cost: float


def outcome_of(scenario: Scenario) -> Outcome | SandpileError:
    """Solve a scenario. An error is returned, not raised, so that callers can display it."""
    try:
        mechanistic, state, rare_size = _stationary_states(
            scenario.epsilon, scenario.control, scenario.model
        )
    except SandpileError as error:
        return error
    return Outcome(mechanistic, state, rare_size, scenario.cost.expected(state.law("size")))


@lru_cache(maxsize=1024)
def _stationary_states(epsilon: float, control: Control, model: str) -> tuple[State, State, float]:
    """The part of an outcome that does not depend on the cost, cached on its own."""
    state = mechanistic = solve(epsilon, control=control)
    if model != state.model:
        state = solve(epsilon, mu=state.mu, model=model)
    return mechanistic, state, state.law("size").quantile(RARE_LEVEL)


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A scenario's risk, the force that it takes, and what it saves against no control."""

    state: State
    force: float
    risk: Risk
    saving: float


def appraise(scenario: Scenario, catastrophe: Catastrophe) -> Appraisal | SandpileError:
    """Compare a scenario with no control. An error is returned, not raised, as in `outcome_of`."""
    outcome, baseline = outcome_of(scenario), outcome_of(scenario.uncontrolled())
    if isinstance(outcome, SandpileError):
        return outcome
    if isinstance(baseline, SandpileError):
        return baseline
    risk = assess(outcome.state, scenario.cost, catastrophe)
    saving = baseline.expected_cost - outcome.expected_cost
    return Appraisal(outcome.state, outcome.mechanistic.force or 0.0, risk, saving)
