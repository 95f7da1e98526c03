"""Kernels that expand Eq. (SM6), with y = z = 1, as a power series in w."""

import numpy as np

from btw_core._arrays import Floats
from btw_core._jit import kernel


@kernel
def cascade_series(keep: float, p: float, area_shift: int, length: int) -> Floats:
    """P(X = j | a cascade starts) for j < `length`, where X = size − `area_shift` · area.

    Each level is one quadratic: Sₙ = cₙ + qₙ x wⁿ Sₙ² and Bₙ = k qₙ x wⁿ Sₙ², with x = w^−shift.
    """
    pmf, c = np.zeros(length), np.zeros(length)
    c[0] = 1.0 - p
    q, power, first = p, 1 - area_shift, 0  # `first` is the lowest power in Sₙ.
    while first + power < length:
        s, s_squared = _solve_quadratic(c, q, power, first)
        b = np.zeros(length)
        for j in range(power, length):
            b[j] = keep * q * s_squared[j - power]
        first_in_b = 2 * first + power
        b_squared = _product(b, first_in_b, b, first_in_b)
        s_cubed = _product(s, first, s_squared, 2 * first)
        b_cubed = _product(b, first_in_b, b_squared, 2 * first_in_b)
        q *= keep * keep
        for j in range(length):
            c[j] = b[j]
            if j >= power:
                c[j] -= q * b_squared[j - power]
                pmf[j] += s_cubed[j - power] - b_cubed[j - power]
        power, first = power + 1, first_in_b
    return pmf


@kernel
def _solve_quadratic(c: Floats, q: float, power: int, first: int) -> tuple[Floats, Floats]:
    """S and S² for S = c + q w^power S²."""
    length = len(c)
    s, mirror, squared = np.zeros(length), np.zeros(length), np.zeros(length)
    if power == 0:  # The first level of size − area has no w in it, and S is just its total.
        s[0] = squared[0] = 1.0
        return s, squared
    for j in range(first, length):
        s[j] = c[j] + (q * squared[j - power] if j >= power else 0.0)
        mirror[length - 1 - j] = s[j]
        squared[j] = _coefficient(s, first, mirror, first, j)
    return s, squared


@kernel
def _product(u: Floats, first_in_u: int, v: Floats, first_in_v: int) -> Floats:
    length = len(u)
    mirror, result = np.empty(length), np.zeros(length)
    for j in range(length):
        mirror[length - 1 - j] = v[j]
    for j in range(first_in_u + first_in_v, length):
        result[j] = _coefficient(u, first_in_u, mirror, first_in_v, j)
    return result


@kernel
def _coefficient(u: Floats, first_in_u: int, mirror: Floats, first_in_v: int, j: int) -> float:
    """The coefficient of wʲ in u·v, given v reversed so that both are read forwards."""
    # Unsigned indices spare numba its check for negative ones, which would stop vectorisation.
    in_u, in_mirror = np.uint64(first_in_u), np.uint64(len(u) - 1 - j + first_in_u)
    total = 0.0
    for i in range(j - first_in_v - first_in_u + 1):
        total += u[in_u + np.uint64(i)] * mirror[in_mirror + np.uint64(i)]
    return total
