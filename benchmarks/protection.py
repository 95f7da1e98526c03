"""Time and memory of planning: `python -m benchmarks.protection [POWER_GRID_FILE]` (Linux).

Each plan is the whole `btw protect` command, in a process of its own. The file is Watts and
Strogatz's western US power grid of 4,941 nodes, which is not shipped.
"""

import sys

from benchmarks.commands import btw
from benchmarks.reporting import report


def plan(*flags):
    return btw("protect", "--threshold", "100", *flags)


def power_grid(path):
    runs = [plan("--network", path, "--count", "50", "--seed", seed) for seed in "123"]
    for answer, *_ in runs:
        print(
            f"none {answer['before']:.2e}",
            *(f"{k} {v:.2e}" for k, v in answer["baselines"].items()),
        )
    report(
        "Chance with 50 protected, in 10⁻⁴",
        [1e4 * run[0]["after"] for run in runs],
        "",
        at_most=1.7,
    )
    report("Planned in", [run[1] for run in runs], "s", at_most=20)


def growth():
    per_node = []
    for nodes in (25_000, 50_000, 100_000):
        _, seconds, cpu, megabytes = plan(
            "--network", f"small-world:nodes={nodes}", "--count", "50"
        )
        print(
            f"{nodes:>8,} nodes: {seconds:5.1f} s, {cpu:5.1f} s of CPU, {megabytes:4.0f} MB",
            flush=True,
        )
        per_node.append((cpu / nodes, megabytes / nodes))
    for name, first, last in zip(("CPU time", "Memory"), per_node[0], per_node[-1], strict=True):
        report(f"{name} a node, 100,000 against 25,000", [last / first], "×", at_most=1.5)


if __name__ == "__main__":
    plan("--nodes", "100", "--count", "1")  # Compiles the kernels, if need be.
    for file in sys.argv[1:]:
        power_grid(file)
    growth()
