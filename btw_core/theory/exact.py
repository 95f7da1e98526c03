"""The uncontrolled pile on a 3-regular tree, in closed form; see docs/exact-solution.md."""

import math
from functools import partial

import numpy as np

from btw_core._arrays import Floats
from btw_core.control import Control
from btw_core.errors import InputError

from .branching import decay_rate, gap_of, table_given_cascade
from .law import CascadeLaw
from .state import State


def solve(epsilon: float, control: Control) -> State:
    """Control breaks the argument behind this solution, so any control is refused."""
    if control.mu is not None or control.force:
        raise InputError("The exact solution holds only without control, so give no μ or force.")
    reply = _reply_chance(epsilon)
    exactly = np.array([(1 - reply) ** 2, 2 * reply * (1 - reply), reply**2])
    at_most = np.cumsum(exactly)
    links = np.outer(at_most, at_most) - (1 - epsilon) ** 2 * np.outer(exactly, exactly)
    psi = links.sum(axis=1) / links.sum()
    phi = links / links.sum(axis=1, keepdims=True)
    quantities = ("size", "area", "excess")
    law = partial(_law, epsilon)
    return State("exact", epsilon, float(psi[2]), quantities, law, 0.0, float(phi[2, 2]), psi, phi)


def _root(epsilon: float) -> float:
    """√(9 − 8(1 − ε)²), written so that small ε keeps its digits."""
    return math.sqrt(1 + 8 * epsilon * (2 - epsilon))


def _reply_chance(epsilon: float) -> float:
    """b: the chance that a branch answers a grain with a grain."""
    return 2 * (1 - epsilon) ** 2 / (3 + _root(epsilon))


def _gap(epsilon: float) -> float:
    """1 − 2(1 − ε)t, where t = 1/(3 − 2b) is the chance that a branch's top node is full."""
    root = _root(epsilon)
    return 4 * epsilon * (1 + 2 * (2 - epsilon) / (1 + root)) / (3 + root)


def _law(epsilon: float, of: str) -> CascadeLaw:
    return CascadeLaw(partial(_table, epsilon, of), decay_rate(of, _gap(epsilon)))


def _table(epsilon: float, of: str, length: int) -> Floats:
    reply = _reply_chance(epsilon)
    every = table_given_cascade(of, epsilon, _gap(epsilon), length)
    forbidden = table_given_cascade(of, epsilon, gap_of(epsilon, reply**2), length)
    table = (every - reply**3 * forbidden) / (3 * (1 - reply))
    table[0] += 1 - (1 - reply**3) / (3 * (1 - reply))
    return table
