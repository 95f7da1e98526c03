"""Kernels for the derivatives of Eq. (SM6) at 1: what one drop changes on average (Sec. SM5).

Level n describes the branches of a node that topples n times. A branch answers with n − 1 grains
(probability `a`) or with n (probability `b`), and `b` falls doubly exponentially with n.
`gap` is 1 − 2(1 − ε)φ₂₂, passed on its own because near criticality the subtraction has no digits.
"""

import numpy as np

from btw_core._arrays import Floats
from btw_core._numba.jit import brief_kernel

_LEVELS = 8


@brief_kernel
def mean_size_given_cascade(epsilon: float, gap: float) -> float:
    """∂H/∂w at 1 with μ = 1."""
    keep = 1.0 - epsilon
    q = (1.0 - gap) / 2.0
    s, dc, mean = 1.0, 0.0, 0.0
    for n in range(1, _LEVELS + 1):
        ds = (dc + n * q * s * s) / (gap if n == 1 else 1.0 - 2.0 * q * s)
        b = keep * q * s * s
        db = n * b + 2.0 * keep * q * s * ds
        mean += n * (s**3 - b**3) + 3.0 * (s * s * ds - b * b * db)
        q *= keep * keep
        dc = db - q * (n * b * b + 2.0 * b * db)
        s = b
    return mean


@brief_kernel
def drifts(epsilon: float, mu: float, gap: float, psi: Floats, phi: Floats) -> Floats:
    """h₀, h₁, h₂, η₀, η₁, η₂: the mean change per drop in i-sand nodes and in ii-sand links."""
    result = np.empty(6)
    for counted in range(6):
        quiet = 0.0
        for i in range(2):
            quiet += psi[i] * (_node(counted, i, i + 1) + 3.0 * _leaf(counted, phi, i, i + 1))
        toppling = _cascade_drift(counted, epsilon, gap, phi)
        # Sec. SM5 prints the uncontrolled weights; these are the ones of Eq. (SM6d).
        result[counted] = (1.0 - mu) * quiet / (psi[0] + psi[1]) + mu * toppling
    return result


@brief_kernel
def probabilities(ratios: Floats, phi22: float) -> tuple[Floats, Floats]:
    """All of ψ and φ by Eqs. (SM11c)–(SM11e).

    `ratios` are ψ₀/(1 − ψ₂), φ₂₀/(1 − φ₂₂), φ₀₂/φ₂₂ and φ₀₀. Unlike the probabilities themselves
    they barely move as the pile nears empty or full, so one starting point serves everywhere.
    """
    psi, phi = np.empty(3), np.empty((3, 3))
    phi[2, 2] = phi22
    phi[2, 0] = ratios[1] * (1.0 - phi22)
    phi[2, 1] = (1.0 - ratios[1]) * (1.0 - phi22)
    phi[0, 2] = ratios[2] * phi22
    phi[0, 0] = ratios[3]
    phi[0, 1] = 1.0 - phi[0, 0] - phi[0, 2]
    full = ratios[0] * phi[0, 2]
    total = phi[2, 0] + full
    psi[0] = ratios[0] * phi[2, 0] / total
    psi[1] = (1.0 - ratios[0]) * phi[2, 0] / total
    psi[2] = full / total
    phi[1, 0] = psi[0] * phi[0, 1] / psi[1]
    phi[1, 2] = psi[2] * phi[2, 1] / psi[1]
    phi[1, 1] = 1.0 - phi[1, 0] - phi[1, 2]
    return psi, phi


@brief_kernel
def residuals(ratios: Floats, epsilon: float, mu: float, gap: float) -> Floats:
    """The four drifts left once sand balances, times ε to keep them of order 1."""
    psi, phi = probabilities(ratios, (1.0 - gap) / (2.0 * (1.0 - epsilon)))
    drift = drifts(epsilon, mu, gap, psi, phi)
    result = np.empty(4)
    for i in range(4):
        result[i] = epsilon * drift[i + 2]
    return result


@brief_kernel
def _cascade_drift(counted: int, epsilon: float, gap: float, phi: Floats) -> float:
    """The mean change of one count over a cascade. Arrays are indexed by the parent's last sand."""
    keep = 1.0 - epsilon
    known, own, alpha, beta = np.empty(3), np.empty(3), np.empty(3), np.empty(3)
    for i in range(3):
        known[i] = epsilon * _leaf(counted, phi, 2, i)
        for j in range(2):
            absorbed = _node(counted, j, j + 1) + 2.0 * _leaf(counted, phi, j, j + 1)
            known[i] += keep * phi[2, j] * (absorbed + _link(counted, 2, j, i, j + 1))

    q, s, total = (1.0 - gap) / 2.0, 1.0, 0.0
    for n in range(1, _LEVELS + 1):
        b = keep * q * s * s
        a = s - b
        for i in range(3):
            own[i] = (
                a * a * _toppled(counted, i, 0)
                + 2.0 * a * b * _toppled(counted, i, 1)
                + b * b * _toppled(counted, i, 2)
            )
        # The level's six linear equations share one unknown: what the two children contribute.
        children = (
            2.0 * a * (known[0] + q * (epsilon * own[0] + keep * own[1]))
            + 2.0 * b * (known[1] + q * (epsilon * own[1] + keep * own[2]))
        ) / (gap if n == 1 else 1.0 - 2.0 * q * s)
        for i in range(3):
            beta[i] = keep * q * (own[i] + children)
            alpha[i] = known[i] + epsilon * q * (own[i] + children)

        total += a * a * (a * _node(counted, 2, 0) + 3.0 * b * _node(counted, 2, 1))
        total += 3.0 * a * a * (alpha[0] + beta[1]) + 6.0 * a * b * (alpha[1] + beta[2])
        total += 3.0 * b * b * alpha[2]

        q *= keep * keep
        below = 2.0 * (a * (alpha[1] + beta[2]) + b * alpha[2])
        for i in range(3):
            stalled = a * a * _toppled(counted, i, 1) + 2.0 * a * b * _toppled(counted, i, 2)
            known[i] = epsilon * beta[i] + q * (stalled + below)
        s = b
    return total


@brief_kernel
def _node(counted: int, before: int, after: int) -> float:
    """γ: the change in the count when a node's sand changes. Counts 0 to 2 are of nodes."""
    return (1.0 if after == counted else 0.0) - (1.0 if before == counted else 0.0)


@brief_kernel
def _link(counted: int, i: int, j: int, new_i: int, new_j: int) -> float:
    """ζ: the change when an ij link becomes another. Counts 3 to 5 are of links."""
    sand = counted - 3
    gained = 1.0 if new_i == sand and new_j == sand else 0.0
    return gained - (1.0 if i == sand and j == sand else 0.0)


@brief_kernel
def _leaf(counted: int, phi: Floats, before: int, after: int) -> float:
    """λ: the change on a link from a node whose sand changes to an untouched neighbour."""
    change = 0.0
    for j in range(3):
        change += phi[before, j] * _link(counted, before, j, after, j)
    return change


@brief_kernel
def _toppled(counted: int, parent: int, child: int) -> float:
    """The change on a toppled child and its link to the parent, given the sand each ends with."""
    return _node(counted, 2, child) + _link(counted, 2, 2, parent, child)
