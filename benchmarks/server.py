"""Time the solver and the server's replies: `python -m benchmarks.server`."""

import numpy as np

from app import server
from benchmarks.reporting import report, timed
from btw_core import solve
from tests.dashboard.talking import Visitor


def solver():
    random = np.random.default_rng(1)
    cases = 10 ** random.uniform([-5, -4], [np.log10(1 / 3), 0], (500, 2))
    for name, control in [
        ("given μ", lambda mu: {"mu": mu}),
        ("no control", lambda _mu: {}),
        ("given a force", lambda mu: {"force": np.log10(mu) + 2}),
    ]:
        times = [1e3 * timed(solve, epsilon, **control(mu)) for epsilon, mu in cases]
        report(f"Mechanistic solve, {name}", times, "ms", at_most=1)


def explorer():
    """Whole HTTP requests with JSON both ways; no ε is ever seen twice, so no cache helps."""
    random = np.random.default_rng(2)
    for name, edits in [
        ("no control", []),
        ("μ = 0.1", [("mu", 0.1)]),
        ("f = −1", [("force", -1)]),
    ]:
        visitor = Visitor(server, "explore")
        visitor.send(*edits, resting=False)
        epsilons = 10 ** random.uniform(-3, np.log10(0.5), 100)
        times = [1e3 * timed(visitor.send, ("epsilon", e), resting=False) for e in epsilons]
        report(f"Four panels for a new ε, {name}", times, "ms", at_most=30)


def what_if():
    """Four scenarios and all constraints; the edited value is new each time."""
    random = np.random.default_rng(3)
    visitor = Visitor(server, "what-if")
    limits = [("budget", 3), ("price", 0.01), ("ceiling", 0.2)]
    visitor.send(*[("scenario", "add"), ("mu", 0.25)] * 3, *limits, resting=False)
    for name, low, high in [
        ("mu", 0.01, 1),
        ("threshold", 100, 9000),
        ("c", 1e-3, 0.1),
        ("epsilon", 0.001, 0.5),
    ]:
        values = np.exp(random.uniform(np.log(low), np.log(high), 60))
        values = values.round() if name == "threshold" else values
        times = [1e3 * timed(visitor.send, (name, value), resting=False) for value in values]
        report(f"What-if with four scenarios, new {name}", times, "ms", at_most=100)


if __name__ == "__main__":
    Visitor(server, "explore").send(resting=False)
    solver()
    explorer()
    what_if()
