"""What the page needs to know of its network, without holding the network itself."""

from dataclasses import dataclass

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if.settings import WhatIfSettings
from btw_app.layouts.settings.network_names import is_upload
from btw_core.errors import SandpileError
from btw_core.networks.description import reading_notes
from btw_core.networks.families import FAMILIES
from btw_core.parameters import plain

_EXPIRED = (
    "These scenarios are about an uploaded file, which the server no longer has. They are all "
    "kept: choose the same file again, or load a saved scenario file."
)


@dataclass(frozen=True)
class Outline:
    """A network's name in `Networks`, its size, and what its reader had to say."""

    name: str
    nodes: int
    links: int
    reading: str = ""


def outline_if_ready(
    services: Services, visitor: str, settings: WhatIfSettings
) -> Outline | SandpileError | None:
    """`None` while the network is being built."""
    try:
        name, recipe = settings.network_name(), settings.recipe
        services.config.check_nodes(recipe.nodes if recipe else 0)
        services.networks.check(name, _EXPIRED)
    except SandpileError as error:
        return error
    if recipe and settings.is_papers_network:
        return Outline(name, recipe.nodes, 3 * recipe.nodes // 2)

    def build() -> Outline:
        network = services.networks.get(name)
        reading = " ".join(reading_notes(network)) if network.source else ""
        return Outline(name, network.graph.nodes, network.graph.edges, reading)

    return services.tasks.request(f"{visitor} outline", build, "outline", name)


def title_of(services: Services, settings: WhatIfSettings, outline: Outline | None) -> str:
    """The network in a few words, as the first line and every export name it."""
    if (recipe := settings.recipe) is None:
        file_name = f"“{services.networks.file_name(settings.network)}”"
        return f"{file_name} ({outline.nodes:,} nodes)" if outline else "an uploaded file"
    size = f"{outline.nodes if outline else recipe.nodes:,} nodes"
    if settings.is_papers_network:
        return f"the paper's network (random 3-regular, {size})"
    family = FAMILIES[recipe.family]
    shape = (
        f"{p.label.lower()} {plain(v)}"
        for p, v in zip(family.parameters, recipe.values, strict=True)
    )
    return f"a generated network ({', '.join([family.label, size, *shape])})"


def node_names(services: Services, outline: Outline, nodes: tuple[int, ...]) -> list[str]:
    """An upload is slow to fetch, so the answer is cached."""
    if not (nodes and is_upload(outline.name)):
        return list(map(str, nodes))
    key = key_of("names", outline.name, nodes)
    if (names := services.theory.get(key)) is None:
        names = list(map(services.networks.get(outline.name).name, nodes))
        services.theory.set(key, names)
    return list(names)
