"""What a change of settings does to the network and its protected nodes, on any page."""

from dataclasses import replace
from typing import TypeVar

from btw_app.callbacks.server.services import Services
from btw_app.layouts.settings.network import NetworkSettings
from btw_app.layouts.settings.network_names import checked
from btw_core.errors import InputError

_Settings = TypeVar("_Settings", bound=NetworkSettings)
OTHER_NETWORK = "The protected nodes were those of the other network, so none is now."


def with_network_kept(before: NetworkSettings, after: _Settings, remarks: list[str]) -> _Settings:
    """Settings with a new seed, on the network of the old one, where nodes are protected."""
    if after.identity == before.identity or before.recipe is None:
        return after
    try:
        name = checked(before.recipe)
    except InputError as error:
        raise InputError(
            "Another seed would draw another network, without your protected nodes. Press "
            "Protect none first."
        ) from error
    if not before.network:
        remarks.append(
            "The network and its protected nodes are kept, so the seed changes only the "
            "simulation. With none protected, it also draws a new network."
        )
    return replace(after, network=name)


def check_successor(services: Services, after: NetworkSettings) -> None:
    """Refuse a network that cannot be had, before protected nodes are given up for it."""
    services.networks.check(after.network_name())
    services.config.check_nodes(after.recipe.nodes if after.recipe else 0)
