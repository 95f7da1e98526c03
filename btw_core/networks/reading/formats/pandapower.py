"""pandapower's JSON. The classes that it names are ignored, and only its tables are read."""

import json
from collections import defaultdict
from typing import Any

from ..collector import Collector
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
    for id_, bus in _table(net, "bus").items():
        place = _point(bus.get("geo")) or places.get(id_, {})
        grid.bus(id_, place | {"label": text_of(bus.get("name"))}, _is_on(bus, "in_service"))
    switches, cut = _table(net, "switch").values(), defaultdict(set)
    for switch in switches:
        if not _is_on(switch, "closed"):
            cut[switch["et"], text_of(switch["element"])].add(text_of(switch["bus"]))
    for name, (kind, columns, switch_type) in _BRANCHES.items():
        for id_, branch in _table(net, name).items():
            buses = (text_of(branch[column]) for column in columns)
            joined = [bus for bus in buses if bus not in cut.get((switch_type, id_), ())]
            grid.branch(kind, joined, _is_on(branch, "in_service"))
    for switch in switches:
        if switch["et"] == "b":
            ends = text_of(switch["bus"]), text_of(switch["element"])
            grid.branch("closed bus switches", ends, _is_on(switch, "closed"))
    found.count("Buses of a DC grid, left out", len(_table(net, "bus_dc")))
    grid.report()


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
