"""Whether error bars are honest after burn-in: `python -m benchmarks.burn_in [FILE …]`.

Without control the mean size is known exactly on any graph, and on a regular graph under any
control. For each case this runs many seeds and counts the 95% intervals that cover it. The runs are
short, which is when an unsettled start shows most. With `systems`, it runs only those with data.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import networkx
import numpy as np

from btw_core import (
    Control,
    Simulation,
    System,
    as_network,
    generate_network,
    node_risk,
    read_network,
)
from btw_core.networks.sample import sample_grid
from btw_core.simulation.simulator import PILES

_SEEDS, _DROPS = 400, (1000, 10_000)


def covered(graph, epsilon, control, exact, seed):
    """The burn-in, and at each length whether the interval covers and the sample is large."""
    simulation, found = Simulation(graph, epsilon, control=control, seed=seed), []
    while simulation.burn_in_progress < 1:
        simulation.advance(100)
    burn_in = simulation._topplings() / PILES / graph.nodes
    for drops in _DROPS:
        while not simulation.advance(drops):
            pass
        result = simulation.result()
        mean = result.mean()
        found.append((abs(mean.value - exact) < 1.96 * mean.error, result.has_seen_tail()))
    return burn_in, found


def measure(name, graph, epsilon, control):
    exact = node_risk(graph, epsilon).topplings.sum()
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(partial(covered, graph, epsilon, control, exact), range(_SEEDS))
        burn_ins, found = zip(*runs, strict=True)
    shares, trusted = np.mean(found, axis=0).T
    # A run that says that its sample is too small makes no claim about its interval.
    cells = (
        f"{share:6.1%}{'*' if seen < 0.5 else ' ' if 0.9 <= share <= 0.99 else '!'}"
        for share, seen in zip(shares, trusted, strict=True)
    )
    label = f"μ = {control.mu} {control.aim}" if control.mu else "no control"
    print(f"{name:<14}{epsilon:<7}{label:<18}{np.median(burn_ins):8.0f}  ", *cells, flush=True)


if __name__ == "__main__":
    graphs = {
        "ring": as_network(networkx.cycle_graph(2000)).graph,
        "tree": as_network(networkx.random_labeled_tree(2000, seed=1)).graph,
        "square": generate_network("square", 2500).graph,
        "honeycomb": generate_network("honeycomb", 2500).graph,
        "3-regular": generate_network("regular", 10_000).graph,
    } | {Path(path).name: read_network(path).graph for path in sys.argv[1:] if path != "systems"}
    loads = np.random.default_rng(1).pareto(1, 2500)
    arrows = as_network(networkx.gnm_random_graph(2000, 5000, seed=1, directed=True))
    systems = {
        "uneven loads": System.of(graphs["square"], load=loads),
        "one load": System.of(graphs["square"], load=np.arange(2500) == 0),
        "directed": System.of(arrows, directed=True),
        "sample grid": System.of(sample_grid(), weight="Rating"),
    }
    print(f"Coverage at {_DROPS} drops. * most runs said that they were too short; ! missed 90-99%")
    print(f"{'network':<14}{'ε':<7}{'control':<18}burn-in, topplings a node")
    for name, graph in ({} if "systems" in sys.argv else graphs).items():
        for epsilon in (0.05, 0.005, 0.001):
            measure(name, graph, epsilon, Control())
        if graph.regular_degree:
            measure(name, graph, 0.005, Control(mu=0.2))
            measure(name, graph, 0.05, Control(mu=0.2, aim="cluster", inspect=4))
    for name, system in systems.items():
        for epsilon in (0.05, 0.005):
            measure(name, system, epsilon, Control())
    measure("uneven loads", systems["uneven loads"], 0.05, Control(mu=0.2))
