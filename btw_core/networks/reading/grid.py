"""What the readers of power grids share: buses and branches, some of them out of service."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

from btw_core.errors import InputError

from .collector import Collector

_Record = Mapping[str, object]


class Grid:
    """Adds what is in service to a `Collector`, and counts the rest. Buses come first."""

    def __init__(self, found: Collector) -> None:
        self._found = found
        self._is_live: dict[str, bool] = {}
        self._kinds: Counter[str] = Counter()
        self._out_of_service = 0
        found.undirected = "a grid's branches carry power both ways"

    def bus(self, id_: str, attributes: _Record, columns: _Record, in_service: bool) -> None:
        """Add a bus, with any label and coordinates, and its other columns."""
        self._is_live[id_] = in_service
        if in_service:
            self._found.node(id_, attributes)
            self._found.describe_node(id_, columns)

    def branch(
        self,
        kind: str,
        buses: Sequence[str],
        columns: _Record,
        in_service: bool,
        circuits: float = 1,
    ) -> None:
        """Link each pair of its buses. `kind` is a plural, such as "lines"."""
        if self._is_live and (unknown := [bus for bus in buses if bus not in self._is_live]):
            raise InputError(
                f"One of the {kind} ends at bus {unknown[0][:30]}, which is not listed."
            )
        live = [bus for bus in buses if self._is_live.get(bus, True)]
        if not in_service or len(live) < 2:
            self._out_of_service += 1
            return
        self._kinds[kind] += 1
        for pair in combinations(live, 2):
            self._found.link(*pair)
            self._found.describe_link(columns)
            self._found.circuits.append(circuits)

    def report(self) -> None:
        """Remark on what became links, and on what was left out."""
        kinds = ", ".join(f"{kind} {count:,}" for kind, count in self._kinds.items())
        self._found.remarks.append(f"Nodes are buses, and links are: {kinds}.")
        self._found.count("Branches out of service or switched off, left out", self._out_of_service)
        self._found.count("Buses out of service, left out", [*self._is_live.values()].count(False))
