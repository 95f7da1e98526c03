"""What a file is, if it is not a network: the product's own scenario file, or a list of nodes."""

from typing import Any

from btw_app.layouts.components.protected_nodes import LARGEST_LIST
from btw_app.layouts.pages.what_if.scenario_file import is_scenario_file
from btw_app.layouts.settings.network_names import NetworkName, is_upload
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network
from btw_core.networks.node_lists import recognised_list
from btw_core.networks.reading.unpacking import decoded

from .services import Services

_SCENARIOS = (
    "This is a scenario file, not a network. Open it with Load file on the What if page. The "
    "current network is unchanged."
)


def other_use(services: Services, data: bytes, current: str) -> dict[str, Any] | None:
    """The answer for such a file, or `None`. `current` names the network on the page, if any."""
    if is_scenario_file(data):
        return {"scenarios": True, "error": _SCENARIOS}
    if not current or len(data) > LARGEST_LIST:
        return None
    try:
        text, network = decoded(data, []), _network(services, current)
    except InputError:
        return None
    found = recognised_list(network, text)
    return None if found is None else {"names": found.names, "problem": found.problem}


def _network(services: Services, given: str) -> Network:
    name = NetworkName().parse(given)
    services.networks.check(name)
    services.config.check_nodes(0 if is_upload(name) else Recipe.parse(name).nodes)
    return services.networks.get(name)
