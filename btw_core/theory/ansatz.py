"""Eqs. (SM1)–(SM2): a power law whose exponential cutoff is fixed by the balance of sand."""

import math
from functools import lru_cache, partial

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.control import Control

from .law import CascadeLaw
from .state import State, check_holdable, required_mu

_TERMS = 40


def solve(epsilon: float, control: Control) -> State:
    """The ansatz's state, which has a distribution of size but no ψ or φ."""
    mu = required_mu("ansatz", control)
    check_holdable(epsilon, mu)
    return State("ansatz", epsilon, mu, ("size",), partial(_law, epsilon, mu))


def size_law(epsilon: float, mu: float) -> CascadeLaw:
    """Eq. (SM1) with the 1/s_c that solves Eq. (SM2)."""
    check_holdable(epsilon, mu)

    def imbalance(log_decay: float) -> float:
        decay = math.exp(log_decay)
        return math.log(3 * epsilon * mu * _polylog(0.5, decay) / _polylog(1.5, decay))

    # The mean given a cascade is below 1/√decay + 1 and above 0.5/√decay.
    lowest = 2 * math.log(epsilon * mu)
    decay = math.exp(scipy.optimize.brentq(imbalance, lowest, 4.0, xtol=1e-13))
    return CascadeLaw(partial(_table, mu, decay), decay)


def filling_mu(epsilon: float) -> float:
    """Always 0: the ansatz does not describe nodes, so its pile cannot fill."""
    return 0.0


def _law(epsilon: float, mu: float, _of: str) -> CascadeLaw:
    return size_law(epsilon, mu)


def _table(mu: float, decay: float, length: int) -> Floats:
    return np.append(1 - mu, mu * _power_law(1.5, decay, length) / _polylog(1.5, decay))


def _power_law(order: float, decay: float, length: int) -> Floats:
    sizes = np.arange(1.0, length)
    return np.exp(-decay * sizes) / sizes**order


def _polylog(order: float, decay: float) -> float:
    """Li_order(e^−decay): summed where that is quick, else expanded about 1."""
    if decay > 1:
        return float(_power_law(order, decay, _TERMS).sum())
    regular = _expansion(order) @ decay ** np.arange(_TERMS // 2)
    return float(math.gamma(1 - order) * decay ** (order - 1) + regular)


@lru_cache
def _expansion(order: float) -> Floats:
    powers = np.arange(_TERMS // 2)
    return np.asarray(
        scipy.special.zeta(order - powers) * (-1.0) ** powers / scipy.special.factorial(powers)
    )
