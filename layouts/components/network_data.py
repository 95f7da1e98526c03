"""What a network's files offer besides its wiring, and what is used of them, in words."""

from typing import NamedTuple

from btw_core.measures.formatting import noun, number
from btw_core.networks.column_names import in_quotes
from btw_core.networks.network import Network, data_of
from btw_core.networks.offers import Offer, offers_of
from btw_core.parameters import quoted

_NAMED = 3


class DataLine(NamedTuple):
    """One line on what is used, or else on what could be."""

    text: str
    is_used: bool


def data_line(network: Network) -> DataLine:
    """This may read every column, so keep the answer."""
    if data := data_of(network):
        parts = [f"{role} {quoted(heading)}" for role, heading in data.columns.items()]
        is_parallel = (
            data.arcs is not None and "weight" not in data.columns and has_parallel(network)
        )
        parts += ["parallel links"] * is_parallel + ["direction"] * data.directed
        return DataLine(f"Using {', '.join(parts)}.", is_used=True)
    offers = offers_of(network)
    kinds = {"nodes": (*offers.node_numbers, *offers.node_labels), "links": offers.link_numbers}
    parts = [_columns(columns, kind) for kind, columns in kinds.items() if columns]
    parts += ["parallel links"] * offers.parallel + ["direction"] * offers.directed
    rest = f"The file also offers {'; '.join(parts)}" if parts else "A table of nodes can add more"
    return DataLine(f"Only the wiring is used. {rest}.", is_used=False)


def has_parallel(network: Network) -> bool:
    """Whether any two of the links that are used have the same ends."""
    if (arcs := data_of(network).arcs) is None:
        return False
    counts = arcs.adjacency().copy()
    counts.sum_duplicates()
    return bool(counts.nnz < len(arcs.neighbours))


def preview(offer: Offer) -> str:
    """A column's first values, and its total or its number of labels."""
    examples = f"{' · '.join(text[:24] for text in offer.examples)} …"
    if offer.labels is not None:
        return f"{examples} {offer.labels:,} {noun('label', offer.labels)}"
    return examples if offer.total is None else f"{examples} {number(offer.total, 6)} in all"


def _columns(columns: tuple[Offer, ...], kind: str) -> str:
    headings = dict.fromkeys(own.heading for own in columns)
    if len(headings) > _NAMED:
        return f"{len(headings)} columns about {kind}"
    return f"{in_quotes(headings)} for {kind}"
