"""A graph with what is known about it besides its links."""

from dataclasses import dataclass

from btw_core._arrays import Floats

from .graph import Graph


@dataclass(frozen=True, eq=False)
class Network:
    """`positions` has an (x, y) for each node. A lattice wraps around after `period`."""

    graph: Graph
    positions: Floats | None = None
    period: tuple[float, float] | None = None
