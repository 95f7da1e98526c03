"""What every model returns, and the limits on μ that they share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from btw_core._arrays import Floats
from btw_core.control import Control
from btw_core.errors import InputError, NoStationaryStateError
from btw_core.parameters import OF

from .law import CascadeLaw


@dataclass(frozen=True, eq=False)
class State:
    """A model's stationary state. What a model cannot tell is `None`.

    `psi[i]` is the share of nodes holding i grains, and `phi[i, j]` the chance that a neighbour of
    such a node holds j. `force` is infinite at μ = 1. `quantities` names the laws on offer.
    """

    model: str
    epsilon: float
    mu: float
    quantities: tuple[str, ...]
    _law: Callable[[str], CascadeLaw] = field(repr=False)
    force: float | None = None
    phi22: float | None = None
    psi: Floats | None = None
    phi: Floats | None = None

    def law(self, of: str = "size") -> CascadeLaw:
        """The law of `size`, `area` or `excess` (size − area) over all drops."""
        if OF.parse(of) not in self.quantities:
            offered = " and ".join(self.quantities)
            raise InputError(f"The {self.model} model gives the law of {offered}, not of {of}.")
        return self._law(of)


def required_mu(model: str, control: Control) -> float:
    """The μ of a model that has no ψ₂ to derive one from."""
    if control.mu is None:
        raise InputError(f"The {model} model has no ψ₂ to derive μ from, so μ must be given.")
    return control.mu


def draining_mu(epsilon: float) -> float:
    """From this μ up, even cascades of size 1 shed sand as fast as it arrives."""
    return 1 / (3 * epsilon)


def check_holdable(epsilon: float, mu: float, filling_mu: float = 0.0) -> None:
    """Refuse a μ at which sand cannot balance."""
    if mu >= draining_mu(epsilon):
        raise NoStationaryStateError(
            f"No stationary state exists: at ε = {epsilon:g} the pile drains unless μ is below "
            f"1/(3ε) = {draining_mu(epsilon):.6g}, and μ is {mu:g}."
        )
    if mu <= filling_mu:
        raise NoStationaryStateError(
            f"No stationary state exists: at ε = {epsilon:g} the pile fills unless μ is above "
            f"{filling_mu:.6g}, and μ is {mu:g}."
        )
