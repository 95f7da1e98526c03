"""Time and memory of systems with data (Linux):

    python -m benchmarks.systems [speed | plans | growth]... [POLISH_GRID_FILE]

The file is pglib_opf_case2383wp_k.m from the IEEE PES Power Grid Library, which is not shipped.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.commands import btw
from benchmarks.reporting import report
from benchmarks.simulator import burnt_in, rate
from btw_core import System, generate_network, read_network


def made_up_data(nodes):
    return np.random.default_rng(1).lognormal(2, 1, (2, nodes)).round(1)


def speed(grids):
    """Topplings a second with load and value, in turns with the same network without."""
    systems = {
        Path(path).stem: System.of(read_network(path), load="Pd", value="Pd") for path in grids
    }
    for family, nodes in [
        ("small-world", 10**4),
        ("scale-free", 10**5),
        ("small-world", 10**6),
        ("regular", 10**5),
    ]:
        network = generate_network(family, nodes)
        load, value = made_up_data(network.graph.nodes)
        systems[f"{family}, {nodes:,}"] = System.of(network, load=load, value=value)
    for name, system in systems.items():
        runs = burnt_in(system, 0.05), burnt_in(system.network.graph, 0.05)
        turns = [list(map(rate, runs)) for _ in range(15)]
        ours, plain = (statistics.median(rates) / 1e6 for rates in zip(*turns, strict=True))
        report(
            f"{name}: {ours:.3g} / {plain:.3g} M/s", [a / b for a, b in turns], "×", at_least=0.7
        )


def plans(grids):
    for path in grids:
        flags = "--load Pd --value Pd --of damage --threshold 1500"
        for command, most in (("protect --count", 1.5e-5), ("rewire --cut", 5.7e-4)):
            line = f"{command} 24 {flags}".split()
            runs = [btw(*line, "--network", path, "--seed", seed) for seed in "123"]
            print(f"none {runs[0].answer['before']:.2e}", runs[0].answer["baselines"])
            report(f"{command} 24, chance", [run.answer["after"] for run in runs], "", at_most=most)
            report(f"{command} 24, time", [run.seconds for run in runs], "s", at_most=30)


def growth(_):
    """Whole commands, with a table of nodes to join, and ten drops a node."""
    for command in ("simulate", "rewire"):
        per_node = []
        for nodes in (10**4, 10**5, 10**6):
            with tempfile.TemporaryDirectory() as folder:
                table = Path(folder) / "nodes.csv"
                rows = (f"{node},{a},{b}\n" for node, (a, b) in enumerate(made_up_data(nodes).T))
                table.write_text("".join(["node,load,value\n", *rows]))
                flags = (
                    f"--network small-world --nodes {nodes} --load load --value value --of damage"
                )
                own = f"--cascades {10 * nodes}" if command == "simulate" else "--cut 2"
                run = btw(
                    command, *f"{flags} {own} --threshold 2000".split(), "--node-data", str(table)
                )
            print(f"btw {command}, {nodes:>9,}: {run.cpu:5.1f} s of CPU, {run.megabytes:4.0f} MB")
            per_node.append((run.cpu / nodes, run.megabytes / nodes))
        for name, first, last in zip(("CPU time", "Memory"), *per_node[1:], strict=True):
            report(f"{name} a node, 10⁶ against 10⁵", [last / first], "×", at_most=1.5)


if __name__ == "__main__":
    # Growth comes first, since a command's peak memory starts from that of this process.
    parts = {part.__name__: part for part in (growth, speed, plans)}
    for name in [word for word in sys.argv[1:] if word in parts] or parts:
        parts[name]([word for word in sys.argv[1:] if word not in parts])
