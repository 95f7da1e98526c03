"""Polynomial interpolation in plain floats, which for a few points beats NumPy and SciPy."""

from collections.abc import Sequence


class Interpolant:
    """A polynomial in Newton's form. List first the points nearest to where it is evaluated."""

    def __init__(self, x: Sequence[float], y: Sequence[float]) -> None:
        self._x, self._differences = x, list(y)
        d = self._differences
        for order in range(1, len(x)):
            for i in range(len(x) - 1, order - 1, -1):
                d[i] = (d[i] - d[i - 1]) / (x[i] - x[i - order])

    def __call__(self, at: float) -> float:
        """The polynomial's value."""
        value = 0.0
        for x, difference in zip(self._x[::-1], self._differences[::-1], strict=True):
            value = value * (at - x) + difference
        return value

    def doubt(self, at: float) -> float:
        """Estimate the error at a point, as the size of the last two terms there."""
        return sum(map(abs, self._terms(at)[-2:]))

    def _terms(self, at: float) -> list[float]:
        terms, product = [], 1.0
        for x, difference in zip(self._x, self._differences, strict=True):
            terms.append(difference * product)
            product *= at - x
        return terms
