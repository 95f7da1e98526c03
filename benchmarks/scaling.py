"""Time follows a network's size: `python -m benchmarks.scaling [FAMILY] [COMMAND …]` (Linux).

Each figure is the CPU time of a whole `btw protect` or `btw risk`, with its defaults, on one
thread. The family is small-world by default. It all takes about ten minutes.
"""

import sys

from benchmarks.commands import btw
from benchmarks.reporting import report

_NODES = 50_000, 500_000


def growth(command, family):
    seconds = []
    for nodes in _NODES:
        run = btw(command, "--network", family, "--nodes", str(nodes), "--threads", "1")
        print(f"btw {command}, {nodes:>7,} nodes: {run.cpu:4.0f} s of CPU, {run.megabytes:4.0f} MB")
        seconds.append(run.cpu)
    name = f"btw {command} on {family}, 500,000 against 50,000"
    report(name, [seconds[1] / seconds[0]], "×", at_most=12)


if __name__ == "__main__":
    family, *commands = sys.argv[1:] or ["small-world"]
    btw("protect", "--nodes", "100", "--count", "1")  # Compiles the kernels, if need be.
    for command in commands or ["protect", "risk"]:
        growth(command, family)
