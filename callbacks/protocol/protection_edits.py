"""What the controls of layouts/components/protected_nodes.py do."""

from collections.abc import Callable
from typing import TypeVar

from btw_app.layouts.components.protected_nodes import LARGEST_LIST, ProtectCommand
from btw_app.layouts.pages.what_if.scenario_file import is_scenario_file
from btw_app.layouts.settings.network import ProtectionSettings
from btw_core.errors import InputError
from btw_core.networks.network import Network
from btw_core.networks.node_lists import is_list_of_links, nodes_in_file, nodes_in_text
from btw_core.networks.reading.unpacking import decoded

from .edits import uploaded_bytes
from .request import Edit

_Settings = TypeVar("_Settings", bound=ProtectionSettings)


def with_protection_edit(
    settings: _Settings, edit: Edit, network: Callable[[], Network]
) -> _Settings:
    """The settings after a `ProtectCommand`. The network is fetched only if names must be read."""
    if edit.name == ProtectCommand.NAMED:
        text = str(edit.value)
        named = nodes_in_text(network(), text) if text.strip() else []
        return settings.protecting([*settings.protection.nodes, *named])
    if edit.name == ProtectCommand.FILE:
        if len(data := uploaded_bytes(edit.value)) > LARGEST_LIST:
            raise InputError(f"A list of nodes may have at most {LARGEST_LIST:,} bytes.")
        if is_scenario_file(data):
            raise InputError("This is a scenario file. Open it with Load file on the What if page.")
        nodes = nodes_in_file(current := network(), data)
        if is_list_of_links(current, decoded(data, [])):
            raise InputError(
                "This seems to list links, two names to a line. Open it with Choose a file, or put "
                "each node to protect on a line of its own."
            )
        return settings.protecting(nodes)
    return settings.protecting(())
