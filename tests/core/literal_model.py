"""Eq. (SM6) transcribed term by term and iterated to its fixed point: slow, and plainly right."""

from math import comb

import numpy as np

LEVELS = 7


def generating_function(state, w=1, x=1, y=(1, 1, 1), z=(1, 1, 1), rounds=700):
    eps, mu, psi, phi = state.epsilon, state.mu, state.psi, state.phi
    k = 1 - eps

    def Y(i, new):
        return y[new] / y[i]

    def Z(i, j, new_i, new_j):
        return (z[new_i] if new_i == new_j else 1) / (z[i] if i == j else 1)

    def L(i, new):
        return sum(phi[i, j] * Z(i, j, new, j) for j in range(3))

    def children(n, i, j, returning):
        weight = comb(2, returning) * Y(2, j) * Z(2, 2, i, j)
        return weight * A[n][j] ** (2 - returning) * B[n][j] ** returning

    A = {n: [0, 0, 0] for n in range(1, LEVELS + 1)}
    B = {n: [0, 0, 0] for n in A}
    for n in A:
        for _ in range(rounds if n == 1 else 80):
            for i in range(3):
                toppled = sum(children(n, i, j, j) for j in range(3))
                B[n][i] = k ** (2 * n) * phi[2, 2] * x * w**n * toppled
                if n == 1:
                    rest = eps * L(2, i) + k * sum(
                        phi[2, j] * Y(j, j + 1) * Z(2, j, i, j + 1) * L(j, j + 1) ** 2
                        for j in range(2)
                    )
                else:
                    stalled = sum(children(n - 1, i, j, j - 1) for j in (1, 2))
                    weight = k ** (2 * n - 1) * phi[2, 2] * x * w ** (n - 1)
                    rest = eps * B[n - 1][i] + weight * stalled
                A[n][i] = rest + eps / k * B[n][i]

    quiet = sum(psi[i] * Y(i, i + 1) * L(i, i + 1) ** 3 for i in range(2))
    loud = sum(
        w**n * comb(3, i) * Y(2, i) * A[n][i] ** (3 - i) * B[n][i] ** i for n in A for i in range(3)
    )
    return (1 - mu) / (1 - psi[2]) * quiet + mu * x * loud


def drifts(state):
    """h₀, h₁, h₂, η₀, η₁, η₂ by complex-step differentiation."""
    nudged = 1 + 1e-30j * np.eye(6)
    return [generating_function(state, y=v[:3], z=v[3:]).imag / 1e-30 for v in nudged]
