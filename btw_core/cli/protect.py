"""`btw protect`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from btw_core.decision.plan import PlanChances, gains, plan_caveats
from btw_core.decision.planner import ProtectionPlanner
from btw_core.decision.risk import Catastrophe
from btw_core.parameters import COUNT, DAMAGE, NODES, SEED, SHED, THREADS, THRESHOLD

from . import flags as declare
from . import network
from .progress import Progress
from .report import Report, Rows, chance_cell, estimate_cell


def _declare(command: ArgumentParser) -> None:
    command.add_argument("--network", default="regular", metavar="FILE", help=network.WHAT)
    network.add_reading(command)
    declare.add_pile(command)
    declare.add_aim(command)
    for parameter in (
        COUNT,
        replace(THRESHOLD, default=100),
        DAMAGE,
        SHED,
        NODES,
        SEED,
        replace(THREADS, default=2),
    ):
        declare.add(command, parameter)


def _protect(flags: Namespace) -> Report:
    """Choose the nodes whose protection most lowers the chance of a catastrophe."""
    control, found = declare.control_of(flags), network.network_of(flags.network, flags)
    planner = ProtectionPlanner(
        found.graph,
        flags.epsilon,
        flags.count,
        Catastrophe(flags.threshold, of=flags.of),
        control=control,
        shed=flags.shed,
        seed=flags.seed,
        threads=flags.threads,
    )
    with Progress() as progress:
        while (plan := planner.advance()) is None:
            is_choosing = len(planner.chosen) < flags.count
            progress.show("choosing" if is_choosing else "measuring", planner.progress)

    names, asked, planned = list(map(found.name, plan.nodes)), plan.chances, plan.planned_chances
    data = {"protected": names, "epsilon": flags.epsilon, "of": flags.of, "shed": flags.shed}
    data |= {"seed": flags.seed, **_as_json(asked), "planned": _as_json(planned)}
    both = [asked] if planned.threshold == asked.threshold else [asked, planned]
    labels = {"before": "none", "random": "at random", "degree": "hubs", "after": "this plan"}
    comparison: Rows = [
        ("protected", *(f"P({flags.of} > {chances.threshold})" for chances in both)),
        *((text, *(chance_cell(getattr(c, name)) for c in both)) for name, text in labels.items()),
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


def _as_json(chances: PlanChances) -> dict[str, Any]:
    def figures(part: str) -> dict[str, Any]:
        own = {name: getattr(getattr(chances, name), part) for name in ("before", "after")}
        baselines = {name: getattr(getattr(chances, name), part) for name in ("degree", "random")}
        by_count = {count: getattr(chance, part) for count, chance in chances.by_count.items()}
        return own | {"baselines": baselines, "by_count": by_count}

    return {"threshold": chances.threshold, **figures("value"), "errors": figures("error")}


COMMANDS = [("protect", _declare, _protect)]
