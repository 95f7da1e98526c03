"""Turning the columns that a user has chosen into what the model uses."""

from dataclasses import replace
from typing import Any

import numpy as np

from btw_core.errors import InputError

from .column_names import heading_named
from .data import NetworkData
from .link_counts import chosen_arcs
from .network import Network, data_of, offered_by, with_data, with_offered
from .node_values import amounts, regions
from .offered import DIVIDER, Choices, Column, NodeRows

__all__ = ["Choices", "amended", "choices_of", "chosen", "with_entries"]


def chosen(network: Network, choices: Choices) -> Network:
    """The network with just these choices, whatever was chosen before."""
    offered = replace(offered_by(network), choices=Choices(), remarks={})
    return amended(with_offered(with_data(network, NetworkData()), offered), choices)


def choices_of(network: Network) -> Choices:
    """What has been chosen, with the headings spelled as `offers_of` has them."""
    return offered_by(network).choices


def amended(network: Network, choices: Choices) -> Network:
    """The network with these choices on top of any that it has."""
    if choices == Choices():
        return network
    offered, data = offered_by(network), data_of(network)
    columns, remarks, headings = offered.node_columns(), dict(offered.remarks), dict(data.columns)
    parts: dict[str, Any] = {}
    for role in ("load", "value", "region"):
        if (name := getattr(choices, role)) is None:
            continue
        headings[role] = heading_named(name, columns, "about nodes")
        if role == "region":
            parts["regions"], remarks[role] = regions(network, *columns[headings[role]])
        else:
            parts[role], remarks[role] = amounts(network, *columns[headings[role]], role)
    links = offered.choices
    if choices.weight is not None or choices.parallel or choices.directed:
        links = Choices(
            weight=links.weight if choices.weight is None else choices.weight,
            parallel=choices.parallel or links.parallel,
            directed=choices.directed or links.directed,
        )
        parts["arcs"], weight, remarks["links"] = chosen_arcs(network, links)
        parts["directed"] = links.directed
        headings |= {"weight": weight} if weight else {}
    made = Choices(**headings, parallel=links.parallel, directed=links.directed)
    network = with_data(network, replace(data, **parts, columns=headings))
    return with_offered(network, replace(offered, choices=made, remarks=remarks))


def with_entries(network: Network, role: str, entries: object) -> tuple[Network, str]:
    """Offer one entry for each node as a column, and return its heading too."""
    nodes, heading = network.graph.nodes, f"given {role}"
    refusal = InputError(
        f"The {role} must be a column's heading, or one "
        f"{'label' if role == 'region' else 'number'} for each of the {nodes:,} nodes."
    )
    try:
        given = np.array(entries, object if role == "region" else float)
    except (TypeError, ValueError, OverflowError) as error:
        raise refusal from error
    if given.shape != (nodes,):
        raise refusal
    column = Column(heading, DIVIDER.join(map(_label, given)) if role == "region" else given)
    offered = offered_by(network)
    tables = (*offered.tables, NodeRows((column,), np.arange(nodes, dtype=np.int32)))
    return with_offered(network, replace(offered, tables=tables)), heading


def _label(entry: object) -> str:
    is_blank = entry is None or (isinstance(entry, float) and np.isnan(entry))
    return "" if is_blank else str(entry).replace(DIVIDER, "").strip()
