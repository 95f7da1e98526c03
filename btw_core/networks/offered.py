"""What a network's files hold besides its wiring. None of it is used until it is chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from btw_core._arrays import Floats, Nodes

from .numerals import Numbers, are_mostly_numerals, finite, numbers_in

MOST_COLUMNS = 64
# Joins many short texts into one, which takes a tenth of the memory. No text file holds it.
DIVIDER = "\0"
# In place of a row's node: one that was dropped for having no link, or a name that is no node's.
LONE, UNKNOWN = -1, -2


@dataclass(frozen=True, eq=False)
class Column:
    """Cells are kept as they were written, so that one who uses none pays little for them."""

    heading: str
    content: str | Floats
    point_is_decimal: bool = True

    def cells(self) -> list[str]:
        """Each row's text."""
        if isinstance(self.content, str):
            return self.content.split(DIVIDER)
        return [f"{value:.15g}".replace("nan", "") for value in self.content.tolist()]

    def numbers(self) -> Numbers:
        """Each row's number."""
        if isinstance(self.content, str):
            return numbers_in(self.cells(), point_is_decimal=self.point_is_decimal)
        return finite(self.content)

    def is_numeric(self) -> bool:
        """Whether most of the cells that hold anything are numbers."""
        return not isinstance(self.content, str) or are_mostly_numerals(self.cells())

    def starts_numeric(self) -> bool:
        """A quick `is_numeric` for a long column, from its first cells that hold anything."""
        if not isinstance(self.content, str):
            return True
        return are_mostly_numerals(self.content.lstrip(DIVIDER)[:20_000].split(DIVIDER))


@dataclass(frozen=True)
class JoinReport:
    """How the rows of a table met the nodes."""

    key: str  # The heading of the column of names.
    rows: int
    matched: int  # Nodes that have a row.
    by_id: bool  # The names were the file's ids, and not its labels.
    loosely: int  # Rows that matched only after allowing for case, spaces or 7.0.
    missing: tuple[int, ...]  # Nodes without a row.
    unknown: tuple[str, ...]  # Names of no node.
    lone: int  # Rows of nodes that have no link.
    repeated: tuple[str, ...]  # Names on several rows that agree.
    remarks: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class NodeRows:
    """Columns about nodes, from the network's own file or from one table."""

    columns: tuple[Column, ...]
    nodes: Nodes  # Each row's node, or LONE or UNKNOWN.
    lines: Nodes | None = None
    report: JoinReport | None = None


@dataclass(frozen=True, eq=False)
class LinkRows:
    """Each link as its file gives it, with repeats and in the order of its ends."""

    ends: Nodes  # Rows of (from, to). A loop, or a matrix's mirror entry, has LONE for both.
    columns: tuple[Column, ...] = ()
    undirected: str = ""  # Why direction cannot be used, if it cannot.
    two_way: Nodes | None = None  # The undirected rows of a file that has both kinds.
    circuits: Floats | None = None  # How many links a row stands for, if its format says.

    @property
    def used(self) -> Nodes:
        """The rows that are links of the graph."""
        return np.flatnonzero(self.ends[:, 0] != LONE).astype(np.int32)


@dataclass(frozen=True)
class Choices:
    """The headings of the columns to use, and how to take the links. The default uses nothing."""

    load: str | None = None
    value: str | None = None
    region: str | None = None
    weight: str | None = None
    parallel: bool = False
    directed: bool = False


@dataclass(frozen=True, eq=False)
class Offered:
    """All that can be chosen from, and what was last chosen."""

    tables: tuple[NodeRows, ...] = ()  # A later table's heading hides the same in an earlier one.
    links: LinkRows | None = None
    ids: str = ""  # The file's own, joined by DIVIDER, if the nodes are named by labels.
    lone_ids: str = ""  # Likewise for the nodes that were dropped for having no link.
    lone_names: str = ""
    in_degrees: bool = False  # The positions were headed longitude and latitude.
    caveat: str = ""  # About all the columns of the network's own file.
    choices: Choices = field(default_factory=Choices)
    remarks: Mapping[str, list[str]] = field(default_factory=dict)  # By what they are about.

    def node_columns(self) -> dict[str, tuple[Column, NodeRows]]:
        """By heading."""
        return {own.heading: (own, table) for table in self.tables for own in table.columns}
