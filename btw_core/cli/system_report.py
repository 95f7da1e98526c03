"""What every command that simulates says of damage, regions and changes."""

from typing import Any

from btw_core.changes import Change, outage_caveat, outage_of
from btw_core.networks.network import Network, data_of
from btw_core.parameters import Quantity
from btw_core.simulation.result import SimulationResult

from .report import Rows, chance_cell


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


def outage_json(network: Network, changes: tuple[Change, ...]) -> dict[str, Any]:
    """Nothing, unless there are changes."""
    if not changes:
        return {}
    outage = outage_of(network, changes)
    return {
        "lost_outright": {
            "nodes": list(map(network.name, outage.removed)),
            "value": outage.removed_value,
        },
        "cut_off": {
            "nodes": list(map(network.name, outage.cut_off)),
            "value": outage.cut_off_value,
        },
    }


def system_notes(network: Network, changes: tuple[Change, ...], of: str) -> list[str]:
    """What the changes lose outright, and whether damage is only area."""
    loss = outage_caveat(network, outage_of(network, changes)) if changes else None
    is_area = of == Quantity.DAMAGE and data_of(network).value is None
    return [*filter(None, [loss]), *["Without --value, each node's damage is 1."] * is_area]
