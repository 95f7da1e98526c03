"""What every simulation, plan and piece of advice is about: a system, and what is done to it."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from .changes import Change, changed, checked_changes
from .control import Control
from .networks.graph import Graph, checked_graph
from .networks.network import Network, arcs_of, fingerprint
from .protection import Protection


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
    def of(cls, network: "Network | Graph | System") -> "System":
        """The system of a network that is at hand."""
        if isinstance(network, System):
            return network
        built = network if isinstance(network, Network) else Network(checked_graph(network))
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


def network_of(given: Graph | System) -> Network:
    """For the public functions that take either."""
    return given.network if isinstance(given, System) else Network(checked_graph(given))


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
