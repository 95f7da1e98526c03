"""`btw simulate`."""

import math
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from btw_core.control import Control, is_aimed
from btw_core.jobs import Job, Pace, Stage
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.estimate import Estimate
from btw_core.networks.network import Network, data_of
from btw_core.parameters import COUNTED, EPSILON, Quantity
from btw_core.simulation.caveats import run_caveats, shed_caveat
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import SIMULATED_EPSILON, checked_epsilon
from btw_core.system import Intervention, System
from btw_core.theory.finite_size import cutoff_caveat

from . import controllers, network
from . import flags as declare
from .comparison import comparison_report
from .event_file import event_writer
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report, Rows, cell, chance_cell, state_table
from .system_report import region_tables, regions_json, system_report

_MEASURES = "size", "area", "excess", "duration"


def checked_control(flags: Namespace) -> Control:
    """The control. Call it first, since a large graph takes seconds to build."""
    SIMULATED_EPSILON.check(flags.epsilon)
    return declare.control_of(flags)


def run_with_progress(
    flags: Namespace, found: Network, intervention: Intervention, catastrophe: Catastrophe
) -> SimulationResult:
    """Simulate what the flags ask for. After Ctrl+C the result has fewer drops, if it has any."""
    return _finished(_run_of(flags, found, intervention, catastrophe), flags.threads)


def _run_of(flags: Namespace, found: Network, own: Intervention, feared: Catastrophe) -> Run:
    return Run(System.of(found), flags.epsilon, own, flags.seed, feared, flags.cascades)


def _finished(run: Run, threads: int) -> SimulationResult:
    job = Job(run, Pace(threads))
    with ProgressLine("preparing the simulation") as line:
        try:
            return job.finish(
                lambda step: line.show(
                    step.share, "burning in" if step.stage is Stage.BURNING else "measuring"
                )
            )
        except KeyboardInterrupt:
            if job.progress.so_far and (result := job.progress.so_far()):
                return result
            raise


def caveats(result: SimulationResult) -> list[str]:
    """Every reason to doubt a run on a 3-regular graph."""
    cutoff = cutoff_caveat(result.epsilon, result.mu.value, result.nodes)
    return run_caveats(result) + ([cutoff] if cutoff else [])


def _declare(command: ArgumentParser) -> None:
    declare.add_pile(command, EPSILON.within(0, EPSILON.high))
    declare.add_aim(command)
    command.add_argument("--controller", metavar="RULE", help=controllers.HELP)
    help_text = "Write a CSV row for each measured drop: drop,node,size,area,damage."
    command.add_argument("--events", type=Path, metavar="FILE", help=help_text)
    declare.add_run(command)
    command.add_argument("--network", default="regular", metavar="FILE", help=network.WHAT)
    network.add_simulated(command)
    network.add_protection(command)
    declare.add_cost(command)
    declare.add_catastrophe(command)
    declare.add(command, COUNTED)


def _simulate(flags: Namespace) -> Report:
    """Simulate the pile on a random 3-regular graph, or on any other network."""
    catastrophe = Catastrophe(flags.threshold, flags.horizon, flags.of)
    checked_epsilon(flags.epsilon)
    control = declare.control_of(flags)
    if flags.controller is not None:
        control = replace(control, rule=controllers.rule_of(flags.controller))
    found = network_to_simulate(flags.network, flags)
    protection, changes = network.protection_of(found, flags), network.changes_of(found, flags)
    task = _run_of(flags, found, Intervention(control, protection, changes), catastrophe)
    with event_writer(flags.events, found) if flags.events else nullcontext() as write:
        result = _finished(replace(task, on_events=write), flags.threads)
    means = {f"mean_{of}": result.mean(of) for of in (*_MEASURES, "damage")}
    scalars = {
        "mu": result.mu,
        "at_capacity": result.at_capacity,
        **means,
        "cost": result.cost(flags.cost, flags.of),
    }
    scalars["exceedance"] = result.exceedance
    scalars["horizon_chance"] = result.horizon_chance or Estimate(math.nan, math.nan)
    estimates: dict[str, Estimate[Any] | None] = {**scalars, "psi": result.psi, "phi": result.phi}
    for of in _MEASURES:
        pmf = result.histogram(of).pmf
        estimates[f"{of}_pmf"] = Estimate(pmf.value[:101], pmf.error[:101])
    run = {
        "epsilon": result.epsilon,
        "nodes": result.nodes,
        "cascades": result.drops,
        "seed": result.seed,
        "aim": control.aim,
        "inspect": control.inspect,
        "controller": control.rule and str(control.rule),
        "protected_nodes": len(protection.nodes),
        "threshold": catastrophe.threshold,
        "horizon": catastrophe.horizon,
        "settled": result.settled,
        "fallback_drops": result.fallback_drops,
        "largest_size": result.largest_size,
        "topplings_per_second": result.topplings_per_second,
    }
    values = {key: estimate and estimate.value for key, estimate in estimates.items()}
    errors = {key: estimate and estimate.error for key, estimate in estimates.items()}
    values["regions"], errors["regions"] = regions_json(result), regions_json(result, "error")
    damage = result.histogram("damage")
    values["damage_tail"] = {
        "above": damage.step * (damage.edges[2:-1] - 1),
        "chance": damage.tail.value[2:],
    }
    about_system = system_report(found, changes, flags.of)
    values |= about_system.data

    shown = {key: _with_error(e.value, e.error) for key, e in scalars.items()}
    if data_of(found).value is None:
        del shown["mean_damage"]  # It is the mean area.
    shown["exceedance"] = chance_cell(result.exceedance)
    shown |= {"horizon_chance": chance_cell(result.horizon_chance)} if result.horizon_chance else {}
    rows = [row for row in (run | shown).items() if row != ("controller", None)]
    tables: list[Rows] = [[(key.replace("_", " "), value) for key, value in rows]]
    if result.psi and result.phi:
        psi = list(map(_with_error, result.psi.value, result.psi.error))
        rows_of_phi = zip(result.phi.value, result.phi.error, strict=True)
        tables.append(state_table(psi, [list(map(_with_error, *row)) for row in rows_of_phi]))
    tables += region_tables({"": result})
    is_plain = not (flags.protect or changes or data_of(found) or is_aimed(control) or control.rule)
    is_papers_case = flags.network == "regular" and is_plain
    notes = caveats(result) if is_papers_case else run_caveats(result)
    if result.has_seen_tail() and not result.has_seen_tail(flags.cost, flags.of):
        notes.append("A few cascades drive the cost, so it and its error are unreliable.")
    notes += filter(None, [shed_caveat(protection, flags.epsilon)])
    if flags.of is not Quantity.SIZE:
        notes.append(f"The cost and the catastrophes count {flags.of}, not size.")
    notes += about_system.notes
    report = Report(run | values | {"errors": errors}, tables, [*notes, *network.notes_on(found)])
    if result.drops < flags.cascades:
        return report.stopped(
            f"These figures are from {result.drops:,} of {flags.cascades:,} drops."
        )
    if control.rule:
        compare = partial(comparison_report, task, result, flags.cost, flags.threads)
        return replace(report, sequel=compare)
    return report


def _with_error(value: float, error: float) -> str:
    return "–" if cell(value) == "–" else f"{value:.5f} ± {error:.5f}"


COMMANDS = [("simulate", _declare, _simulate)]
