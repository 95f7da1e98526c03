"""`btw protect` and `btw rewire`."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import replace
from typing import Any

from btw_core.advice.plan import PlanChances, gains, plan_caveats, runs_of
from btw_core.advice.planner import PlanSearch
from btw_core.advice.rewiring import LinkSearch
from btw_core.advice.rounds import PlanSoFar
from btw_core.changes import Change, by_name
from btw_core.errors import InputError
from btw_core.jobs import Job, Pace, Task
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.estimate import Estimate
from btw_core.networks.network import Network, data_of
from btw_core.parameters import (
    ADD,
    ANY_THRESHOLD,
    COUNT,
    COUNTED,
    CUT,
    NODES,
    SEED,
    SHED,
    THREADS,
    Parameter,
)
from btw_core.system import System

from . import flags as declare
from . import network
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report, Rows, chance_cell, estimate_cell
from .system_report import region_tables, regions_json, system_report

_LABELS = {"before": "none", "random": "at random", "degree": "hubs", "after": "this plan"}
_DONE_TO = {"node": "protected", "link": "changed"}
_SoFar = PlanSoFar[Any, Any]


def _declare(own: list[Parameter], command: ArgumentParser) -> None:
    command.add_argument("--network", default="regular", metavar="FILE", help=network.WHAT)
    network.add_simulated(command)
    declare.add_pile(command)
    declare.add_aim(command)
    threshold, threads = replace(ANY_THRESHOLD, default=100), replace(THREADS, default=2)
    shared: list[Parameter] = [threshold, COUNTED, NODES, SEED, threads]
    for parameter in [*own, *shared]:
        declare.add(command, parameter)


def _protect(flags: Namespace) -> Report:
    """Choose the nodes whose protection most lowers the chance of a catastrophe."""
    control, feared = declare.control_of(flags), Catastrophe(flags.threshold, of=flags.of)
    found = network_to_simulate(flags.network, flags)
    changes = network.changes_of(found, flags)
    system = System.of(found).changed(changes)
    search = PlanSearch(system, flags.epsilon, flags.count, feared, control, flags.shed, flags.seed)
    so_far, _ = _searched(search, "node", flags.count, flags.threads)
    own = {"protected": so_far.names, "shed": flags.shed}
    return _report(so_far, own, "node", flags.count, found, changes, flags)


def _rewire(flags: Namespace) -> Report:
    """Choose the links to open or add that most lower the chance of a catastrophe."""
    if not (count := flags.add + flags.cut):
        raise InputError("Say how many links to change, with --cut K or --add K.")
    control, feared = declare.control_of(flags), Catastrophe(flags.threshold, of=flags.of)
    found = network_to_simulate(flags.network, flags)
    changes = network.changes_of(found, flags)
    system = System.of(found).changed(changes)
    search = LinkSearch(system, flags.epsilon, flags.add, flags.cut, feared, control, flags.seed)
    so_far, has_ended = _searched(search, "link", count, flags.threads)
    if has_ended and so_far.plan is None:
        raise InputError(search.why_none)
    own = {"changes": [by_name(found, change) for change in so_far.moves]}
    return _report(so_far, own, "link", count, found, changes, flags)


def _searched(search: Task[Any], move: str, count: int, threads: int) -> tuple[_SoFar, bool]:
    """What has been found at the end or at Ctrl+C, and whether it was the end."""
    job = Job(search, Pace(threads))
    with suppress(KeyboardInterrupt), ProgressLine(f"choosing {move}s") as line:
        while not job.advance():
            is_chosen = (found := job.progress.result) and (
                found.measured or len(found.moves) == count
            )
            line.show(job.progress.share, "measuring the plan" if is_chosen else None)
    return job.progress.result or PlanSoFar(), job.progress.is_done


def _report(
    so_far: _SoFar,
    own: dict[str, Any],
    move: str,
    count: int,
    found: Network,
    changes: tuple[Change, ...],
    flags: Namespace,
) -> Report:
    about_system, chosen = system_report(found, changes, flags.of), len(so_far.moves)
    report = (_finished if so_far.plan else _unfinished)(so_far, move, flags)
    settings = {key: getattr(flags, key) for key in ("epsilon", "of", "seed")}
    data = own | settings | report.data | about_system.data
    notes = [*report.notes, *about_system.notes, *network.notes_on(found)]
    if not so_far.plan:
        return Report(data, report.tables, notes).stopped(
            f"{chosen:,} of {count:,} {move}s are chosen, and the whole plan is not measured."
        )
    if chosen < count:
        notes.insert(
            0,
            f"Only {chosen:,} of the {count:,} links can be changed without cutting nodes off or "
            "repeating a link.",
        )
    before, after = runs_of(so_far.plan)
    if data_of(found).value is not None:
        means = [estimate_cell(run.mean("damage")) for run in (before, after)]
        report.tables.append([("mean damage before", means[0]), ("mean damage after", means[1])])
    regions = region_tables({" before": before, " after": after})
    return Report(data, [*report.tables, *regions], notes)


def _finished(so_far: _SoFar, move: str, flags: Namespace) -> Report:
    plan = so_far.plan
    assert plan is not None
    asked, planned = plan.chances, plan.planned_chances
    before, after = (
        {"mean_damage": run.mean("damage").value, "regions": regions_json(run)}
        for run in runs_of(plan)
    )
    data = _as_json(asked) | after | {"without_plan": before, "planned": _as_json(planned)}
    both = [asked] if planned.threshold == asked.threshold else [asked, planned]
    comparison: Rows = [
        (_DONE_TO[move], *(f"P({flags.of} > {chances.threshold})" for chances in both)),
        *((text, *(chance_cell(getattr(c, name)) for c in both)) for name, text in _LABELS.items()),
    ]
    gained = gains(planned)
    steps: Rows = [
        ("order", move, f"then P({flags.of} > {planned.threshold})", f"gain a {move}"),
        *(
            (order, name, chance_cell(planned.by_count[order]), estimate_cell(gained[order]))
            if order in gained
            else (order, name, None, None)
            for order, name in enumerate(so_far.names, 1)
        ),
    ]
    return Report(data, [comparison, steps], plan_caveats(plan, flags.of))


def _unfinished(so_far: _SoFar, move: str, flags: Namespace) -> Report:
    """The moves that have been chosen, and those chances whose runs have ended."""
    measured = so_far.measured
    named = {name: measured[name] for name in _LABELS if name in measured}
    by_count = {count: chance for count, chance in measured.items() if isinstance(count, int)}
    heading = f"P({flags.of} > {flags.threshold})"
    comparison = [(_LABELS[name], chance_cell(chance)) for name, chance in named.items()]
    steps = [
        (order, name, chance_cell(by_count[order]) if order in by_count else None)
        for order, name in enumerate(so_far.names, 1)
    ]
    tables: list[Rows] = [[(_DONE_TO[move], heading), *comparison]] if comparison else []
    tables += [[("order", move, f"then {heading}"), *steps]] if steps else []
    return Report(_chances_json(flags.threshold, named, by_count), tables)


def _as_json(chances: PlanChances) -> dict[str, Any]:
    named = {name: getattr(chances, name) for name in _LABELS}
    return _chances_json(chances.threshold, named, chances.by_count)


def _chances_json(
    threshold: float, named: dict[str, Estimate[float]], by_count: dict[int, Estimate[float]]
) -> dict[str, Any]:
    """A chance that is missing from `named` is null."""

    def figures(part: str) -> dict[str, Any]:
        own = {name: getattr(named.get(name), part, None) for name in ("before", "after")}
        baselines = {name: getattr(named.get(name), part, None) for name in ("degree", "random")}
        counts = {count: getattr(chance, part) for count, chance in by_count.items()}
        return own | {"baselines": baselines, "by_count": counts}

    return {"threshold": threshold, **figures("value"), "errors": figures("error")}


COMMANDS = [
    ("protect", lambda command: _declare([COUNT, SHED], command), _protect),
    ("rewire", lambda command: _declare([CUT, ADD], command), _rewire),
]
