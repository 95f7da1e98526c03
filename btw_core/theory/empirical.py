"""Eq. (1) with μ and φ₂₂ measured in a simulation. It describes a state but predicts no other."""

from functools import partial

from btw_core.control import Control
from btw_core.errors import InputError
from btw_core.parameters import PHI22

from .branching import branching_law, gap_of
from .state import State


def solve(epsilon: float, control: Control, phi22: float | None) -> State:
    """A measured φ₂₂ can lie past criticality; the law then keeps its mass at infinity."""
    if control.mu is None or phi22 is None:
        raise InputError("The empirical model needs both μ and φ₂₂, as measured in a simulation.")
    phi22 = PHI22.check(phi22)
    law = partial(branching_law, epsilon=epsilon, mu=control.mu, gap=gap_of(epsilon, phi22))
    return State("empirical", epsilon, control.mu, ("area",), law, phi22=phi22)
