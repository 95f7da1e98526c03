"""`btw simulate`."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from btw_core.control import is_aimed
from btw_core.decision.risk import Catastrophe
from btw_core.networks.network import Network
from btw_core.parameters import DAMAGE, Quantity
from btw_core.simulation.caveats import cutoff_caveat, run_caveats
from btw_core.simulation.estimate import Estimate
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.simulator import SIMULATED_EPSILON, Simulation

from . import flags as declare
from . import network
from .progress import Progress
from .report import Report, Rows, cell, state_table


def run_with_progress(
    flags: Namespace, build: Callable[[], Network], catastrophe: Catastrophe | None = None
) -> SimulationResult:
    """Simulate what the flags ask for, reporting on standard error if it takes a while."""
    # A large graph takes seconds to build, so refuse bad settings first.
    control, drops = declare.control_of(flags), flags.cascades
    SIMULATED_EPSILON.check(flags.epsilon)
    built = build()
    run = Simulation(
        built.graph,
        flags.epsilon,
        control=control,
        seed=flags.seed,
        threads=flags.threads,
        catastrophe=catastrophe,
        protection=network.protection_of(built, flags) if "protect" in flags else None,
    )
    with Progress() as progress:
        while not run.advance(drops):
            stage = "measuring" if run.drops else "burning in"
            progress.show(stage, run.drops / drops or run.burn_in_progress)
    return run.result()


def caveats(result: SimulationResult) -> list[str]:
    """Every reason to doubt a run on a 3-regular graph."""
    cutoff = cutoff_caveat(result.epsilon, result.mu.value, result.nodes)
    return run_caveats(result) + ([cutoff] if cutoff else [])


def _declare(command: ArgumentParser) -> None:
    declare.add_pile(command)
    declare.add_aim(command)
    declare.add_run(command)
    command.add_argument("--network", default="regular", metavar="FILE", help=network.WHAT)
    network.add_reading(command)
    network.add_protection(command)
    declare.add_cost(command)
    declare.add_catastrophe(command)
    declare.add(command, DAMAGE)


def _simulate(flags: Namespace) -> Report:
    """Simulate the pile on a random 3-regular graph, or on any other network."""
    catastrophe = Catastrophe(flags.threshold, flags.horizon, flags.of)
    result = run_with_progress(flags, lambda: network.network_of(flags.network, flags), catastrophe)
    means = {f"mean_{of}": result.mean(of) for of in ("size", "area", "excess", "duration")}
    scalars = {
        "mu": result.mu,
        "at_capacity": result.at_capacity,
        **means,
        "cost": result.cost(flags.cost, flags.of),
    }
    scalars["exceedance"] = result.exceedance
    scalars["horizon_chance"] = result.horizon_chance or Estimate(math.nan, math.nan)
    estimates: dict[str, Estimate[Any] | None] = {**scalars, "psi": result.psi, "phi": result.phi}
    for of in ("size", "area", "excess", "duration"):
        pmf = result.histogram(of).pmf
        estimates[f"{of}_pmf"] = Estimate(pmf.value[:101], pmf.error[:101])
    run = {
        "epsilon": result.epsilon,
        "nodes": result.nodes,
        "cascades": result.drops,
        "seed": result.seed,
        "settled": result.settled,
        "fallback_drops": result.fallback_drops,
        "largest_size": result.largest_size,
        "topplings_per_second": result.topplings_per_second,
    }
    values = {key: estimate and estimate.value for key, estimate in estimates.items()}
    errors = {key: estimate and estimate.error for key, estimate in estimates.items()}

    rows = [*run.items(), *((key, _with_error(e.value, e.error)) for key, e in scalars.items())]
    tables: list[Rows] = [[(key.replace("_", " "), value) for key, value in rows]]
    if result.psi and result.phi:
        psi = list(map(_with_error, result.psi.value, result.psi.error))
        rows_of_phi = zip(result.phi.value, result.phi.error, strict=True)
        tables.append(state_table(psi, [list(map(_with_error, *row)) for row in rows_of_phi]))
    is_papers_case = flags.network == "regular" and not (flags.protect or is_aimed(result.control))
    notes = caveats(result) if is_papers_case else run_caveats(result)
    if result.has_seen_tail() and not result.has_seen_tail(flags.cost, flags.of):
        notes.append("A few cascades drive the cost, so it and its error are unreliable.")
    if flags.of is Quantity.AREA:
        notes.append("The cost and the catastrophes count area, not size.")
    return Report(run | values | {"errors": errors}, tables, notes)


def _with_error(value: float, error: float) -> str:
    return "–" if cell(value) == "–" else f"{value:.5f} ± {error:.5f}"


COMMANDS = [("simulate", _declare, _simulate)]
