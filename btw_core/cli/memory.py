"""Refusing work that cannot fit in memory, before any of it is done.

The sizes are measured, and rounded down so that nothing that would fit is refused.
"""

import math
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from btw_core.errors import InputError
from btw_core.networks.families import Recipe

# A container's limit, under cgroups of version 2 and 1.
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def check_building(recipe: Recipe) -> None:
    """Refuse a network that cannot be built."""
    needed = recipe.links * (17 if recipe.family == "regular" else 125)
    _check(f"Building {recipe.nodes:,} nodes", needed, needed, "Use fewer nodes")


def check_runs(nodes: int, links: float, runs: int, fewer_runs: str = "") -> None:
    """Refuse so many simulations at once if they cannot fit. `fewer_runs` names their flag."""
    is_cubic = 2 * links == 3 * nodes  # Such a graph has the shortest records.
    used = 45 * nodes if is_cubic else max(128 * nodes, 80 * nodes + 16 * links)
    reserved = used + (230 * nodes if is_cubic else 280 * nodes + 128 * links)
    graph = 4 * nodes + 8 * links
    work, remedy = f"Simulating {nodes:,} nodes", "Use a smaller network"
    if runs > 1:
        work, remedy = f"{work} in {runs} runs at once", f"Lower {fewer_runs}, or {remedy.lower()}"
    _check(work, graph + runs * used, graph + runs * reserved, remedy)


def _check(work: str, used: float, reserved: float, remedy: str) -> None:
    for needed, free in ((used, _free_memory()), (reserved, _free_address_space())):
        if needed > free:
            raise InputError(
                f"{work} needs about {needed / 1e9:,.1f} GB of memory, and only "
                f"{free / 1e9:,.1f} GB is free. {remedy}."
            )


def _free_memory() -> float:
    memory = psutil.virtual_memory()
    # macOS makes room on demand, by compressing memory and adding swap.
    free = memory.total if sys.platform == "darwin" else memory.available
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # There is no such file, or it says "max".
            free = min(free, int(Path(path).read_text()))
    return float(free)


def _free_address_space() -> float:
    """What is left under `ulimit -v`, which counts memory that is reserved and never used."""
    if not hasattr(psutil, "RLIMIT_AS"):
        return math.inf
    process = psutil.Process()
    limit, _ = process.rlimit(psutil.RLIMIT_AS)
    return math.inf if limit == psutil.RLIM_INFINITY else max(0, limit - process.memory_info().vms)
