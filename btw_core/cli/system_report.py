"""What every command that simulates says of damage, regions and changes."""

from typing import Any

from btw_core.changes import Change, outage_caveat, outage_of
from btw_core.networks.network import Network, data_of
from btw_core.parameters import Quantity
from btw_core.simulation.result import SimulationResult

from .report import Report, Rows, chance_cell


def regions_json(result: SimulationResult, part: str = "value") -> dict[str, Any]:
    """The `value` or the `error` of each region's two chances."""
    return {
        label: {name: getattr(chance, part) for name, chance in risk._asdict().items()}
        for label, risk in result.regions.items()
    }


def region_tables(results: dict[str, SimulationResult]) -> list[Rows]:
    """A table with two columns for each result, if there are regions. The keys head them."""
    risks = [result.regions for result in results.values()]
    headings = (f"{name}{when}" for when in results for name in ("exceedance", "of which imported"))
    names = row_names(
        {label: any(own[label].exceedance.value for own in risks) for label in risks[0]}
    )
    rows = [
        (name, *(chance_cell(chance) for own in risks for chance in own[label]))
        for label, name in names.items()
    ]
    return [[("region", *headings), *rows]] if rows else []


def row_names(had_catastrophe: dict[str, bool]) -> dict[str, str]:
    """The regions to list, by label. Those without any have the same bound, and share one row."""
    names = {label: label for label, had in had_catastrophe.items() if had}
    if spared := [label for label in had_catastrophe if label not in names]:
        others = f"each of {len(spared):,} {'others' if names else 'regions'}"
        names[spared[0]] = spared[0] if len(spared) == 1 else others
    return names


def system_report(network: Network, changes: tuple[Change, ...], of: str) -> Report:
    """The keys and notes on what any changes lose outright, and on whether damage is only area."""
    is_area = of == Quantity.DAMAGE and data_of(network).value is None
    notes = ["Without --value, each node's damage is 1."] * is_area
    if not changes:
        return Report({}, [], notes)
    outage = outage_of(network, changes)
    losses = {
        "lost_outright": (outage.removed, outage.removed_value),
        "cut_off": (outage.cut_off, outage.cut_off_value),
    }
    data = {
        key: {"nodes": list(map(network.name, nodes)), "value": value}
        for key, (nodes, value) in losses.items()
    }
    return Report(data, [], [*filter(None, [outage_caveat(network, outage)]), *notes])
