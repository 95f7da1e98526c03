"""Adding a link, cutting one and taking a node out, and what that loses outright."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import scipy

from ._arrays import Counts, Floats
from .errors import InputError
from .networks.data import neighbours_of, sources_of
from .networks.graph import Graph
from .networks.network import Network, arcs_of, data_of, listed, with_data
from .parameters import Choice, Whole, quoted


class ChangeKind(StrEnum):
    """What a change does."""

    ADD = "add"
    CUT = "cut"
    REMOVE = "remove"


CHANGE_KIND = Choice("action", "", "", ChangeKind.ADD, {kind: kind for kind in ChangeKind})
_VERBS: dict[str, str] = {
    ChangeKind.ADD: "add",
    ChangeKind.CUT: "open",
    ChangeKind.REMOVE: "take out",
}
_NODE = Whole("node", "A changed node's number", "", "", 0, 0, 2**31)


@dataclass(frozen=True)
class Change:
    """One change to a system's links. Changes apply in order, and no node loses its number.

    Parameters
    ----------
    action : {"add", "cut", "remove"}
        `"add"` adds one link, beside any that is there. `"cut"` opens all the links between two
        nodes. `"remove"` takes a node out, and moves its load in equal shares to its neighbours.
    a : int
        A node's number. In a directed system, the link runs from it.
    b : int, optional
        The link's other end. `"remove"` takes none.

    Raises
    ------
    InputError
        If the action is unknown, or does not have its one or two different nodes.

    Examples
    --------
    Without its middle node, a path of three is two lone nodes, which topple at every grain:

    >>> from btw_core import Change, Graph, System, node_risk
    >>> path = System.of(Graph.from_edges([(0, 1), (1, 2)]))
    >>> node_risk(path.changed([Change("remove", 1)]), 0.1).topplings.tolist()
    [0.5, 0.0, 0.5]
    """

    action: str
    a: int
    b: int | None = None

    def __post_init__(self) -> None:
        kind = CHANGE_KIND.parse(self.action)
        if (self.b is None) != (kind is ChangeKind.REMOVE):
            wanted = "one node" if kind is ChangeKind.REMOVE else "two nodes"
            raise InputError(f"“{kind}” takes {wanted}.")
        if self.a == self.b:
            raise InputError("A link must join two different nodes.")
        object.__setattr__(self, "action", kind.value)
        object.__setattr__(self, "a", _NODE.check(self.a))
        object.__setattr__(self, "b", None if self.b is None else _NODE.check(self.b))


@dataclass(frozen=True)
class Outage:
    """What changes lose before any cascade. Neither loss counts in the risk of cascades."""

    removed: tuple[int, ...]
    cut_off: tuple[int, ...]  # From the largest part of what they were joined to.
    removed_value: float  # Without values, each node counts 1.
    cut_off_value: float


def nodes_of(change: Change) -> tuple[int, ...]:
    """Its one or two nodes."""
    return (change.a,) if change.b is None else (change.a, change.b)


def by_name(network: Network, change: Change) -> tuple[str, str, str | None]:
    """As a file of changes has it."""
    return (
        change.action,
        network.name(change.a),
        None if change.b is None else network.name(change.b),
    )


def in_words(network: Network, change: Change) -> str:
    """Such as "Open a – b"."""
    between = " → " if data_of(network).directed else " – "
    return (
        f"{_VERBS[change.action].capitalize()} {between.join(map(network.name, nodes_of(change)))}"
    )


def summary_of(changes: Iterable[Change]) -> str:
    """Such as "open 3 links and add 1 link"."""
    parts = []
    for action, count in Counter(change.action for change in changes).items():
        noun = "node" if action == ChangeKind.REMOVE else "link"
        parts.append(f"{_VERBS[action]} {count:,} {noun}{'s' * (count > 1)}")
    return " and ".join(parts)


def checked_changes(changes: Iterable[Change]) -> tuple[Change, ...]:
    """Refuse anything else."""
    checked = tuple(changes) if isinstance(changes, Iterable) else (None,)
    if not all(isinstance(change, Change) for change in checked):
        raise InputError('Changes must be a list such as [Change("cut", 0, 1)].')
    return checked


def changed(network: Network, changes: Iterable[Change]) -> Network:
    """The network with other arcs. Its `graph` stays as it was, for drawing."""
    edited = _EditedLinks(network)
    for change in changes:
        edited.apply(change)
    return with_data(network, replace(data_of(network), arcs=edited.arcs(), load=edited.load))


def fitting(network: Network, changes: Iterable[Change]) -> tuple[tuple[Change, ...], list[str]]:
    """The changes that can be made in their order, and why each of the others cannot."""
    edited, kept, problems = _EditedLinks(network), [], []
    for change in changes:
        try:
            edited.apply(change)
        except InputError as error:
            problems.append(str(error))
        else:
            kept.append(change)
    return tuple(kept), problems


def outage_of(network: Network, changes: tuple[Change, ...]) -> Outage:
    """The nodes that these changes take out, and those that they cut off."""
    removed = [change.a for change in changes if change.action == ChangeKind.REMOVE]
    before, after = (_pieces(arcs_of(own)) for own in (network, changed(network, changes)))
    left = np.setdiff1d(np.arange(len(before)), removed)
    by_size = left[np.argsort(np.bincount(after)[after[left]], kind="stable")]
    largest_part = np.zeros(before.max() + 1, int)
    largest_part[before[by_size]] = after[by_size]  # Of repeated indices, the last one counts.
    cut_off = left[after[left] != largest_part[before[left]]].tolist()
    value = data_of(network).value
    lost = (
        len(nodes) if value is None else float(value[nodes].sum()) for nodes in (removed, cut_off)
    )
    return Outage(tuple(removed), tuple(cut_off), *lost)


def outage_caveat(network: Network, outage: Outage) -> str | None:
    """What must be said wherever the risk after such changes is shown."""
    data = data_of(network)

    def worth(value: float) -> str:
        heading = data.columns.get("value")
        return (
            ""
            if data.value is None
            else f", worth {value:,.6g}{f' of {quoted(heading)}' * bool(heading)}"
        )

    parts = (
        ("Lost outright", outage.removed, outage.removed_value),
        ("Cut off", outage.cut_off, outage.cut_off_value),
    )
    said = [
        f"{what}: {listed(network, nodes)}{worth(value)}." for what, nodes, value in parts if nodes
    ]
    if not said:
        return None
    said += ["Nothing else is cut off."] * (not outage.cut_off)
    return " ".join([*said, "The risk of cascades leaves this loss out, so it may look lower."])


def _pieces(arcs: Graph) -> Counts:
    return np.asarray(scipy.sparse.csgraph.connected_components(arcs.adjacency())[1])


class _EditedLinks:
    """Copies only the rows that change, so that a few changes to a large network are quick."""

    def __init__(self, network: Network) -> None:
        self._network, self._before = network, arcs_of(network)
        self._directed = data_of(network).directed
        self._rows: dict[int, list[int]] = {}
        self._removed: set[int] = set()
        self.load: Floats | None = data_of(network).load

    def apply(self, change: Change) -> None:
        for node in nodes_of(change):
            if node >= self._before.nodes:
                last = self._before.nodes - 1
                raise InputError(f"There is no node {node}: the nodes are numbered 0 to {last}.")
            if node in self._removed:
                raise InputError(f"{self._name(node)} has already been taken out.")
        if change.b is None:
            self._remove(change.a)
        elif change.action == ChangeKind.ADD:
            self._row(change.a).append(change.b)
            if not self._directed:
                self._row(change.b).append(change.a)
        elif change.b in self._row(change.a):
            self._cut(change.a, change.b)
            if not self._directed:
                self._cut(change.b, change.a)
        else:
            a, b = map(self._name, nodes_of(change))
            where = f"from {a} to {b}" if self._directed else f"between {a} and {b}"
            raise InputError(f"There is no link {where} to cut.")

    def arcs(self) -> Graph:
        edited, before = sorted(self._rows), self._before
        degrees, is_edited = before.degrees, np.zeros(before.nodes, bool)
        is_edited[edited] = True
        kept = before.neighbours[~is_edited.repeat(degrees)]
        degrees[edited] = [len(self._rows[node]) for node in edited]
        neighbours, is_new = np.empty(degrees.sum(), np.int32), is_edited.repeat(degrees)
        neighbours[~is_new] = kept
        neighbours[is_new] = [other for node in edited for other in sorted(self._rows[node])]
        return Graph(np.append(0, np.cumsum(degrees)).astype(np.int32), neighbours)

    def _remove(self, node: int) -> None:
        around = set(self._row(node))
        if self._directed:
            earlier = sources_of(self._before)[self._before.neighbours == node].tolist()
            around |= {other for other in {*earlier, *self._rows} if node in self._row(other)}
        load = np.ones(self._before.nodes) if self.load is None else self.load.copy()
        load[list(around)] += load[node] / max(len(around), 1)
        load[node] = 0
        if not load.any():
            raise InputError(f"Without {self._name(node)}, no node would have any load.")
        self.load = load
        for other in around:
            self._cut(other, node)
        self._rows[node] = []
        self._removed.add(node)

    def _cut(self, source: int, target: int) -> None:
        self._rows[source] = [other for other in self._row(source) if other != target]

    def _row(self, node: int) -> list[int]:
        if node not in self._rows:
            self._rows[node] = neighbours_of(self._before, node).tolist()
        return self._rows[node]

    def _name(self, node: int) -> str:
        return quoted(self._network.name(node))
