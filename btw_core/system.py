"""What every simulation, plan and piece of advice is about: a system, and what is done to it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from .control import Control
from .networks.graph import Graph, checked_graph
from .networks.network import Network, fingerprint
from .protection import Protection


@dataclass(frozen=True)
class System:
    """A network, known by its content, so that equal systems share their results.

    It can be sized, compared and used in a cache's key before the network has been built.
    """

    key: str  # A family's recipe, or else the network's fingerprint.
    nodes: int
    links: int
    load: Callable[[], Network] = field(compare=False, repr=False)

    @classmethod
    def of(cls, given: Network | Graph) -> Self:
        """The system of a network that is at hand."""
        network = given if isinstance(given, Network) else Network(checked_graph(given))
        return cls(fingerprint(network), network.graph.nodes, network.graph.edges, lambda: network)


@dataclass(frozen=True)
class Intervention:
    """What is done to a system. The default leaves it alone."""

    control: Control = field(default_factory=Control)
    protection: Protection = field(default_factory=Protection)

    def with_control(self, control: Control) -> Self:
        """The same under another control."""
        return replace(self, control=control)


LEFT_ALONE = Intervention()
