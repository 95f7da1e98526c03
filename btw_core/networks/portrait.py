"""A summary and a drawing of a network, of bounded size however large the network is."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats

from .data import Regions
from .description import reading_notes
from .graph import Graph
from .layout import largest_piece, spring_layout, strays
from .network import Network, arcs_of, data_of
from .places import is_geographic, narrowing_of

_WHOLE_UP_TO = 60_000
_EXCERPT = 5000
_MOST_LINKS = 200_000


@dataclass(frozen=True, eq=False)
class PortraitData:
    """What a system has besides its wiring. The arrays are of the nodes that are shown."""

    columns: Mapping[str, str]  # As in `NetworkData`.
    load: Floats | None
    value: Floats | None
    regions: Regions | None
    total_value: float | None
    arcs: int  # A two-way link is two.
    has_own_arcs: bool  # Whether links are parallel or directed.
    directed: bool

    @property
    def links(self) -> int:
        """Each parallel or directed link counts."""
        return self.arcs if self.directed else self.arcs // 2

    @property
    def is_plain(self) -> bool:
        """Whether nodes and links are all alike, as theory assumes."""
        return self.load is None and self.value is None and not self.has_own_arcs

    def only(self, kept: Counts | NDArray[np.bool_]) -> "PortraitData":
        """The same for some of the nodes."""
        load, value = (None if own is None else own[kept] for own in (self.load, self.value))
        regions = self.regions and self.regions._replace(of_node=self.regions.of_node[kept])
        return replace(self, load=load, value=value, regions=regions)


@dataclass(frozen=True, eq=False)
class Portrait:
    """A network's counts and picture. `shown` lists the nodes drawn, and `links` index into it.

    Of a network that is too large to draw, only the nodes nearest its largest hub are shown.
    """

    nodes: int
    edges: int
    components: int
    degrees: Counts  # Each number of outgoing links that occurs,
    degree_counts: Counts  # and how many nodes have it.
    source: str
    reading: str
    shown: Counts
    names: list[str]
    positions: Floats
    links: Counts
    has_coordinates: bool
    is_stray: NDArray[np.bool_]  # Whether each shown node is in a tiny separate piece,
    in_largest_piece: NDArray[np.bool_]  # and whether it is in the largest.
    data: PortraitData
    is_geographic: bool
    narrowing: float  # The length of a unit of x in units of y.

    @property
    def has_all_links(self) -> bool:
        """Whether every link between the nodes shown is drawn, but for those that wrap round."""
        return self.edges <= _MOST_LINKS

    @property
    def is_excerpt(self) -> bool:
        """Whether the network is too large to be drawn whole."""
        return self.nodes > _WHOLE_UP_TO

    def of_largest_piece(self) -> "Portrait":
        """The same counts, with a picture that leaves out the other pieces, if that leaves any."""
        kept = self.in_largest_piece
        if not kept.any():
            return self
        return replace(
            self,
            shown=self.shown[kept],
            names=[name for name, is_kept in zip(self.names, kept, strict=True) if is_kept],
            positions=self.positions[kept],
            links=(np.cumsum(kept) - 1)[self.links[kept[self.links[:, 0]]]],
            is_stray=self.is_stray[kept],
            in_largest_piece=kept[kept],
            data=self.data.only(kept),
        )


def portrait_of(network: Network) -> Portrait:
    """Lay the network out, unless it has coordinates of its own."""
    graph, adjacency = network.graph, network.graph.adjacency()
    shown = np.arange(graph.nodes)
    if graph.nodes > _WHOLE_UP_TO:
        centre = graph.degrees.argmax()
        shown = scipy.sparse.csgraph.breadth_first_order(
            adjacency, centre, return_predecessors=False
        )[:_EXCERPT]
    links = np.column_stack(scipy.sparse.triu(adjacency[shown][:, shown]).nonzero())
    if network.positions is None:
        positions = spring_layout(Graph.from_edges(_thinned(links, keep_all_nodes=True)))
    else:
        positions = network.positions[shown]
    if network.period and graph.nodes > _WHOLE_UP_TO:
        positions = (positions - positions[0] + np.divide(network.period, 2)) % network.period
    if network.period:
        spans = np.abs(positions[links[:, 0]] - positions[links[:, 1]])
        links = links[(spans < np.divide(network.period, 2)).all(axis=1)]
    degrees, counts = np.unique(arcs_of(network).degrees.astype(np.int64), return_counts=True)
    pieces, is_stray = strays(graph)
    return Portrait(
        graph.nodes,
        graph.edges,
        int(pieces.max()) + 1,
        degrees,
        counts,
        network.source,
        " ".join(reading_notes(network)),
        shown,
        [network.name(node)[:80] for node in shown.tolist()],
        positions,
        _thinned(links),
        network.positions is not None,
        is_stray[shown],
        largest_piece(graph)[shown],
        _data_of(network).only(shown),
        is_geographic(network),
        narrowing_of(network),
    )


def _data_of(network: Network) -> PortraitData:
    data = data_of(network)
    return PortraitData(
        data.columns,
        data.load,
        data.value,
        data.regions,
        None if data.value is None else float(data.value.sum()),
        len(arcs_of(network).neighbours),
        data.arcs is not None,
        data.directed,
    )


def _thinned(links: Counts, *, keep_all_nodes: bool = False) -> Counts:
    """A random sample of the links, if there are more than can be drawn."""
    if len(links) <= _MOST_LINKS:
        return links
    links = np.random.default_rng(0).permutation(links)
    firsts = np.unique(links.ravel(), return_index=True)[1] // 2 if keep_all_nodes else np.arange(0)
    return links[np.union1d(np.arange(_MOST_LINKS), firsts)]
