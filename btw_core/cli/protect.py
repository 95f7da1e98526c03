"""`btw protect`."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import replace
from typing import Any

from btw_core.advice.plan import PlanChances, gains, plan_caveats
from btw_core.advice.planner import PlanSearch, PlanSoFar
from btw_core.jobs import Job, Pace
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.estimate import Estimate
from btw_core.networks.network import Network
from btw_core.parameters import COUNT, COUNTED, NODES, SEED, SHED, THREADS, THRESHOLD
from btw_core.system import System

from . import flags as declare
from . import network
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report, Rows, chance_cell, estimate_cell

_LABELS = {"before": "none", "random": "at random", "degree": "hubs", "after": "this plan"}


def _declare(command: ArgumentParser) -> None:
    command.add_argument("--network", default="regular", metavar="FILE", help=network.WHAT)
    network.add_reading(command)
    declare.add_pile(command)
    declare.add_aim(command)
    for parameter in (
        COUNT,
        replace(THRESHOLD, default=100),
        COUNTED,
        SHED,
        NODES,
        SEED,
        replace(THREADS, default=2),
    ):
        declare.add(command, parameter)


def _protect(flags: Namespace) -> Report:
    """Choose the nodes whose protection most lowers the chance of a catastrophe."""
    control, found = declare.control_of(flags), network_to_simulate(flags.network, flags)
    feared = Catastrophe(flags.threshold, of=flags.of)
    search = PlanSearch(
        System.of(found), flags.epsilon, flags.count, feared, control, flags.shed, flags.seed
    )
    job = Job(search, Pace(flags.threads))
    with suppress(KeyboardInterrupt), ProgressLine("choosing nodes") as line:
        while not job.advance():
            is_chosen = job.progress.result and len(job.progress.result.nodes) == flags.count
            line.show(job.progress.share, "measuring the plan" if is_chosen else None)
    so_far = job.progress.result or PlanSoFar()
    if (plan := so_far.plan) is None:
        return _unfinished(so_far, found, flags)

    names, asked, planned = so_far.names, plan.chances, plan.planned_chances
    data = _settings(names, flags) | _as_json(asked) | {"planned": _as_json(planned)}
    both = [asked] if planned.threshold == asked.threshold else [asked, planned]
    comparison: Rows = [
        ("protected", *(f"P({flags.of} > {chances.threshold})" for chances in both)),
        *((text, *(chance_cell(getattr(c, name)) for c in both)) for name, text in _LABELS.items()),
    ]
    gained = gains(planned)
    steps: Rows = [
        ("order", "node", f"then P({flags.of} > {planned.threshold})", "gain a node"),
        *(
            (order, name, chance_cell(planned.by_count[order]), estimate_cell(gained[order]))
            if order in gained
            else (order, name, None, None)
            for order, name in enumerate(names, 1)
        ),
    ]
    return Report(
        data, [comparison, steps], [*plan_caveats(plan, flags.of), *network.notes_on(found)]
    )


def _unfinished(so_far: PlanSoFar, found: Network, flags: Namespace) -> Report:
    """The nodes that have been chosen, and those chances whose runs have ended."""
    names, measured = so_far.names, so_far.measured
    named = {name: measured[name] for name in _LABELS if name in measured}
    by_count = {count: chance for count, chance in measured.items() if isinstance(count, int)}
    data = _settings(names, flags) | _chances_json(flags.threshold, named, by_count)
    heading = f"P({flags.of} > {flags.threshold})"
    comparison = [(_LABELS[name], chance_cell(chance)) for name, chance in named.items()]
    steps = [
        (order, name, chance_cell(by_count[order]) if order in by_count else None)
        for order, name in enumerate(names, 1)
    ]
    tables: list[Rows] = [[("protected", heading), *comparison]] if comparison else []
    tables += [[("order", "node", f"then {heading}"), *steps]] if steps else []
    return Report(data, tables, network.notes_on(found)).stopped(
        f"{len(names):,} of {flags.count:,} nodes are chosen, and the whole plan is not measured."
    )


def _settings(names: tuple[str, ...], flags: Namespace) -> dict[str, Any]:
    settings = {key: getattr(flags, key) for key in ("epsilon", "of", "shed", "seed")}
    return {"protected": names} | settings


def _as_json(chances: PlanChances) -> dict[str, Any]:
    named = {name: getattr(chances, name) for name in _LABELS}
    return _chances_json(chances.threshold, named, chances.by_count)


def _chances_json(
    threshold: int, named: dict[str, Estimate[float]], by_count: dict[int, Estimate[float]]
) -> dict[str, Any]:
    """A chance that is missing from `named` is null."""

    def figures(part: str) -> dict[str, Any]:
        own = {name: getattr(named.get(name), part, None) for name in ("before", "after")}
        baselines = {name: getattr(named.get(name), part, None) for name in ("degree", "random")}
        counts = {count: getattr(chance, part) for count, chance in by_count.items()}
        return own | {"baselines": baselines, "by_count": counts}

    return {"threshold": threshold, **figures("value"), "errors": figures("error")}


COMMANDS = [("protect", _declare, _protect)]
