"""The links that grains move along, from weights, parallel rows and direction."""

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .column_names import heading_named
from .data import arcs_of_links, sources_of
from .graph import Graph
from .network import Network, offered_by
from .node_values import check_numbers
from .offered import Choices, Column, LinkRows

MOST_PARALLEL = 16  # Links for one row.
_MOST_LINKS = 10**8


def link_rows(network: Network) -> LinkRows:
    """The file's rows. A network that was not read from any has one for each link."""
    if rows := offered_by(network).links:
        return rows
    graph = network.graph
    ends = np.column_stack([sources_of(graph), graph.neighbours])
    return LinkRows(ends[ends[:, 0] < ends[:, 1]], (), "the network was made without any")


def chosen_arcs(network: Network, choices: Choices) -> tuple[Graph | None, str | None, list[str]]:
    """The arcs, unless they are just the graph's; the weights' heading; and remarks."""
    if not (choices.weight is not None or choices.parallel or choices.directed):
        return None, None, []
    rows, nodes = link_rows(network), network.graph.nodes
    if choices.directed and rows.undirected:
        raise InputError(f"Direction cannot be used: {rows.undirected}.")
    used, heading, remarks = rows.used, None, list[str]()
    counts = np.ones(len(rows.ends), np.int64)
    if rows.circuits is not None:
        counts = np.clip(rows.circuits, 1, MOST_PARALLEL).astype(np.int64)
    if choices.weight is not None:
        columns = {own.heading: own for own in rows.columns}
        heading = heading_named(choices.weight, columns, "of numbers about links")
        weights = _weights(network, rows, columns[heading])[used]
        counts[used] *= _links_for(weights, counts[used], heading, remarks)
    ends, counts_used = rows.ends[used].astype(np.int64), counts[used]
    if choices.directed and rows.two_way is not None:
        back = np.intersect1d(rows.two_way, used)
        ends = np.vstack([ends, rows.ends[back, ::-1]])
        counts_used = np.append(counts_used, counts[back])
        remarks.append(f"Links that the file gives no direction run both ways: {len(back):,}.")
    if choices.weight is None and not choices.parallel:
        ends = np.column_stack(np.divmod(np.unique(ends @ np.array([nodes, 1], np.int64)), nodes))
        remarks += [f"Repeats in one direction count once: {len(counts_used) - len(ends):,}."] * (
            len(ends) < len(counts_used)
        )
    elif counts_used.sum() > _MOST_LINKS:
        raise InputError(f"That would make more than the limit of {_MOST_LINKS:,} links.")
    else:
        ends = ends.repeat(counts_used, axis=0)
    if not choices.directed and len(ends) == network.graph.edges:
        return None, heading, [*remarks, "No two links are parallel, so the links are as before."]
    return arcs_of_links(ends, nodes, directed=choices.directed), heading, remarks


def _weights(network: Network, rows: LinkRows, column: Column) -> Floats:
    def place(row: int) -> str:
        return f"The link {' – '.join(quoted(network.name(end)) for end in rows.ends[row])}"

    numbers = column.numbers()
    check_numbers(column, numbers, rows.ends[:, 0] >= 0, place)
    return numbers.values


def _links_for(weights: Floats, circuits: Counts, heading: str, remarks: list[str]) -> Counts:
    positive = weights > 0
    if not positive.any():
        raise InputError(f"No link has a weight above 0 under {quoted(heading)}.")
    unit = np.percentile(weights[positive].repeat(circuits[positive]), 25)
    with np.errstate(over="ignore"):
        links = np.floor(np.where(positive, weights, 0) / unit + 0.5)
    remarks.append(f"One link stands for {unit:,.6g} of {quoted(heading)}, its lower quartile.")
    counted = {
        "Rows with a blank, zero or negative weight, each taken as 1 link": ~positive,
        f"Rows held to the limit of {MOST_PARALLEL} links": links > MOST_PARALLEL,
    }
    remarks += [f"{what}: {rows.sum():,}." for what, rows in counted.items() if rows.any()]
    return np.asarray(np.clip(links, 1, MOST_PARALLEL), np.int64)
