"""Rules beside plain C++, and a user's function beside a rule: `python -m benchmarks.controllers`.

It needs g++. Each pair takes short turns from the stationary state, timed by the processor's clock.
"""

import statistics
import subprocess
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.reporting import report
from benchmarks.simulator import burnt_in
from btw_core import Control, Simulation, random_regular_graph
from btw_core.rules import RULES
from btw_core.rules.rule import Rule

_NODES, _EPSILON, _TURNS, _SECONDS = 20_000, 0.05, 9, 0.15


def two_choices(pile, rng):
    if pile.room[pile.arrival] > 0:
        return pile.arrival
    other = rng.integers(pile.nodes)
    return other if pile.room[other] > 0 else pile.arrival


def rate(simulation):
    """Drops a second."""
    before, start = simulation.drops, time.process_time()
    while time.process_time() - start < _SECONDS:
        simulation.advance(10**15)
    return (simulation.drops - before) / (time.process_time() - start)


def compare(name, ours, theirs, target):
    turns = [(ours(), theirs()) for _ in range(_TURNS)]
    first, second = (statistics.median(rates) / 1e6 for rates in zip(*turns, strict=True))
    label = f"{name}: {first:.3g} / {second:.3g} M drops/s"
    report(label, [a / b for a, b in turns], "×", at_least=target)


def against_baseline(graph, folder):
    source, program = Path(__file__).with_name("controllers.cpp"), folder / "baseline"
    subprocess.run(["g++", "-O3", "-march=native", "-o", program, source], check=True)
    for rule in map(Rule, RULES):
        simulation = burnt_in(graph, _EPSILON, Control(rule=rule))
        # Both get the same sensors or patch, whose sand is unlike the rest.
        prepared = rule.kind.prepare(simulation._hooks._lanes[0].pile(), *rule.values)
        listed = prepared[0] if isinstance(prepared[0], np.ndarray) else np.arange(0)
        pile = [graph.nodes, len(listed)], graph.offsets, graph.neighbours, simulation.sand, listed
        np.concatenate(pile, dtype=np.int32).tofile(folder / "pile")
        settings = _EPSILON, _SECONDS, rule.name, rule.values[0], rule.values[-1]
        command = [program, folder / "pile", *map(str, settings)]
        baseline = partial(lambda own: float(subprocess.check_output(own).split()[0]), command)
        compare(str(rule), partial(rate, simulation), baseline, 1)


def own_function(graph):
    built_in, start = burnt_in(graph, _EPSILON, Control(rule="choices")), time.process_time()
    Simulation(graph, _EPSILON, controller=two_choices)
    report("Compiling a user's function", [time.process_time() - start], "s", at_most=10)
    own = burnt_in(graph, _EPSILON, Control(rule=two_choices))
    compare("A user's function / choices", partial(rate, own), partial(rate, built_in), 0.2)
    with warnings.catch_warnings(action="ignore"):  # numba compiles no `partial`.
        slow = burnt_in(graph, _EPSILON, Control(rule=partial(two_choices)))
    print(f"The same in plain Python: {rate(slow) / 1e6:.2g} M drops/s")


if __name__ == "__main__":
    own_function(graph := random_regular_graph(_NODES))
    with tempfile.TemporaryDirectory() as name:
        against_baseline(graph, Path(name))
