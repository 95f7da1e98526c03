"""The self-organising model: Eq. (SM6) closed by Eq. (SM11).

One combination of the five constraints is the balance of sand, which involves φ₂₂ alone. Solving
it first keeps every digit of the gap to criticality and leaves four mild equations.
"""

from functools import cache, lru_cache, partial

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.control import Control
from btw_core.errors import SolverError

from . import _drift
from .branching import branching_law, gap_of, phi22_of
from .intermediate import balanced_gap
from .law import CascadeLaw
from .state import State, check_holdable, draining_mu

_TOLERANCE = 1e-10


def solve(epsilon: float, control: Control) -> State:
    """Solve for ψ and φ. Unless μ is fixed, first find the μ that is consistent with its own ψ₂."""
    mu = control.mu if control.mu is not None else _self_consistent_mu(epsilon, control)
    gap = _balanced_gap(epsilon, mu)
    psi, phi = _checked_probabilities(epsilon, mu, gap)
    law = partial(branching_law, epsilon=epsilon, mu=mu, gap=gap)
    force = control.force_at(float(psi[2]))
    quantities = ("size", "area", "excess")
    return State("mechanistic", epsilon, mu, quantities, law, force, float(phi[2, 2]), psi, phi)


def size_law(epsilon: float, mu: float) -> CascadeLaw:
    """The size law alone, which needs only φ₂₂."""
    return branching_law("size", epsilon, mu, _balanced_gap(epsilon, mu))


def area_law(epsilon: float, mu: float) -> CascadeLaw:
    """The area law alone, likewise."""
    return branching_law("area", epsilon, mu, _balanced_gap(epsilon, mu))


def filling_mu(epsilon: float) -> float:
    """The μ at which φ₂₂ reaches 1, which happens only for ε > 1/2."""
    if epsilon <= 0.5:
        return 0.0
    return draining_mu(epsilon) / _drift.mean_size_given_cascade(epsilon, gap_of(epsilon, 1))


def _balanced_gap(epsilon: float, mu: float) -> float:
    """The gap at which 3ε⟨size⟩ = 1. Size is between one and two areas, which brackets it."""
    check_holdable(epsilon, mu, filling_mu(epsilon))

    def imbalance(gap: float) -> float:
        return 1 / _drift.mean_size_given_cascade(epsilon, gap) - 3 * epsilon * mu

    by_area = balanced_gap(epsilon, mu)
    return float(
        scipy.optimize.brentq(
            imbalance, by_area / 2, min(1.0, 2 * by_area), xtol=1e-300, rtol=1e-15
        )
    )


def _probabilities(epsilon: float, mu: float, gap: float) -> tuple[Floats, Floats]:
    start = np.array([0.22, 0.25, 1.44, 0]) + epsilon * np.array([0.3, 0.3, -0.8, 0.5])
    ratios = scipy.optimize.root(_drift.residuals, start, args=(epsilon, mu, gap), tol=1e-13).x
    return _drift.probabilities(ratios, phi22_of(epsilon, gap))


def _checked_probabilities(epsilon: float, mu: float, gap: float) -> tuple[Floats, Floats]:
    psi, phi = _probabilities(epsilon, mu, gap)
    error = epsilon * np.abs(_drift.drifts(epsilon, mu, gap, psi, phi)).max()
    if not (error < _TOLERANCE and psi.min() >= 0 and phi.min() >= 0):
        raise SolverError(
            f"The mechanistic solver found no valid root at ε = {epsilon:g}, μ = {mu:g}."
        )
    return psi, phi


@lru_cache(maxsize=256)
def _self_consistent_mu(epsilon: float, control: Control) -> float:
    @cache
    def surplus(mu: float) -> float:
        psi, _ = _probabilities(epsilon, mu, _balanced_gap(epsilon, mu))
        return control.mu_at(float(psi[2])) - mu

    # ψ₂ falls as μ rises, from at most 1 where the pile fills to 0 where it drains. So there is
    # one root, and it lies between any guess and the μ that the control asks for there.
    low = filling_mu(epsilon) * (1 + 1e-11) + 1e-12
    high = min(1.0, draining_mu(epsilon) * (1 - 1e-11))
    guess = (low + high) / 2
    beyond = min(max(guess + surplus(guess) * 1.01, low), high)
    try:
        return float(scipy.optimize.brentq(surplus, guess, beyond, xtol=1e-300, rtol=1e-15))
    except (ValueError, RuntimeError) as error:
        raise SolverError(
            f"The mechanistic solver found no μ that agrees with this force at ε = {epsilon:g}."
        ) from error
