"""The `Collector`, in which the reader of each format gathers nodes and links."""

import math
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from btw_core._arrays import Counts, Floats, Nodes
from btw_core.parameters import quoted

from ..gathering import (
    DECLARED,
    SYMMETRIC,
    ColumnGatherer,
    drop_mirror_entries,
    renumbering,
    without_loops,
)
from ..graph import Graph
from ..network import Network, simplified, with_offered
from ..offered import DIVIDER, LONE, Column, LinkRows, NodeRows, Offered
from ..places import AXES, FARTHEST, completed
from .limits import MOST_LINKS, check_links, check_nodes

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
OTHER_NETWORKS = "Other networks in the file ignored"
_LINKS_SHOWN = 3
_NOT_COLUMNS = frozenset(("id", "label", "key", "source", "target"))
_WHOLE_AS_DECIMAL = re.compile(r"-?\d+\.0")


def cleaned(name: str) -> str:
    """Normalise a name's Unicode, and remove invisible characters and surrounding spaces."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name.translate(_INVISIBLE).replace("\xa0", " ")).strip()


def number(text: object) -> float | None:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _first_links(links: Counts, kept: Counts) -> tuple[tuple[int, int], ...]:
    pairs = np.searchsorted(kept, links[links[:, 0] != links[:, 1]][:100]).tolist()
    distinct: dict[frozenset[int], tuple[int, int]] = {}
    for source, target in pairs:
        distinct.setdefault(frozenset((source, target)), (source, target))
    return tuple(distinct.values())[:_LINKS_SHOWN]


def _joined(names: Iterable[str]) -> str:
    return DIVIDER.join(name.replace(DIVIDER, "") for name in names)


class Guess(NamedTuple):
    """Two columns that were taken for the links' ends, though nothing names them so."""

    rows: list[list[str]]  # The first part of the table, without its headings.
    ends: tuple[int, int]
    like_prose: bool  # Its cells are separated as words are.


class Collector:
    """Nodes by their ids, which are always text, and the links between them."""

    def __init__(self) -> None:
        self.ids: dict[str, int] = {}
        self.source, self.direction, self.weights = "", False, False
        self.remarks: list[str] = []
        self.declared_nodes = 0  # A count that the file gives, perhaps without listing them.
        self.declared_links: int | None = None
        self.first_rows: list[list[str]] = []  # Of a table, to show with a question.
        self.guess: Guess | None = None
        self.member: str | None = None  # The file that was taken from an archive.
        self.has_choices = False  # Whether the file could be read in another way.
        self.undirected = ""  # Why the links have no direction, if the format says so.
        self.data_caveat = ""  # To be said only if a column is used.
        self.may_mirror = False  # Each link may be listed from both ends, as in a matrix.
        self.link_columns = ColumnGatherer()
        self.link_headings: dict[int, str] = {}  # A table's columns that are kept, by position.
        self.circuits = array("d")  # For each link, if the format counts parallel ones in a row.
        self._node_columns, self._described = ColumnGatherer(), array("i")
        self._weights, self._two_way = array("d"), array("i")
        self._in_degrees = False
        self._listed = 0
        self._ends = array("i")
        self._labels: dict[int, str] = {}
        self._places: dict[int, tuple[float, float]] = {}

    @property
    def links(self) -> int:
        """The links found so far, loops and repeats included."""
        return len(self._ends) // 2

    def pairs(self) -> Counts:
        """Each link as it was found, as two positions in `ids`."""
        return np.frombuffer(self._ends, dtype=np.int32).astype(np.int64).reshape(-1, 2)

    def link(self, source: str, target: str) -> None:
        """Add a link, and its nodes if they are new."""
        ids, ends = self.ids, self._ends
        ends.append(ids.setdefault(source, len(ids)))
        ends.append(ids.setdefault(target, len(ids)))
        if len(ends) > 2 * MOST_LINKS:
            check_links(self.links)

    def weigh(self, weight: float) -> None:
        """Give the latest link a weight, in a format that has no other column."""
        if skipped := len(self._ends) // 2 - len(self._weights) - 1:
            self._weights.extend([math.nan] * skipped)
        self._weights.append(weight)

    def describe_link(self, columns: Mapping[str, object]) -> None:
        """Keep the latest link's attributes."""
        self.link_columns.add(self.links - 1, columns, _NOT_COLUMNS)

    def mark_two_way(self) -> None:
        """Say that the latest link has no direction, in a format that can mix both kinds."""
        self._two_way.append(len(self._ends) // 2 - 1)

    def describe_node(self, id_: str, columns: Mapping[str, object]) -> None:
        """Keep the attributes of a node that has been added."""
        self._node_columns.add(len(self._described), columns, _NOT_COLUMNS)
        self._described.append(self.ids[id_])

    def node(self, id_: str, attributes: Mapping[str, object] | None = None) -> None:
        """Add a node. Of its attributes, in lower case, a label and coordinates are kept."""
        index = self.ids.setdefault(id_, len(self.ids))
        check_nodes(len(self.ids))
        if attributes is None:
            return
        self._listed += 1
        if label := attributes.get("label") or attributes.get("name"):
            self._labels[index] = cleaned(str(label))
        for axes in AXES:
            if axes[0] in attributes:
                x, y = (number(attributes.get(axis)) for axis in axes)
                if x is not None and y is not None and max(abs(x), abs(y)) < FARTHEST:
                    self._in_degrees |= index not in self._places and axes != AXES[0]
                    self._places.setdefault(index, (x, y))

    def count(self, what: str, count: int) -> None:
        """Remark on how many there were of something, if any."""
        if count:
            self.remarks.append(f"{what}: {count:,}.")

    def has_one_way_links(self) -> bool:
        """For matrices: whether some link lacks its reverse."""
        ends = self.pairs()
        forward, backward = ends @ [len(self.ids), 1], ends @ [1, len(self.ids)]
        return not np.array_equal(np.sort(forward), np.sort(backward))

    def check_listed(self) -> None:
        """For formats that list their nodes: remark on links to any that are not listed."""
        if 0 < self._listed < len(self.ids):
            missing = len(self.ids) - self._listed
            self.count("Nodes that have links but are not listed were added", missing)

    def network(self) -> Network:
        """All that was found, as a simple graph."""
        ends, ids = self._without_decimal_twins()
        graph, kept, dropped = simplified(ends[0::2], ends[1::2], len(ids))
        lone = dropped.isolated + max(0, self.declared_nodes - len(ids))
        dropped = replace(dropped, isolated=lone, direction=self.direction, weights=self.weights)
        names = self._names([ids[node] for node in kept.tolist()], kept)
        self._remark_on_lookalikes(ids)
        positions = self._positions(graph, kept)
        source = self.source
        if self.member:
            source += f", from {quoted(self.member)} in an archive"
        first = _first_links(ends.reshape(-1, 2), kept)
        remarks = tuple(self.remarks)
        network = Network(graph, positions, None, names, dropped, source, remarks, first)
        return with_offered(network, self._offered(ends.reshape(-1, 2), ids, kept))

    def _offered(self, ends: Counts, ids: list[str], kept: Counts) -> Offered:
        numbers = renumbering(kept, len(ids))
        lone = np.flatnonzero(numbers == LONE).tolist()
        # Ids that were merged have moved, but then the file has listed no node.
        columns = self._node_columns.columns(len(self._described)) if self._listed else ()
        return Offered(
            (NodeRows(columns, numbers[np.asarray(self._described)]),) if columns else (),
            self._link_rows(without_loops(numbers[ends])),
            _joined(ids[node] for node in kept.tolist()) if self._labels else "",
            _joined(ids[node] for node in lone),
            _joined(self._labels.get(node, ids[node]) for node in lone),
            self._in_degrees,
            self.data_caveat,
        )

    def _link_rows(self, ends: Nodes) -> LinkRows:
        columns = [own for own in self.link_columns.columns(len(ends)) if own.starts_numeric()]
        weights = np.append(self._weights, np.full(len(ends) - len(self._weights), np.nan))
        if (np.asarray(self._weights) != 1).any():
            columns.append(Column("weight", weights))
        undirected = self.undirected or DECLARED * (len(self._two_way) == len(ends))
        if self.may_mirror and not self.direction:
            weights = columns[0].numbers().values if columns else weights
            undirected = SYMMETRIC if drop_mirror_entries(ends, weights) else undirected
        two_way = np.array(self._two_way, np.int32) if self._two_way and not undirected else None
        circuits = np.array(self.circuits) if max(self.circuits, default=1) > 1 else None
        return LinkRows(ends, tuple(columns), undirected, two_way, circuits)

    def _without_decimal_twins(self) -> tuple[Counts, list[str]]:
        """Merge ids such as 7 and 7.0, as programs write 7.0 in a column that has an empty cell."""
        ends, ids = self.pairs().ravel(), list(self.ids)
        twins = [id_ for id_ in ids if id_.endswith(".0") and id_[:-2] in self.ids]
        if (
            not twins
            or self._listed
            or not all(_WHOLE_AS_DECIMAL.fullmatch(i) for i in ids if "." in i)
        ):
            return ends, ids
        self.remarks.append(
            f"Ids such as {twins[0]} and {twins[0][:-2]} were taken to be one node."
        )
        merged: dict[str, int] = {}
        renumbered = np.array([merged.setdefault(i.removesuffix(".0"), len(merged)) for i in ids])
        return renumbered[ends], list(merged)

    def _remark_on_lookalikes(self, ids: list[str]) -> None:
        """Report ids that look alike. They are not merged, as they may be different nodes."""
        seen: dict[str, str] = {}
        for id_ in ids[:200_000]:
            other = seen.setdefault(unicodedata.normalize("NFKC", id_).casefold().rstrip("."), id_)
            if other != id_:
                pair = f"{quoted(other)} and {quoted(id_)}"
                self.remarks.append(f"Names that look alike were kept apart, such as {pair}.")
                return

    def _names(self, ids: list[str], kept: Counts) -> list[str]:
        if not self._labels:
            return ids
        labels = [self._labels.get(node, id_) for node, id_ in zip(kept.tolist(), ids, strict=True)]
        uses = Counter(labels)
        return [x if uses[x] == 1 else f"{x} ({id_})" for x, id_ in zip(labels, ids, strict=True)]

    def _positions(self, graph: Graph, kept: Counts) -> Floats | None:
        """The file's coordinates, if most nodes have them. The rest go among their neighbours."""
        if len(self._places) < graph.nodes / 2:
            return None
        places = np.array([self._places.get(node, (np.nan, np.nan)) for node in kept.tolist()])
        return completed(graph, places)
