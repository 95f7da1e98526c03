"""`solve`, which chooses among the five models."""

from functools import lru_cache
from typing import Protocol

from btw_core.control import Control, given_control
from btw_core.errors import InputError
from btw_core.parameters import DEGREE, EPSILON, MODEL, Model

from . import ansatz, empirical, exact, intermediate, mechanistic
from .law import CascadeLaw
from .state import State, draining_mu

LOWEST_MU = 1e-4


class _Controllable(Protocol):
    """A model that predicts the pile under any μ."""

    def solve(self, epsilon: float, control: Control) -> State: ...
    def size_law(self, epsilon: float, mu: float) -> CascadeLaw: ...
    def filling_mu(self, epsilon: float) -> float: ...


CONTROLLABLE: dict[str, _Controllable] = {
    Model.MECHANISTIC: mechanistic,
    Model.INTERMEDIATE: intermediate,
    Model.ANSATZ: ansatz,
}


def solve(
    epsilon: float,
    *,
    mu: float | None = None,
    force: float | None = None,
    control: Control | None = None,
    model: str = MODEL.default,
    phi22: float | None = None,
    degree: int = 3,
) -> State:
    """The stationary state under `mu`, under `force`, or with neither under no control.

    The `empirical` model takes a measured `mu` and `phi22`, and the `exact` one any `degree`.
    Raises `NoStationaryStateError` if the pile would drain or fill.

    >>> state = solve(0.05, force=-1)
    >>> round(state.mu, 5), round(float(state.psi[2]), 5)
    (0.26761, 0.53328)
    """
    epsilon, control = EPSILON.check(epsilon), given_control(control, mu, force)
    model, degree = MODEL.parse(model), DEGREE.check(degree)
    if degree != 3 and model is not Model.EXACT:
        raise InputError(f"The {model} model is for degree 3 only; the exact one takes any.")
    if model is Model.EMPIRICAL:
        return empirical.solve(epsilon, control, phi22)
    if phi22 is not None:
        raise InputError(f"Only the empirical model takes φ₂₂; the {model} model does not.")
    if model is Model.EXACT:
        return exact.solve(epsilon, control, degree)
    return CONTROLLABLE[model].solve(epsilon, control)


# Every cost function asks for the laws on the same grid of μ. This holds a slider's worth of ε.
@lru_cache(maxsize=6144)
def size_law(model: str, epsilon: float, mu: float) -> CascadeLaw:
    """The size law under a given μ."""
    return _controllable(model).size_law(epsilon, mu)


def mu_range(model: str, epsilon: float) -> tuple[float, float]:
    """The μ over which to seek an optimum: 10⁻⁴ to 1, less where the pile would fill or drain."""
    low = max(LOWEST_MU, _controllable(model).filling_mu(epsilon) * (1 + 1e-6))
    return low, 1.0 if draining_mu(epsilon) > 1 else draining_mu(epsilon) * (1 - 1e-6)


def _controllable(model: str) -> _Controllable:
    if MODEL.parse(model) not in CONTROLLABLE:
        raise InputError(f"The {model} model cannot predict what another μ would do.")
    return CONTROLLABLE[model]
