"""What a network offers the model, for a preview and in words, and what is being used."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from btw_core.parameters import quoted

from .column_names import in_quotes
from .data import MOST_REGIONS
from .network import Network, arcs_of, data_of, listed, offered_by
from .node_values import NO_REGION, labels_of
from .offered import Column, JoinReport
from .places import AXES
from .reading.tables.headings import squashed

_EXAMPLES, _NAMED = 3, 12
_COORDINATES = {axis for pair in AXES for axis in pair}


@dataclass(frozen=True)
class Offer:
    """One column. Numbers have a `total` of those above 0, and labels a count of `labels`."""

    heading: str
    examples: tuple[str, ...]
    total: float | None = None
    labels: int | None = None


@dataclass(frozen=True)
class Offers:
    """What can go into `Choices`. A column of a few whole numbers is among the labels too."""

    node_numbers: tuple[Offer, ...] = ()
    node_labels: tuple[Offer, ...] = ()
    link_numbers: tuple[Offer, ...] = ()
    parallel: bool = False  # Whether some nodes are joined by several rows.
    directed: bool = False  # Whether direction can be used.


def offers_of(network: Network) -> Offers:
    """This reads every column, so keep the answer for a large network."""
    offered, numbers, labels = offered_by(network), [], []
    for heading, (column, rows) in offered.node_columns().items():
        if squashed(heading) in _COORDINATES:
            continue
        if is_numeric := column.is_numeric():
            numbers.append(_numbers(column, rows.nodes >= 0))
        own = dict.fromkeys(labels_of(network, column, rows))
        named = [label for label in own if label != NO_REGION]
        # A label on nearly every node is a name, and a fraction is a measurement.
        if 1 < len(own) <= min(MOST_REGIONS, max(2, network.graph.nodes // 2)) and not (
            is_numeric and not all(map(str.isdecimal, named))
        ):
            labels.append(Offer(heading, tuple(named[:_EXAMPLES]), labels=len(own)))
    if (links := offered.links) is None:
        return Offers(_usable(numbers), tuple(labels))
    used = links.ends[:, 0] >= 0
    weights = [_numbers(column, used) for column in links.columns]
    parallel = bool(used.sum() > network.graph.edges) or links.circuits is not None
    return Offers(_usable(numbers), tuple(labels), _usable(weights), parallel, not links.undirected)


def offer_notes(network: Network, offers: Offers | None = None) -> list[str]:
    """Sentences that say what could be used. Pass `offers` if they are at hand."""
    offers = offers or offers_of(network)
    kinds = {
        "Offered as load or value": offers.node_numbers,
        "Offered as region": offers.node_labels,
        "Offered as weight": offers.link_numbers,
    }
    notes = [
        f"{kind}: {in_quotes([own.heading for own in columns], _NAMED)}."
        for kind, columns in kinds.items()
        if columns
    ]
    ways = ["parallel links"] * offers.parallel + ["direction"] * offers.directed
    return notes + [f"Offered for links: {' and '.join(ways)}."] * bool(ways)


def data_notes(network: Network) -> list[str]:
    """Sentences on how any table was joined, on what is used, and on what had to be assumed."""
    offered = offered_by(network)
    reports = [table.report for table in offered.tables if table.report]
    notes = [note for report in reports for note in _join_notes(network, report)]
    if used := list(_used(network)):
        notes += [f"Used: {'; '.join(used)}.", *[offered.caveat] * bool(offered.caveat)]
    return notes + [remark for remarks in offered.remarks.values() for remark in remarks]


def join_report(network: Network) -> JoinReport | None:
    """How the latest table was joined, if any was."""
    return next((own.report for own in offered_by(network).tables[::-1] if own.report), None)


def _numbers(column: Column, used: NDArray[np.bool_]) -> Offer:
    numbers, cells = column.numbers(), column.cells()
    positive = used & (numbers.values > 0)
    shown = np.union1d(np.flatnonzero(positive)[:1000], numbers.unclear[:1000])
    examples = tuple(islice(dict.fromkeys(cells[row] for row in shown.tolist()), _EXAMPLES))
    total = float(np.minimum(numbers.values[positive], 1e300).sum())
    return Offer(column.heading, examples, None if len(numbers.unclear) else total)


def _usable(offers: list[Offer]) -> tuple[Offer, ...]:
    """Without those that have nothing above 0."""
    return tuple(own for own in offers if own.examples)


def _used(network: Network) -> Iterator[str]:
    data = data_of(network)
    source = {role: f" from {quoted(heading)}" for role, heading in data.columns.items()}
    for role, amounts in (("load", data.load), ("value", data.value)):
        if amounts is not None:
            yield f"{role}{source.get(role, '')}, {amounts.sum():,.6g} in all"
    if data.regions:
        count = len(data.regions.labels)
        yield f"{count:,} region{'s' * (count > 1)}{source.get('region', '')}"
    if data.arcs or "weight" in source:
        count = len(arcs_of(network).neighbours) // (1 if data.directed else 2)
        weights = f", with weights{source['weight']}" if "weight" in source else ""
        yield f"{count:,} {'directed ' * data.directed}links{weights}"


def _join_notes(network: Network, report: JoinReport) -> Iterator[str]:
    by = "the file's ids" if report.by_id else "name"
    yield (
        f"The table's {report.rows:,} rows, joined by {by} on {quoted(report.key)}, match "
        f"{report.matched:,} of the {network.graph.nodes:,} nodes."
    )
    if report.loosely:
        yield f"Names that match apart from case, spaces or a final .0: {report.loosely:,}."
    if report.missing:
        yield f"The table has no row for {listed(network, report.missing)}."
    if report.unknown:
        yield f"Rows that name no node: {len(report.unknown):,} ({in_quotes(report.unknown)})."
    if report.lone:
        yield f"Rows for nodes that have no link: {report.lone:,}."
    if report.repeated:
        names = f"{len(report.repeated):,} ({in_quotes(report.repeated)})"
        yield f"Nodes on several rows that agree, counted once: {names}."
    yield from report.remarks
