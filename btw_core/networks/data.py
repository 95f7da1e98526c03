"""What the model uses of a network besides its wiring. docs/systems.md gives the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from btw_core._arrays import Counts, Floats, Nodes

from .graph import Graph

MOST_REGIONS = 1000


class Regions(NamedTuple):
    """The regions' labels, and each node's place among them."""

    labels: tuple[str, ...]
    of_node: Nodes


@dataclass(frozen=True, eq=False)
class NetworkData:
    """With none of it, the process is the paper's. Each array has an entry for each node."""

    load: Floats | None = None  # Finite and not negative, like `value`, and not all 0.
    value: Floats | None = None
    regions: Regions | None = None
    # Each node's outgoing links, with parallel ones repeated. Here a node may have none.
    arcs: Graph | None = None
    directed: bool = False
    # The heading that "load", "value", "region" and "weight" were each taken from, to show.
    columns: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return any(part is not None for part in (self.load, self.value, self.regions, self.arcs))


def arcs_of_links(ends: Counts, nodes: int, *, directed: bool) -> Graph:
    """`NetworkData.arcs`, from a row (from, to) for each link. Their order makes no difference."""
    ends = np.asarray(ends, np.int64)
    keys = ends @ [nodes, 1]
    keys = np.sort(keys if directed else np.append(keys, ends @ [1, nodes]))
    offsets = np.append(0, np.cumsum(np.bincount(keys // nodes, minlength=nodes)))
    return Graph(offsets.astype(np.int32), (keys % nodes).astype(np.int32))


def sources_of(arcs: Graph) -> Nodes:
    """The node that each entry of `arcs.neighbours` is a link from."""
    return np.arange(arcs.nodes, dtype=np.int32).repeat(arcs.degrees)


def neighbours_of(arcs: Graph, node: int) -> Nodes:
    """The nodes that its links lead to, once for each link."""
    return arcs.neighbours[arcs.offsets[node] : arcs.offsets[node + 1]]
