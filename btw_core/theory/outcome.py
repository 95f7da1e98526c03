"""One validated set of settings, and what theory makes of it."""

from dataclasses import dataclass
from functools import lru_cache

from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.measures.catastrophe import RARE_LEVEL
from btw_core.measures.cost import Cost
from btw_core.theory.models import solve
from btw_core.theory.state import State


@dataclass(frozen=True)
class Scenario:
    """The settings of one calculation: ε, a control, a cost function and a model."""

    epsilon: float
    control: Control
    cost: Cost
    model: str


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
        mechanistic, state = stationary_states(scenario.epsilon, scenario.control, scenario.model)
        rare_size = _rare_size(state)
    except SandpileError as error:
        return error
    return Outcome(mechanistic, state, rare_size, scenario.cost.expected(state.law("size")))


@lru_cache(maxsize=1024)
def stationary_states(epsilon: float, control: Control, model: str) -> tuple[State, State]:
    """The mechanistic model's state, and the given model's at the same μ."""
    state = mechanistic = solve(epsilon, control=control)
    if model != state.model:
        state = solve(epsilon, mu=state.mu, model=model)
    return mechanistic, state


@lru_cache(maxsize=1024)
def _rare_size(state: State) -> float:
    return state.law("size").quantile(RARE_LEVEL)
