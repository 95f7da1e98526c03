"""pandapower's JSON. The classes that it names are ignored, and only its tables are read."""

import json
import math
from collections import defaultdict
from typing import Any

from ..collector import Collector, number
from ..grid import Grid
from ..json_values import WRONG_SHAPE, text_of
from ..lines import faults_as

_ENDS = ("from_bus", "to_bus")
# Each table's name in remarks, its columns of buses, and the type of the switches on it.
_BRANCHES = {
    "line": ("lines", _ENDS, "l"),
    "trafo": ("transformers", ("hv_bus", "lv_bus"), "t"),
    "trafo3w": ("three-winding transformers", ("hv_bus", "mv_bus", "lv_bus"), "t3"),
    "impedance": ("impedances", _ENDS, None),
    "tcsc": ("series capacitors", _ENDS, None),
    "dcline": ("DC lines", _ENDS, None),
}
_OF_BUSES = ("vn_kv", "zone", "type")
_OF_BRANCHES = ("max_i_ka", "sn_mva", "length_km", "r_ohm_per_km", "x_ohm_per_km", "parallel")

_Table = dict[str, dict[str, Any]]


def recognises(content: Any) -> bool:
    """The class of a net, or, as older versions wrote it, just its tables."""
    if not isinstance(content, dict):
        return False
    buses = content.get("bus")
    is_bare = isinstance(buses, dict) and buses.get("_class") == "DataFrame"
    return is_bare or content.get("_class") == "pandapowerNet"


def read(content: dict[str, Any], found: Collector) -> None:
    """Add the buses, the branches that are in service, and the closed switches between buses."""
    found.source = "A pandapower network"
    with faults_as("The pandapower file is damaged: a table is incomplete.", *WRONG_SHAPE):
        _read(_opened(content.get("_object", content)), found)


def _read(net: dict[str, Any], found: Collector) -> None:
    grid, places = Grid(found), _table(net, "bus_geodata")
    all_buses, loads = _table(net, "bus"), _loads(net)
    for id_, bus in all_buses.items():
        place = _point(bus.get("geo")) or places.get(id_, {})
        kept = {name: own.get(id_, 0) for name, own in loads.items()} | _picked(bus, _OF_BUSES)
        grid.bus(id_, place | {"label": text_of(bus.get("name"))}, kept, _is_on(bus, "in_service"))
    switches, cut = _table(net, "switch").values(), defaultdict(set)
    for switch in switches:
        if not _is_on(switch, "closed"):
            cut[switch["et"], text_of(switch["element"])].add(text_of(switch["bus"]))
    for name, (kind, columns, switch_type) in _BRANCHES.items():
        for id_, branch in _table(net, name).items():
            buses = (text_of(branch[column]) for column in columns)
            joined = [bus for bus in buses if bus not in cut.get((switch_type, id_), ())]
            rating = _rating(branch, all_buses.get(text_of(branch[columns[0]]), {}))
            kept = {"rating_mva": rating} | _picked(branch, _OF_BRANCHES)
            circuits = number(branch.get("parallel")) or 1
            grid.branch(kind, joined, kept, _is_on(branch, "in_service"), circuits)
    for switch in switches:
        if switch["et"] == "b":
            ends = text_of(switch["bus"]), text_of(switch["element"])
            grid.branch("closed bus switches", ends, {}, _is_on(switch, "closed"))
    found.count("Buses of a DC grid, left out", len(_table(net, "bus_dc")))
    grid.report()


def _loads(net: dict[str, Any]) -> dict[str, dict[str, float]]:
    """The loads in service, scaled and summed for each bus. Old versions give kilowatts."""
    sums: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for load in _table(net, "load").values():
        scaling = number(load.get("scaling"))
        for name in ("p_mw", "q_mvar", "p_kw", "q_kvar"):
            if (power := number(load.get(name))) is not None and _is_on(load, "in_service"):
                sums[name][text_of(load.get("bus"))] += power * (1 if scaling is None else scaling)
    return sums


def _rating(branch: dict[str, Any], bus: dict[str, Any]) -> float | None:
    """One circuit's rating in MVA, so that lines and transformers can be compared."""
    current, voltage = number(branch.get("max_i_ka")), number(bus.get("vn_kv"))
    if current and voltage:
        return math.sqrt(3) * current * voltage * (number(branch.get("df")) or 1)
    return number(branch.get("sn_mva", branch.get("sn_hv_mva")))


def _picked(row: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: row.get(name) for name in names}


def _opened(value: Any) -> Any:
    """Parts of the file are JSON inside a string."""
    return json.loads(value) if isinstance(value, str) else value


def _table(net: dict[str, Any], name: str) -> _Table:
    """Rows by their index."""
    frame = _opened(net[name]["_object"]) if name in net else {}
    if "data" in frame:
        rows = zip(frame["index"], frame["data"], strict=True)
        return {text_of(i): dict(zip(frame["columns"], row, strict=True)) for i, row in rows}
    table: _Table = defaultdict(dict)
    for column, cells in frame.items():
        for id_, cell in cells.items():
            table[id_][column] = cell
    return table


def _is_on(row: dict[str, Any], flag: str) -> bool:
    return row.get(flag) not in (False, "False")


def _point(geo: Any) -> dict[str, Any]:
    """The coordinates of a GeoJSON point."""
    try:
        return dict(zip("xy", _opened(geo)["coordinates"], strict=False))
    except (LookupError, TypeError, ValueError):
        return {}
