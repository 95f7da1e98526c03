"""Kernels that expand Eq. (SM6), with y = z = 1, as a power series in w."""

import numpy as np

from btw_core._arrays import Floats
from btw_core._numba.jit import brief_kernel


@brief_kernel
def cascade_series(keep: float, p: float, branches: int, area_shift: int, length: int) -> Floats:
    """P(X = j | a cascade starts) for j < `length`, where X = size − `area_shift` · area.

    With m = `branches`, one less than the degree, each level is one equation:
    Sₙ = cₙ + qₙ x wⁿ Sₙᵐ and Bₙ = k qₙ x wⁿ Sₙᵐ, with x = w^−shift.
    """
    pmf, c = np.zeros(length), np.zeros(length)
    c[0] = 1.0 - p
    q, power, first = p, 1 - area_shift, 0  # `first` is the lowest power in Sₙ.
    while first + power < length:
        s, s_to_m = _solve_level(c, q, power, first, branches)
        b = np.zeros(length)
        for j in range(power, length):
            b[j] = keep * q * s_to_m[j - power]
        first_in_b, b_to_m = branches * first + power, b
        for factors in range(1, branches):
            b_to_m = _product(b, first_in_b, b_to_m, factors * first_in_b)
        every = _product(s, first, s_to_m, branches * first)
        all_answer = _product(b, first_in_b, b_to_m, branches * first_in_b)
        q *= keep * keep
        for j in range(length):
            c[j] = b[j]
            if j >= power:
                c[j] -= q * b_to_m[j - power]
                pmf[j] += every[j - power] - all_answer[j - power]
        power, first = power + 1, first_in_b
    return pmf


@brief_kernel
def _solve_level(c: Floats, q: float, power: int, first: int, m: int) -> tuple[Floats, Floats]:
    """S and Sᵐ for S = c + q w^power Sᵐ."""
    length = len(c)
    powers, mirror = np.zeros((m, length)), np.zeros(length)
    if power == 0:  # The first level of size − area has no w in it, and S is just its total.
        powers[0, 0] = powers[m - 1, 0] = 1.0
        return powers[0], powers[m - 1]
    for j in range(first, length):
        powers[0, j] = c[j] + (q * powers[m - 1, j - power] if j >= power else 0.0)
        mirror[length - 1 - j] = powers[0, j]
        for factors in range(1, m):
            powers[factors, j] = _coefficient(
                powers[factors - 1], factors * first, mirror, first, j
            )
    return powers[0], powers[m - 1]


@brief_kernel
def _product(u: Floats, first_in_u: int, v: Floats, first_in_v: int) -> Floats:
    length = len(u)
    mirror, result = np.empty(length), np.zeros(length)
    for j in range(length):
        mirror[length - 1 - j] = v[j]
    for j in range(first_in_u + first_in_v, length):
        result[j] = _coefficient(u, first_in_u, mirror, first_in_v, j)
    return result


@brief_kernel
def _coefficient(u: Floats, first_in_u: int, mirror: Floats, first_in_v: int, j: int) -> float:
    """The coefficient of wʲ in u·v, given v reversed so that both are read forwards."""
    # Unsigned indices spare numba its check for negative ones, which would stop vectorisation.
    in_u, in_mirror = np.uint64(first_in_u), np.uint64(len(u) - 1 - j + first_in_u)
    total = 0.0
    for i in range(j - first_in_v - first_in_u + 1):
        total += u[in_u + np.uint64(i)] * mirror[in_mirror + np.uint64(i)]
    return total
