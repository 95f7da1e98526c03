"""The simulator beside the paper's pseudocode in C++: `python -m benchmarks.simulator [N …]`.

It needs g++ and Linux. Both run on the same graph from the stationary state, on one thread each.
They take short turns on one core, since a shared machine's cores speed up and slow down separately.
With `release`, it takes turns with the last release instead.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import release
from benchmarks.reporting import report
from btw_core import Control, Simulation, generate_network, random_regular_graph

_TURNS, _SECONDS = 15, 0.12
_PAPERS_CASES = [(epsilon, Control(mu)) for epsilon in (0.05, 0.001) for mu in (None, 0.2)]
_AIMED_CASES = [
    (0.05, Control(mu, aim=aim, inspect=inspect))
    for mu, aim, inspect in [
        (0.3, "neighbours", 4),
        (0.15, "cluster", 4),
        (0.16, "cluster", 16),
        (0.14, "centre", 64),
    ]
]
_ENDLESS = 10**15


def burnt_in(graph, epsilon, control=None):
    simulation = Simulation(graph, epsilon, control=control, threads=2)  # To burn in sooner.
    while not simulation.advance(100):
        pass
    simulation.threads = 1
    return simulation


def rate(simulation):
    """Topplings a second, with every statistic gathered."""
    before, start = simulation._topplings(), time.perf_counter()
    while time.perf_counter() - start < _SECONDS:
        simulation.advance(_ENDLESS)
    seconds = time.perf_counter() - start
    return (simulation._topplings() - before) / seconds


def turn(simulation, command, number):
    """Our rate and the baseline's, one after the other on the same core."""
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {cores[number % len(cores)]})
    rates = rate(simulation), float(subprocess.check_output(command).split()[0])
    os.sched_setaffinity(0, cores)
    return rates


def compare(name, graph, target, folder, cases=_PAPERS_CASES):
    for epsilon, control in cases:
        simulation = burnt_in(graph, epsilon, control)
        pile = [[graph.nodes], graph.offsets, graph.neighbours, simulation.sand]
        np.concatenate(pile, dtype=np.int32).tofile(folder / "pile")
        arguments = epsilon, control.mu or -1, _SECONDS, control.aim, control.inspect or 1
        command = [folder / "baseline", folder / "pile", *map(str, arguments)]
        turns = [turn(simulation, command, number) for number in range(_TURNS)]
        ours, theirs = (statistics.median(rates) / 1e6 for rates in zip(*turns, strict=True))
        case = f"{control.aim} {control.inspect}" if control.inspect else f"ε = {epsilon}"
        label = f"{name}, {case}, μ = {control.mu}: {ours:.3g} / {theirs:.3g} M/s"
        report(label, [a / b for a, b in turns], "×", at_least=target)
        del simulation


_TAKING_TURNS = """
import sys
from benchmarks.simulator import Control, burnt_in, generate_network, rate
for line in sys.stdin:
    if line.strip():
        family, nodes, epsilon, mu = line.split()
        graph = generate_network(family, int(nodes)).graph
        simulation = burnt_in(graph, float(epsilon), Control(float(mu) or None))
    print(rate(simulation), flush=True)
"""


def against_release():
    """Each version answers a line with its rate: a case to start, or a blank for another turn."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command, core = [sys.executable, "-c", _TAKING_TURNS], min(os.sched_getaffinity(0))
    versions = [
        subprocess.Popen(command, cwd=release.folder_of(v), **pipes) for v in release.VERSIONS
    ]

    def ask(version, line=""):
        os.sched_setaffinity(version.pid, {core})
        print(line, file=version.stdin, flush=True)
        return float(version.stdout.readline())

    for family in ("regular", "scale-free"):
        for case in ("10000 0.05 0", "100000 0.05 0.2", "100000 0.001 0"):
            turns = [
                [ask(v, line) for v in versions] for line in [f"{family} {case}", *[""] * _TURNS]
            ]
            ratios = [now / before for before, now in turns[1:]]
            report(f"{family}, N, ε and μ = {case}", ratios, "×", at_least=1 - release.LEEWAY)
    for version in versions:
        version.communicate()


def second_thread():
    """Whole stretches of a run, so that any wait for the slower thread counts."""
    simulation = burnt_in(random_regular_graph(10**5), 0.05)

    def seconds(threads):
        simulation.threads, start = threads, time.perf_counter()
        target = simulation.drops + 10**7
        while not simulation.advance(target):
            pass
        return time.perf_counter() - start

    gains = [seconds(1) / seconds(2) for _ in range(3 * _TURNS)]
    report("A second thread, N = 10⁵", gains, "×", at_least=1.8)


def largest():
    """The whole command, in a process of its own."""
    start = time.perf_counter()
    random_regular_graph(10**7)
    report("Building N = 10⁷", [time.perf_counter() - start], "s", at_most=5)
    command = [sys.executable, "-m", "btw_core", "simulate", "--nodes", "1e7", "--threads", "2"]
    subprocess.run(command, check=True, capture_output=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9
    report("Memory of a run at N = 10⁷", [peak], "GB", at_most=1)


if __name__ == "__main__":
    wanted = sys.argv[1:] or [
        "largest",
        "1e4",
        "1e5",
        "1e6",
        "1e7",
        "irregular",
        "aimed",
        "threads",
    ]
    others = {"threads": second_thread, "largest": largest, "release": against_release}
    with tempfile.TemporaryDirectory() as name:
        folder, source = Path(name), Path(__file__).with_name("baseline.cpp")
        subprocess.run(
            ["g++", "-O3", "-march=native", "-o", folder / "baseline", source], check=True
        )
        for part in wanted:
            if part == "irregular":
                for family in ("scale-free", "erdos-renyi"):
                    compare(family, generate_network(family, 10**5).graph, 2, folder)
            elif part == "aimed":
                for family, nodes in [
                    ("regular", 20_000),
                    ("regular", 10**5),
                    ("erdos-renyi", 20_000),
                ]:
                    graph = generate_network(family, nodes).graph
                    compare(f"{family} {nodes:,}", graph, 1, folder, _AIMED_CASES)
            elif part in others:
                others[part]()
            else:
                nodes = int(float(part))
                compare(
                    f"N = {part}", random_regular_graph(nodes), 3 if nodes <= 10**5 else 4, folder
                )
