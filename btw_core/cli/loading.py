"""Building or reading a command's network, with a check on memory first and word of the wait."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path

from btw_core.networks.network import Network, arcs_of
from btw_core.parameters import NODES

from . import memory, network
from .progress import ProgressLine
from .report import Report

# Rough speeds, which docs/performance.md bears out.
_LINKS_BUILT_A_SECOND, _BYTES_READ_A_SECOND = 2.5e6, 4e6


def network_to_simulate(name: str, flags: Namespace, runs: int = 1) -> Network:
    """The network of that name, unless so many runs on it at once cannot fit in memory."""
    if recipe := network.recipe_of(name, flags.nodes, flags.seed):
        memory.check_runs(recipe.nodes, recipe.links, runs, "--threads")
    with _loading(name, flags.nodes):
        found = network.network_of(name, flags)
    if not recipe:
        memory.check_runs(found.graph.nodes, arcs_of(found).edges, runs, "--threads")
    return found


def with_progress(run: Callable[[Namespace], Report]) -> Callable[[Namespace], Report]:
    """Wrap a command whose whole work is to load the network `flags.file`."""

    @wraps(run)
    def wrapped(flags: Namespace) -> Report:
        with _loading(flags.file, NODES.default):
            return run(flags)

    return wrapped


def _loading(name: str, nodes: object) -> ProgressLine:
    if recipe := network.recipe_of(name, nodes, 1):
        memory.check_building(recipe)
        return ProgressLine(
            f"building {recipe.nodes:,} nodes", recipe.links / _LINKS_BUILT_A_SECOND
        )
    size = 0
    with suppress(OSError, ValueError):  # The reader explains what is wrong with the file.
        size = Path(name).stat().st_size
    return ProgressLine(f"reading {Path(name).name}", size / _BYTES_READ_A_SECOND)
