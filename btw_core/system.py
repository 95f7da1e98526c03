"""What every simulation, plan and piece of advice is about: a system, and what is done to it."""

import hashlib
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

from numpy.typing import ArrayLike

from .changes import Change, changed, checked_changes
from .control import Control
from .errors import InputError
from .networks.choosing import Choices, amended, with_entries
from .networks.convert import as_network
from .networks.frames import as_csv, is_frame
from .networks.graph import Graph
from .networks.joining import joined
from .networks.network import Network, arcs_of, fingerprint
from .networks.node_table import read_node_table
from .networks.reading.plain_table import bytes_of
from .protection import Protection

# `Any` stands for the objects of NetworkX, SciPy and pandas, which need not be imported.
NetworkLike: TypeAlias = "System | Network | Graph | Any"


@dataclass(frozen=True)
class System:
    """A network with its loads, values, regions, parallel links and direction.

    Make one with `System.of`. It is known by its content, so equal systems share their results.

    Attributes
    ----------
    nodes : int
        The number of nodes.

    Examples
    --------
    >>> from btw_core import System, generate_network
    >>> System.of(generate_network("square", 100)) == System.of(generate_network("square", 100))
    True
    """

    # A system can be sized, compared and put in a cache's key before its network has been built.
    _key: str  # A family's recipe, or else the network's fingerprint.
    nodes: int
    _links: int
    _build: Callable[[], Network] = field(compare=False, repr=False)

    @classmethod
    def of(
        cls,
        network: NetworkLike,
        *,
        node_data: str | os.PathLike[str] | Any | None = None,
        key: str | None = None,
        load: str | ArrayLike | None = None,
        value: str | ArrayLike | None = None,
        region: str | ArrayLike | None = None,
        weight: str | None = None,
        parallel: bool = False,
        directed: bool = False,
        ends: tuple[Hashable, Hashable] | None = None,
    ) -> "System":
        """Make a system from a network and the data chosen for it.

        Nothing is used unasked, and whatever `network` already uses stays unless it is chosen
        anew. A heading may be of the network's own file or of `node_data`, and may leave out its
        unit. docs/systems.md gives the rules.

        Parameters
        ----------
        network : System, Network, Graph, NetworkX graph, SciPy sparse matrix or DataFrame
            The wiring, with any columns or attributes that it has. `as_network` converts the last
            three.
        node_data : str, path-like or DataFrame, optional
            A table of nodes, such as a CSV or Excel file, joined by name. Its coordinates become
            positions. A DataFrame's index is its first column if it has a name or holds text.
        key : str, optional
            The heading of that table's column of names. By default, its first column.
        load : str or array_like, optional
            A heading, or a number for each node. Drops land in proportion to it.
        value : str or array_like, optional
            A heading, or a number for each node: what is lost when it topples.
        region : str or array_like, optional
            A heading, or a label for each node.
        weight : str, optional
            The heading of the links' weights. Each row becomes 1 to 16 parallel links.
        parallel : bool, optional
            Whether each repeat of a link counts as a link.
        directed : bool, optional
            Whether grains move only from a link's first end to its second.
        ends : pair of column labels, optional
            A DataFrame's columns for the two ends of a link, as in `as_network`.

        Returns
        -------
        System
            The system. Its `network` has the nodes' names and positions.

        Raises
        ------
        AmbiguousFileError
            If few of the table's names are nodes. Its `choices` are the likely values of `key`.
        InputError
            If a column is missing, holds text among its numbers or has nothing above 0, two rows
            for one node disagree, or `directed` is asked of links that are declared undirected.

        Examples
        --------
        >>> import networkx
        >>> from btw_core import System
        >>> club = networkx.karate_club_graph()
        >>> System.of(club).links
        78
        >>> System.of(club, region="club", weight="weight").links
        136
        """
        if ends is not None:
            network = as_network(network, ends=ends)
        entries = {"load": load, "value": value, "region": region}
        if (
            parallel
            or directed
            or any(own is not None for own in (node_data, key, weight, *entries.values()))
        ):
            links = Choices(weight=weight, parallel=bool(parallel), directed=bool(directed))
            network = _described(_unchanged(network), node_data, key, entries, links)
        if isinstance(network, System):
            return network
        built = as_network(network)
        return cls(fingerprint(built), built.graph.nodes, arcs_of(built).edges, lambda: built)

    @property
    def links(self) -> int:
        """About the number of links: each parallel one counts, and a directed one as half."""
        return self._links

    @property
    def network(self) -> Network:
        """The `Network`, with the nodes' names and positions."""
        return self._build()

    def changed(self, changes: Iterable[Change]) -> Self:
        """Return the system after adding links, cutting links or taking nodes out.

        Parameters
        ----------
        changes : iterable of Change
            The changes, in order. One that cannot be made is refused when the system is used.

        Returns
        -------
        System
            A new system, whose nodes keep their numbers.
        """
        if not (changes := checked_changes(changes)):
            return self
        rows = ";".join(f"{change.action},{change.a},{change.b}" for change in changes)
        key = f"{self._key}+{hashlib.sha256(rows.encode()).hexdigest()[:16]}"
        return replace(self, _key=key, _build=lambda: changed(self.network, changes))


def _unchanged(given: NetworkLike) -> Network:
    if isinstance(given, System) and re.search(r"\+[0-9a-f]{16}$", given._key):
        raise InputError("Choose a system's data before changing its links or nodes.")
    return network_of(given)


def _described(
    network: Network,
    node_data: object,
    key: str | None,
    entries: Mapping[str, object],
    links: Choices,
) -> Network:
    if not all(isinstance(own, str | None) for own in (key, links.weight)):
        raise InputError("The key and the weight must each be a column's heading.")
    if isinstance(node_data, str | os.PathLike):
        network = joined(network, read_node_table(bytes_of(node_data)), key)
    elif is_frame(node_data):
        network = joined(network, read_node_table(as_csv(node_data)), key)
    elif node_data is not None or key is not None:
        raise InputError(
            "Give node_data as the path of a table, or a DataFrame; key names one of its columns."
        )
    headings: dict[str, Any] = {}
    for role, given in entries.items():
        if isinstance(given, str | None):
            headings[role] = given
        else:
            network, headings[role] = with_entries(network, role, given)
    return amended(network, replace(links, **headings))


def network_of(given: NetworkLike) -> Network:
    """`System.of(given).network`, without the time that it takes to make a key."""
    return given.network if isinstance(given, System) else as_network(given)


@dataclass(frozen=True)
class Intervention:
    """What is done to a system. The default leaves it alone."""

    control: Control = field(default_factory=Control)
    protection: Protection = field(default_factory=Protection)
    changes: tuple[Change, ...] = ()

    def with_control(self, control: Control) -> Self:
        """The same under another control."""
        return replace(self, control=control)


LEFT_ALONE = Intervention()
