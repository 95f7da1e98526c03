"""`solve`, which chooses among the five models."""

from functools import lru_cache
from typing import Protocol

from btw_core.control import Control, given_control, is_aimed, refuse_own_rule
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
    """Compute the stationary state of the pile on an infinite random regular graph.

    Give at most one of `mu`, `force` and `control`. With none, grains land at random.

    Parameters
    ----------
    epsilon : float
        ε, the chance that a grain is lost as it moves along a link, from 10⁻⁹ to 0.999.
    mu : float, optional
        Shorthand for `control=Control(mu=mu)`.
    force : float, optional
        Shorthand for `control=Control(force=force)`.
    control : Control, optional
        The rule that decides where grains land.
    model : str, optional
        `"mechanistic"` takes any control. `"intermediate"` and `"ansatz"` need a fixed μ.
        `"empirical"` needs a measured μ and `phi22`. `"exact"` holds only without control.
        docs/models.md compares them.
    phi22 : float, optional
        φ₂₂, the chance that a neighbour of a full node is full, from 0 to 1. Only for the empirical
        model.
    degree : int, optional
        The number of links at each node. The exact model takes 3 to 20, and the others only 3.

    Returns
    -------
    State
        The stationary state, which gives the distributions of cascades.

    Raises
    ------
    InputError
        If a value is out of range, or the arguments conflict or do not suit the model.
    NoStationaryStateError
        If the pile would drain or fill.
    SolverError
        If the mechanistic model's solution fails its checks.

    References
    ----------
    Noël, Brummitt and D'Souza (2013): Eqs. (SM6) and (SM11) for the mechanistic model, Eq. (1) and
    Fig. 2 for the empirical and intermediate ones, and Eqs. (SM1)–(SM2) for the ansatz. The exact
    model is not in the paper; see docs/models.md.

    Examples
    --------
    >>> from btw_core import solve
    >>> state = solve(0.05, force=-1)
    >>> round(state.mu, 5), round(float(state.psi[2]), 5)
    (0.26761, 0.53328)

    Rarer cascades are larger. This is the size that one drop in 10,000 exceeds:

    >>> [solve(0.05, mu=mu).law("size").quantile(0.9999) for mu in (0.5, 0.05)]
    [338.0, 7429.0]
    """
    epsilon, control = EPSILON.check(epsilon), given_control(control, mu, force)
    model, degree = MODEL.parse(model), DEGREE.check(degree)
    if control.rule:
        raise InputError(
            f"There is no theory for the rule {control.rule.name}; simulate it instead."
        )
    if is_aimed(control):
        raise InputError("There is no theory for aimed control; simulate it instead.")
    if model is not Model.MECHANISTIC or control.mu is not None:
        refuse_own_rule(control)
    if degree != 3 and model is not Model.EXACT:
        raise InputError(f"The {model} model is for degree 3 only; the exact one takes any.")
    if model is Model.EMPIRICAL:
        return empirical.solve(epsilon, control, phi22)
    if phi22 is not None:
        raise InputError(f"Only the empirical model takes φ₂₂; the {model} model does not.")
    if model is Model.EXACT:
        return exact.solve(epsilon, control, degree)
    return CONTROLLABLE[model].solve(epsilon, control)


# Every cost function uses the same grid of μ. The cache holds it for each stop of the ε slider.
@lru_cache(maxsize=6144)
def size_law(model: str, epsilon: float, mu: float) -> CascadeLaw:
    """The size law under a given μ."""
    return _controllable(model).size_law(epsilon, mu)


def area_law(model: str, epsilon: float, mu: float) -> CascadeLaw:
    """The area law under a given μ."""
    if _controllable(model) is mechanistic:  # Its whole state is slow to solve.
        return mechanistic.area_law(epsilon, mu)
    return solve(epsilon, mu=mu, model=model).law("area")


def mu_range(model: str, epsilon: float) -> tuple[float, float]:
    """The range in which to seek μ*: 10⁻⁴ to 1, without the μ that fill or drain the pile."""
    low = max(LOWEST_MU, _controllable(model).filling_mu(epsilon) * (1 + 1e-6))
    return low, 1.0 if draining_mu(epsilon) > 1 else draining_mu(epsilon) * (1 - 1e-6)


def _controllable(model: str) -> _Controllable:
    if MODEL.parse(model) not in CONTROLLABLE:
        raise InputError(f"The {model} model cannot predict what another μ would do.")
    return CONTROLLABLE[model]
