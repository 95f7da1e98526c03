"""What the page needs to know of its network, without holding the network itself."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.protocol.chosen_network import available_name
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if.settings import WhatIfSettings
from btw_app.layouts.settings.network_names import SAMPLE_TITLE, is_upload, kind_of
from btw_core.errors import SandpileError
from btw_core.networks.description import reading_notes
from btw_core.networks.network import Network, arcs_of, data_of, offered_by
from btw_core.networks.sample import SAMPLE
from btw_core.system import System

_EXPIRED = (
    "These scenarios are about an uploaded file, which the server no longer has. They are all "
    "kept: choose the same file again on Networks, or load a saved scenario file."
)


_LONGEST_HEADING = 60


@dataclass(frozen=True)
class Traits:
    """What a system has besides its wiring."""

    value: str = ""  # What its nodes' value is called in a sentence, if they have one.
    has_regions: bool = False
    has_names: bool = False
    flags: tuple[str, ...] = ()  # Those of `btw` that choose the same columns.


@dataclass(frozen=True)
class NetworkSummary:
    """A network's name in `Networks`, its system, and what its reader had to say."""

    name: str
    system: System
    reading: str
    traits: Traits = Traits()


def network_if_ready(
    services: Services, visitor: str, settings: WhatIfSettings
) -> NetworkSummary | SandpileError | None:
    """`None` while the network is being built."""
    try:
        name = available_name(services, settings, _EXPIRED)
    except SandpileError as error:
        return error
    if (recipe := settings.recipe) and settings.is_papers_network:
        system = services.networks.system(name, recipe.nodes, 3 * recipe.nodes // 2)
        return NetworkSummary(name, system, "")

    def describe() -> tuple[int, int, str, Traits]:
        network = services.networks.get(name)
        reading = " ".join(reading_notes(network)) if network.source else ""
        return network.graph.nodes, arcs_of(network).edges, reading, _traits_of(network)

    found = services.tasks.request(f"{visitor} summary", describe, "summary", name)
    if not isinstance(found, tuple):
        return found
    nodes, links, reading, traits = found
    return NetworkSummary(name, services.networks.system(name, nodes, links), reading, traits)


def _traits_of(network: Network) -> Traits:
    data = data_of(network)
    heading = " ".join(data.columns.get("value", "").split())[:_LONGEST_HEADING]
    return Traits(
        "" if data.value is None else f"“{heading}”" if heading else "the nodes' value",
        data.regions is not None,
        bool(network.names),
        tuple(_flags_of(network)),
    )


def _flags_of(network: Network) -> Iterator[str]:
    offered = offered_by(network)
    if any(table.report for table in offered.tables):
        yield "--node-data=YOUR_TABLE_OF_NODES"
    for name, chosen in asdict(offered.choices).items():
        if chosen:
            yield f"--{name}" if chosen is True else f"--{name}={chosen}"


def flags_of(services: Services, network: NetworkSummary) -> tuple[str, ...]:
    """The flags that give `btw` this system."""
    if not is_upload(network.name):
        return (f"--network={network.name}",)
    source = (
        SAMPLE
        if kind_of(network.name) == SAMPLE_TITLE
        else services.networks.file_name(network.name)
    )
    return f"--network={source}", *(
        own for own in network.traits.flags if source != SAMPLE or "node-data" not in own
    )


def node_names(services: Services, network: NetworkSummary, nodes: tuple[int, ...]) -> list[str]:
    """An upload is slow to fetch, so the answer is cached."""
    if not (nodes and network.traits.has_names):
        return list(map(str, nodes))
    key = key_of("names", network.name, nodes)
    if (names := services.theory.get(key)) is None:
        names = list(map(network.system.network.name, nodes))
        services.theory.set(key, names)
    return list(names)
