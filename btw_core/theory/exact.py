"""The uncontrolled pile on a regular tree, in closed form; see docs/models.md."""

import math
from functools import lru_cache, partial

import numpy as np

from btw_core._arrays import Floats
from btw_core.control import Control, is_uncontrolled
from btw_core.errors import InputError

from .branching import decay_rate, table_given_cascade
from .law import CascadeLaw
from .state import State


def solve(epsilon: float, control: Control, degree: int = 3) -> State:
    """Control breaks the argument behind this solution, so any control is refused."""
    if not is_uncontrolled(control):
        raise InputError("The exact solution holds only without control, so give no μ or force.")
    reply, m = _reply_chance(epsilon, degree), degree - 1
    exactly = np.array([math.comb(m, h) * reply**h * (1 - reply) ** (m - h) for h in range(degree)])
    at_most = np.cumsum(exactly)
    links = np.outer(at_most, at_most) - (1 - epsilon) ** 2 * np.outer(exactly, exactly)
    psi = links.sum(axis=1) / links.sum()
    phi = links / links.sum(axis=1, keepdims=True)
    quantities, law = ("size", "area", "excess"), partial(_law, epsilon, degree)
    return State("exact", epsilon, float(psi[m]), quantities, law, 0.0, float(phi[m, m]), psi, phi)


def _root(epsilon: float, degree: int) -> float:
    """√(d² − 4(d − 1)(1 − ε)²), written so that small ε keeps its digits."""
    return math.sqrt((degree - 2) ** 2 + 4 * (degree - 1) * epsilon * (2 - epsilon))


def _reply_chance(epsilon: float, degree: int) -> float:
    """b: the chance that a branch sends a grain back when its parent topples."""
    return 2 * (1 - epsilon) ** 2 / (degree + _root(epsilon, degree))


def _gap(epsilon: float, degree: int) -> float:
    """1 − (d − 1)(1 − ε)t, where t = b/(1 − ε)² is the chance that a branch's top is full."""
    root = _root(epsilon, degree)
    return (
        2 * (degree - 1) * epsilon * (1 + 2 * (2 - epsilon) / (degree - 2 + root)) / (degree + root)
    )


@lru_cache(maxsize=512)
def _law(epsilon: float, degree: int, of: str) -> CascadeLaw:
    decay = decay_rate(of, _gap(epsilon, degree), degree - 1)
    return CascadeLaw(partial(_table, epsilon, degree, of), decay)


def _table(epsilon: float, degree: int, of: str, length: int) -> Floats:
    reply, m = _reply_chance(epsilon, degree), degree - 1
    every = table_given_cascade(of, epsilon, _gap(epsilon, degree), length, m)
    forbidden = table_given_cascade(of, epsilon, 1 - m * (1 - epsilon) * reply**m, length, m)
    table = (every - reply**degree * forbidden) / (degree * (1 - reply))
    table[0] += 1 - (1 - reply**degree) / (degree * (1 - reply))
    return table
