"""Eq. (1) with φ₂₂ fixed by the balance of sand, taking size to equal area."""

from functools import partial

from btw_core.control import Control

from .branching import branching_law, phi22_of
from .law import CascadeLaw
from .state import State, check_holdable, required_mu


def solve(epsilon: float, control: Control) -> State:
    """The state on the attractor of Fig. 2 for this ε and μ."""
    mu = required_mu("intermediate", control)
    check_holdable(epsilon, mu, filling_mu(epsilon))
    law = partial(_law, epsilon, mu)
    return State("intermediate", epsilon, mu, ("size", "area"), law, phi22=attractor(epsilon, mu))


def size_law(epsilon: float, mu: float) -> CascadeLaw:
    """The area law, standing in for size."""
    check_holdable(epsilon, mu, filling_mu(epsilon))
    return branching_law("area", epsilon, mu, balanced_gap(epsilon, mu))


def filling_mu(epsilon: float) -> float:
    """The μ at which φ₂₂ reaches 1, which happens only for ε > 1/2."""
    return max(0.0, (2 * epsilon - 1) / (3 * epsilon * (2 - epsilon)))


def attractor(epsilon: float, mu: float) -> float:
    """φ₂₂ = (1 − 3εμ) / ((1 − ε)(3εμ + 2))."""
    return phi22_of(epsilon, balanced_gap(epsilon, mu))


def balanced_gap(epsilon: float, mu: float) -> float:
    """The gap at which 3ε⟨area⟩ = 1."""
    return 9 * epsilon * mu / (2 + 3 * epsilon * mu)


def _law(epsilon: float, mu: float, _of: str) -> CascadeLaw:
    return size_law(epsilon, mu)
