"""What a file is, if it is not a network: scenarios, a record, or a list or table of nodes."""

import re
from contextlib import suppress
from typing import Any

from btw_app.layouts.components.protected_nodes import LARGEST_LIST
from btw_app.layouts.pages.what_if.scenario_file import is_scenario_file
from btw_app.layouts.settings.network_names import NetworkName, is_recipe
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network
from btw_core.networks.node_lists import recognised_list
from btw_core.networks.reading.tables.headings import endpoint_pairs
from btw_core.networks.reading.unpacking import decoded
from btw_core.networks.table_recognition import nodes_in_table
from btw_core.records.recognition import looks_like_record

from .services import Services

_SCENARIOS = (
    "This is a scenario file, not a network. Open it with Load on the What if page. The "
    "current network is unchanged."
)


def other_use(services: Services, data: bytes, name: str, current: str) -> dict[str, Any] | None:
    """The answer for such a file, or `None`. `current` names the network on the page, if any."""
    if is_scenario_file(data):
        return {"scenarios": True, "error": _SCENARIOS}
    if not current:
        return None
    network = None
    if not (is_recipe(current) and len(data) > LARGEST_LIST):
        with suppress(InputError):
            network = _network(services, current)
    rows = nodes_in_table(network, data) if network and not is_recipe(current) else 0
    uses: dict[str, Any] = {"table": True} if rows else {}
    if network and 2 * rows > network.graph.nodes:
        return uses
    # A table of only a few nodes may as well list those to protect, so each use is offered.
    if looks_like_record(data, name):
        uses["record"] = True
    if network and len(data) <= LARGEST_LIST:
        uses |= _as_list(network, data)
    return uses or None


def _as_list(network: Network, data: bytes) -> dict[str, Any]:
    try:
        text = decoded(data, [])
    except InputError:
        return {}
    if endpoint_pairs(re.split("[,;\t]", text.partition("\n")[0])):
        return {}  # Numbered links under a heading such as `name` would pass for numbered nodes.
    found = recognised_list(network, text)
    return {} if found is None else {"names": found.names, "problem": found.problem}


def _network(services: Services, given: str) -> Network:
    name = NetworkName().parse(given)
    services.networks.check(name)
    services.config.check_nodes(Recipe.parse(name).nodes if is_recipe(name) else 0)
    return services.networks.get(name)
