"""What the pages that choose a network share: fetching it, and editing its protected nodes."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from btw_app.callbacks.cache.networks import EXPIRED
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.protected_nodes import LARGEST_LIST, ProtectCommand
from btw_app.layouts.pages.what_if.scenario_file import is_scenario_file
from btw_app.layouts.settings.network import Counting, NetworkSettings, ProtectionSettings
from btw_app.layouts.settings.network_names import checked
from btw_core.errors import InputError, SandpileError
from btw_core.networks.families import FAMILIES
from btw_core.networks.network import Network
from btw_core.networks.node_lists import is_list_of_links, nodes_in_file, nodes_in_text
from btw_core.networks.portrait import Portrait, portrait_of
from btw_core.networks.reading.unpacking import decoded
from btw_core.parameters import Quantity, plain

from .edits import uploaded_bytes
from .request import Edit

_Found = TypeVar("_Found")
_Settings = TypeVar("_Settings", bound=NetworkSettings)
_Counting = TypeVar("_Counting", bound=Counting)
_Protecting = TypeVar("_Protecting", bound=ProtectionSettings)
OTHER_NETWORK = "The protected nodes were those of the other network, so none is now."
UNKNOWN_NODES = "Some of the protected nodes are not in this network, and were left out."


def available_name(services: Services, settings: NetworkSettings, expired: str = EXPIRED) -> str:
    """The chosen network's name. An `InputError` if it has expired, or is too large."""
    name, recipe = settings.network_name(), settings.recipe
    services.networks.check(name, expired)
    services.config.check_nodes(recipe.nodes if recipe else 0)
    return name


def request_portrait(
    services: Services, visitor: str, name: str
) -> Portrait | SandpileError | None:
    """The network's counts and picture, or `None` while it is being laid out."""
    return services.tasks.request(
        f"{visitor} portrait", lambda: portrait_of(services.networks.get(name)), "portrait", name
    )


def title_of(services: Services, settings: NetworkSettings, nodes: int | None) -> str:
    """The network in a few words, as every page and export names it. `nodes` may be unknown yet."""
    if (recipe := settings.recipe) is None:
        file_name = f"“{services.networks.file_name(settings.network)}”"
        return f"{file_name} ({nodes:,} nodes)" if nodes else "an uploaded file"
    size = f"{nodes or recipe.nodes:,} nodes"
    if settings.is_papers_network:
        return f"the paper's network (random 3-regular, {size})"
    family = FAMILIES[recipe.family]
    shape = (
        f"{p.label.lower()} {plain(v)}"
        for p, v in zip(family.parameters, recipe.values, strict=True)
    )
    return f"a generated network ({', '.join([family.label, size, *shape])})"


def required(found: _Found | SandpileError | None) -> _Found:
    """For an edit that cannot be made without the network: refuse it until that is ready."""
    if found is None or isinstance(found, SandpileError):
        raise InputError(str(found or "The network is still being built; try again in a moment."))
    return found


def with_network_kept(before: NetworkSettings, after: _Settings, remarks: list[str]) -> _Settings:
    """Keep the network that the old seed drew, so that a new seed loses no edits of it."""
    if after.identity == before.identity or before.recipe is None:
        return after
    try:
        name = checked(before.recipe)
    except InputError as error:
        raise InputError(
            "Another seed would draw another network, without your edits. Withdraw them first."
        ) from error
    if not before.network:
        remarks.append(
            "The network and your changes to it are kept, so the seed changes only the "
            "simulation. With none, it also draws a new network."
        )
    return replace(after, network=name)


def without_stale_damage(
    services: Services, before: NetworkSettings, after: _Counting, remarks: list[str]
) -> _Counting:
    """Count size again, if a network with data has given way to another that has none."""
    if after.of is not Quantity.DAMAGE or after.identity == before.identity:
        return after
    had, has = (services.networks.data_line(own.network) for own in (before, after))
    if not (had and had.is_used) or (has and has.is_used):
        return after
    remarks.append("Damage was in the other network's values, so size is counted now.")
    return after.counting_as(type(after)())


def with_protection_edit(
    settings: _Protecting, edit: Edit, network: Callable[[], Network]
) -> _Protecting:
    """The settings after a `ProtectCommand`. `network` is called only if names must be read."""
    if edit.name == ProtectCommand.NAMED:
        text = str(edit.value)
        named = nodes_in_text(network(), text) if text.strip() else []
        return settings.protecting([*settings.protection.nodes, *named])
    if edit.name == ProtectCommand.FILE:
        if len(data := uploaded_bytes(edit.value)) > LARGEST_LIST:
            raise InputError(f"A list of nodes may have at most {LARGEST_LIST:,} bytes.")
        if is_scenario_file(data):
            raise InputError("This is a scenario file. Open it with Load on the What if page.")
        nodes = nodes_in_file(current := network(), data)
        if is_list_of_links(current, decoded(data, [])):
            raise InputError(
                "This seems to list links, two names to a line. Open it on Networks, or put "
                "each node to protect on a line of its own."
            )
        return settings.protecting(nodes)
    return settings.protecting(())
