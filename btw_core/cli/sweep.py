"""`btw sweep`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from btw_core.control import AIM, Aim
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network, arcs_of
from btw_core.parameters import COUNTED, DROPS, FORCE, INSPECT, MU, NODES, SEED, Whole
from btw_core.simulation.simulator import SIMULATED_EPSILON
from btw_core.sweeps import runners
from btw_core.sweeps.folder import Folder
from btw_core.sweeps.grid import Cell, Grid
from btw_core.system import Intervention

from . import controllers, memory, network
from . import flags as declare
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report
from .system_report import system_report

_REPLICAS = Whole("replicas", "The replicas", "", "Independent runs of each setting.", 1, 1, 1e6)
_WORKERS = Whole(
    "workers", "The workers", "", "Cells to run at once.", os.cpu_count() or 1, 1, 4096
)


def _listed(parse: Callable[[str], object]) -> Callable[[str], object]:
    return declare.reader(lambda text: list(dict.fromkeys(map(parse, text.split(",")))))


def _mu(text: str) -> float | None:
    return None if text.strip() == "none" else MU.parse(text)


def _declare(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--epsilon",
        type=_listed(SIMULATED_EPSILON.parse),
        default="0.05",
        help="A list: 0.01,0.05.",
    )
    add("--mu", type=_listed(_mu), help="A list, in which none is no control.")
    add("--force", type=_listed(FORCE.parse), default=[], help="A list of further controls.")
    add("--aim", type=_listed(AIM.parse), help=f"A list of {', '.join(AIM.options)}.")
    add(
        "--inspect",
        type=_listed(INSPECT.parse),
        default=[],
        metavar="K",
        help="A list, for each aim.",
    )
    add(
        "--controller",
        action="append",
        metavar="RULE",
        help=f"{controllers.HELP} Repeat it for more.",
    )
    add("--network", action="append", metavar="FILE", help=f"{network.WHAT} Repeat it for more.")
    add("--out", type=Path, required=True, metavar="DIR", help="The folder to fill or resume.")
    add("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
    for parameter in (_REPLICAS, NODES, DROPS, SEED, COUNTED, _WORKERS):
        declare.add(command, parameter)
    declare.add_cost(command)
    network.add_simulated(command)
    network.add_protection(command)


def _sweep(flags: Namespace) -> Report:
    """Simulate a grid of settings into a tidy CSV, resuming where it left off."""
    if flags.inspect and not flags.aim:
        raise InputError("--inspect needs an aim, such as --aim cluster.")
    rules = list(dict.fromkeys(map(controllers.rule_of, flags.controller or ())))
    if rules and flags.aim and not (flags.mu or flags.force):
        raise InputError("A rule cannot be aimed, so --aim needs --mu or --force.")
    networks: dict[str, Recipe | Network] = {}
    interventions: dict[str, Intervention] = {}
    notes: list[str] = []
    for name in flags.network or ["regular"]:
        recipe = network.recipe_of(name, flags.nodes, flags.seed)
        if recipe and not (
            flags.protect or flags.shed or flags.changes or network.has_data_flags(flags)
        ):
            networks[name] = recipe
            continue
        # Nodes' names belong to one graph, so then a family's cells all share theirs too.
        built = network_to_simulate(name, flags)
        protection, changes = network.protection_of(built, flags), network.changes_of(built, flags)
        own = [*network.notes_on(built), *system_report(built, changes, flags.of).notes]
        notes += (f"{name}: {note}" for note in own)
        networks[name], interventions[name] = (
            built,
            Intervention(protection=protection, changes=changes),
        )
    grid = Grid(
        networks,
        flags.epsilon,
        flags.mu or ([] if flags.force or rules else [None]),
        flags.replicas,
        flags.seed,
        flags.cascades,
        flags.cost,
        flags.force,
        flags.aim or [Aim.RANDOM],
        flags.inspect,
        flags.of,
        interventions,
        rules,
    )
    try:
        summary = _fill(grid, flags)
    except OSError as error:
        raise InputError(f"Cannot use {flags.out}: {error.strerror or error}.") from error
    rows = [(key.replace("_", " "), value) for key, value in summary.items()]
    report = Report(summary, [rows], notes)
    if summary["results"]:
        return report
    return report.stopped(f"Finished cells are kept in {flags.out}; the same command resumes.")


def _fill(grid: Grid, flags: Namespace) -> dict[str, object]:
    """After Ctrl+C, the summary has no `results` and counts the cells that are `done`."""
    with ProgressLine("looking for finished cells"):
        cells, folder = grid.cells(), Folder(flags.out, grid.settings())
        missing = {index: cell for index, cell in enumerate(cells) if not folder.load(index, cell)}
    done = already_done = len(cells) - len(missing)
    summary: dict[str, object] = {"cells": len(cells), "already_done": already_done}
    try:
        with ProgressLine(f"simulating {len(missing):,} cells") as progress:
            with closing(_running(grid, missing, flags, progress)) as finished:
                for index, row in finished:
                    assert row is not None
                    folder.save(index, row)
                    done += 1
                    label = f"{done:,} of {len(cells):,} cells"
                    progress.show((done - already_done) / len(missing), label)
            return summary | {"results": str(folder.finish(cells))}
    except KeyboardInterrupt:
        return summary | {"done": done, "results": None}


def _running(
    grid: Grid, cells: dict[int, Cell], flags: Namespace, progress: ProgressLine
) -> runners.Finished:
    built = {name: own for name, own in grid.networks.items() if isinstance(own, Network)}
    if flags.scheduler and cells:
        return runners.on_cluster(cells, built, flags.scheduler, partial(print, file=sys.stderr))
    for name, count in Counter(cell.network for cell in cells.values()).items():
        if isinstance(source := grid.networks[name], Recipe):
            memory.check_building(source)
            nodes, links = source.nodes, source.links
        else:
            nodes, links = source.graph.nodes, arcs_of(source).edges
        memory.check_runs(nodes, links, min(count, flags.workers), "--workers")
    return runners.locally(
        cells, built, flags.workers, lambda done: progress.show(done / len(cells))
    )


COMMANDS = [("sweep", _declare, _sweep)]
