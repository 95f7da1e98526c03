"""The probability law of a cascade's size, area or size − area.

Far from criticality a law decays fast and is tabulated as far as a question needs. Near it the
cutoff can pass 10¹⁸, so a short exact table is continued by s^(−3/2) e^(−decay·s) times a
polynomial in 1/s, and sums over that tail become integrals. See docs/models.md.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from btw_core._arrays import Floats
from btw_core._numba.jit import brief_kernel
from btw_core.errors import InputError, SolverError
from btw_core.measures.tabular import Columns, Tabular, readable

_HEAD = 256
_SLOW_DECAY = 0.2
_FITTED = np.array([112, 128, 150, 180, 215, _HEAD - 1])
_FIT = np.linalg.inv(np.vander(_HEAD / _FITTED))
_ROUNDING = 1e-15
_NEGLIGIBLE = 1e-18
_UNDERFLOW = 1e-300


class CascadeLaw(Tabular):
    """The distribution of a cascade's size, area or excess X, on 0, 1, 2, …

    Get one from `State.law`; the constructor is for those who write a model. Quiet drops are
    included, with X = 0. Sums cover the whole tail, however long it is.

    Parameters
    ----------
    table : callable
        `table(n)` returns P(X = x) for x = 0 … n − 1, as an array.
    decay : float, optional
        The rate in a tail of the form x^(−3/2) e^(−decay·x). If it is below 0.2, the tail is
        computed from that form and not tabulated.
    mass_at_infinity : float, optional
        The chance that a cascade never ends, which is also an attribute. It is 0 except in the
        empirical model past criticality.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Eq. (1) for area and Eq. (SM6) for size and excess.

    Examples
    --------
    >>> from btw_core import solve
    >>> size = solve(0.05, mu=0.05).law("size")
    >>> size.pmf([0, 1, 2]).round(4).tolist()
    [0.95, 0.0065, 0.0048]
    >>> round(size.mean, 4), size.quantile(0.999), round(float(size.tail(1000)), 6)
    (6.6667, 1397.0, 0.001367)
    >>> round(size.expectation(lambda s: s**2))
    27396
    """

    def __init__(
        self,
        table: Callable[[int], Floats],
        decay: float = math.inf,
        mass_at_infinity: float = 0.0,
    ) -> None:
        """`table(n)` is the pmf below n. `decay` is the tail's exponential rate, if it is slow."""
        self.mass_at_infinity = mass_at_infinity
        self._tabulate = table
        self._table = table(_HEAD)
        self._decay = decay
        self._quantiles: dict[float, float] = {}
        self._slow = decay < _SLOW_DECAY
        if self._slow:
            self._polynomial = _FIT @ (
                self._table[_FITTED] * _FITTED**1.5 * np.exp(decay * _FITTED)
            )

    def pmf(self, at: ArrayLike) -> Floats:
        """Return P(X = at).

        Parameters
        ----------
        at : array_like
            One or more whole numbers, from 0 up.

        Returns
        -------
        ndarray
            The chances, in the shape of `at`.

        Raises
        ------
        InputError
            If a value is negative, fractional or not finite.
        """
        values = _whole_numbers(at)
        return self._look_up(values, self._table_for(values), self._far_pmf)

    def tail(self, at: ArrayLike) -> Floats:
        """Return P(X ≥ at), including any mass at infinity.

        Parameters
        ----------
        at : array_like
            One or more whole numbers, from 0 up.

        Returns
        -------
        ndarray
            The chances, in the shape of `at`.

        Raises
        ------
        InputError
            If a value is negative, fractional or not finite.
        """
        values = _whole_numbers(at)
        return np.where(values == 0, 1.0, np.minimum(self._tail(values), 1.0))

    def quantile(self, level: float) -> float:
        """Return the smallest x with P(X ≤ x) ≥ `level`.

        Parameters
        ----------
        level : float
            At least 0 and below 1.

        Returns
        -------
        float
            A whole number, or infinity if the mass at infinity is 1 − `level` or more.

        Raises
        ------
        InputError
            If `level` is out of range.
        """
        if not (isinstance(level, Real) and 0 <= float(level) < 1):
            raise InputError(f"A quantile's level must be at least 0 and below 1, not {level}.")
        # Test P(X = 0) directly: at μ = 1 − level, rounding in a summed tail could give 1, not 0.
        if self._table[0] >= level - _ROUNDING:
            return 0.0
        if level not in self._quantiles:
            self._quantiles[level] = self._exceeded_with(1 - level)
        return self._quantiles[level]

    def expectation(self, function: Callable[[Floats], Floats], start: int = 0) -> float:
        """Return the sum of function(x) · P(X = x) over all x from `start` up.

        Parameters
        ----------
        function : callable
            Takes an array of values and returns an array. It must be smooth from 250 up, where the
            sum becomes an integral and the values are not whole. For a function with a kink further
            out, add two expectations, one of which starts at the kink.
        start : int, optional
            The smallest value to include. The result is not renormalised.

        Returns
        -------
        float
            The mean of `function` per drop.

        Raises
        ------
        InputError
            If `start` is negative or fractional.
        SolverError
            If the distribution is exactly critical, so that its moments diverge.
        """
        if self._decay == 0:
            raise SolverError("This law is exactly critical, so its moments diverge.")
        values, weights = self._terms_from(start) if start else self._all_terms
        return float(weights @ function(values))

    @property
    def mean(self) -> float:
        """The mean over all drops, quiet ones included; infinite at or past criticality."""
        return math.inf if self._decay == 0 else self.expectation(lambda values: values)

    @cached_property
    def cutoff(self) -> float:
        """The scale of the tail's exponential decay: P(X = x) falls as e^(−x/cutoff)."""
        if self._slow:
            return 1 / self._decay if self._decay else math.inf
        last = np.count_nonzero(self._table[:_HEAD] > _UNDERFLOW) - 1
        if last < 4:
            return 0.0
        near = last // 2
        fall = self._table[near] / self._table[last] * (near / last) ** 1.5
        return float((last - near) / math.log(fall))

    def _columns(self) -> Columns:
        """`pmf` and `tail` at each `value` up to 10, then at 10 a decade, to past the cutoff."""
        decades = math.ceil(math.log10(min(10 * self.cutoff + 10, 1e15)))
        values = np.append(range(10), np.logspace(1, decades, 10 * decades - 9).round())
        return {"value": values.astype(int), "pmf": self.pmf(values), "tail": self.tail(values)}

    def _footnotes(self) -> list[str]:
        return [f"The mean is {readable(self.mean)}, and the cutoff {readable(self.cutoff)}."]

    @cached_property
    def _all_terms(self) -> tuple[Floats, Floats]:
        """Cached, since the dashboard prices the same distribution under many costs."""
        values, weights = self._terms_from(0)
        values.flags.writeable = False  # They are handed to a caller's function.
        return values, weights

    def _exceeded_with(self, chance: float) -> float:
        """The smallest x ≥ 1 with P(X > x) ≤ `chance`."""
        if self.mass_at_infinity >= chance:
            return math.inf
        low, high = 0.0, float(np.ceil(np.clip(self.cutoff, 1, 1e12)))
        while self._tail(np.array(high + 1)) > chance:
            low, high = high, 3 * high + 1
        while high - low > max(1.0, 1e-13 * high):
            trials = np.unique(np.floor(np.linspace(low + 1, high, 32)))
            found = int(np.count_nonzero(self._tail(trials[:-1] + 1) > chance))
            low, high = float(trials[found - 1]) if found else low, float(trials[found])
        return high

    def _tail(self, values: Floats) -> Floats:
        table = self._table_for(values)
        tails = table[::-1].cumsum()[::-1] + self._past_table[1].sum()
        return self._look_up(values, tails, self._far_tail) + self.mass_at_infinity

    def _terms_from(self, start: int) -> tuple[Floats, Floats]:
        """The values and weights of a sum over the law."""
        table, start = self._table_for(_whole_numbers(start)), int(start)
        values, weights = self._far_terms(start) if start > len(table) else self._past_table
        if start < len(table):
            values = np.concatenate([np.arange(start, len(table)), values])
            weights = np.concatenate([table[start:], weights])
        if self.mass_at_infinity:
            values, weights = np.append(values, np.inf), np.append(weights, self.mass_at_infinity)
        return values, weights

    def _table_for(self, values: Floats) -> Floats:
        """The table, extended if need be until what it omits is negligible at these values."""
        table = self._table
        if self._slow:
            return table
        # Past 750 cutoffs every chance underflows, and arithmetic near there is very slow.
        value = int(values[values < 750 * self.cutoff + 4].max(initial=0))
        while table[-1] > _UNDERFLOW:
            if value < len(table) and table[-1] <= _NEGLIGIBLE * table[value:].max():
                break
            length = max(value, len(table)) + int(45 * self.cutoff) + 16
            table = self._table = self._tabulate(length)
        return table

    def _look_up(self, values: Floats, table: Floats, far: Callable[[Floats], Floats]) -> Floats:
        result = np.zeros(values.shape)
        near = values < len(table)
        result[near] = table[values[near].astype(int)]
        if self._slow and not near.all():
            result[~near] = far(values[~near])
        return result

    def _far_pmf(self, values: Floats) -> Floats:
        return _continued(self._polynomial, self._decay, values.ravel()).reshape(values.shape)

    def _far_tail(self, starts: Floats) -> Floats:
        offsets, weights = self._rule()
        return self._far_pmf(starts[:, None] + offsets) @ weights

    def _far_terms(self, start: float) -> tuple[Floats, Floats]:
        if not self._slow:
            return np.empty(0), np.empty(0)
        offsets, weights = self._rule()
        values = float(start) + offsets
        return values, weights * self._far_pmf(values)

    @cached_property
    def _past_table(self) -> tuple[Floats, Floats]:
        return self._far_terms(_HEAD)

    def _rule(self) -> tuple[Floats, Floats]:
        return _summation_rule(math.ceil(math.log(60 / max(self._decay, 1e-60))))


def terms_of(law: CascadeLaw) -> tuple[Floats, Floats]:
    """The values and weights that the law's `expectation` sums over."""
    return law._all_terms


@brief_kernel
def _continued(polynomial: Floats, decay: float, sizes: Floats) -> Floats:
    """The pmf past the table. On lists this short, NumPy's calls would cost more than the sums."""
    pmf = np.empty(len(sizes))
    for index, size in enumerate(sizes):
        factor = 0.0
        for coefficient in polynomial:
            factor = factor * (_HEAD / size) + coefficient
        pmf[index] = factor * math.exp(-decay * size) / (size * math.sqrt(size))
    return pmf


@lru_cache
def _summation_rule(log_reach: int) -> tuple[Floats, Floats]:
    """Offsets and weights for Σₓ g(x) over x = 0, 1, …, if g is smooth and 0 past e^log_reach.

    Three terms are summed. The rest is the integral from 2.5, by the trapezoid rule after the
    substitution x = exp(t − e⁻ᵗ), plus Euler–Maclaurin corrections in central differences.
    """
    step = 0.25
    t = np.arange(-3.5, log_reach + step, step)
    x = np.exp(t - np.exp(-t))
    corrections = (
        np.array([0, 0, -1, 1, 0, 0]) / 24
        - np.array([0, -1, 3, -3, 1, 0]) * 17 / 5760
        + np.array([-1, 5, -10, 10, -5, 1]) * 367 / 967680
    )
    offsets = np.concatenate([np.arange(6.0), 2.5 + x])
    weights = np.concatenate([corrections + (np.arange(6) < 3), step * x * (1 + np.exp(-t))])
    return offsets, weights


def _whole_numbers(at: ArrayLike) -> Floats:
    try:
        values = np.asarray(at, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if not (np.isfinite(values) & (values >= 0) & (values == np.floor(values))).all():
        raise InputError("A cascade law is defined on the whole numbers 0, 1, 2, … only.")
    return values
