"""Running a simulation to its end, and judging it by its own errors."""

import numba
import numpy as np

from btw_core import Estimate, Graph
from btw_core._numba import jit

IRREGULAR = Graph.from_edges(
    [(v, (v + 1) % 12) for v in range(12)] + [(0, v) for v in (3, 5, 7, 9, 12)] + [(2, 8), (4, 13)]
)


def assert_within_errors(estimate, truth, other_error=0.0, part=()):
    value, error = np.asarray(estimate.value)[part], np.asarray(estimate.error)[part]
    deviations = np.abs(value - truth) / np.hypot(error, other_error)
    assert np.max(deviations) < 4, f"{estimate} is {np.max(deviations):.1f} errors from {truth}"


def pooled(estimates):
    """The mean of independent estimates."""
    values, errors = [e.value for e in estimates], [e.error for e in estimates]
    return Estimate(np.mean(values, axis=0), np.linalg.norm(errors, axis=0) / len(errors))


def finish(simulation, drops, work=10**6):
    while not simulation.advance(drops, work=work):
        pass
    return simulation.result()


def compiled(part):
    """A kernel's subroutine as machine code. Called directly, it would run as plain Python."""
    jit._replace_stand_ins()
    made = part.made() if isinstance(part, jit.Deferred) else part
    return numba.njit(lambda *arguments: made(*arguments))
