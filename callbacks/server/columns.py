"""The route that chooses a network's data. assets/core/columns-dialog.js is the other half."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from dash import Dash
from flask import Flask, request

from btw_app.layouts.components.network_data import preview
from btw_app.layouts.settings.network_names import NetworkName, is_recipe
from btw_core.errors import InputError
from btw_core.networks.choosing import Choices, choices_of, chosen
from btw_core.networks.joining import joined
from btw_core.networks.network import Network, arcs_of
from btw_core.networks.node_table import read_node_table
from btw_core.networks.offers import data_notes, offers_of
from btw_core.networks.reading import AmbiguousFileError
from btw_core.networks.reading.limits import MOST_LINKS

from .services import Services
from .uploads import in_turn

_HEADED = ("load", "value", "region", "weight")


def add_route(app: Dash, services: Services) -> None:
    """The query names the `current` network and a `step`. With `table`, the body is one of nodes.

    The step `offer` lists the columns, `preview` tries the choices in the query, and `use` also
    keeps the result under a new name. The current network is never altered.
    """
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/columns")
    def choose_columns() -> tuple[dict[str, Any], int]:
        return in_turn(services, lambda: _answer(services, request.args))


def _answer(services: Services, given: Mapping[str, str]) -> dict[str, Any]:
    name, step = NetworkName().parse(given.get("current", "")), given.get("step")
    if is_recipe(name):
        raise InputError("A generated network has no columns to choose.")
    services.networks.check(name)
    network = services.networks.get(name)
    if has_table := "table" in given:
        try:
            table = read_node_table(request.get_data(), given.get("sheet"))
            network = joined(network, table, given.get("key"))
        except AmbiguousFileError as error:
            return _question(error)
    if step not in ("preview", "use"):
        return _offer(network)
    choices = _choices(given)
    if not has_table and choices == choices_of(network):
        return {"notes": data_notes(network), "network": name}
    network = chosen(network, choices)
    if arcs_of(network).edges > MOST_LINKS:
        raise InputError(f"That would make more than the limit of {MOST_LINKS:,} links.")
    answer: dict[str, Any] = {"notes": data_notes(network)}
    if step == "use":
        answer["network"] = services.networks.add(network, services.networks.file_name(name) or "")
    return answer


def _choices(given: Mapping[str, str]) -> Choices:
    load, value, region, weight = (given.get(role) or None for role in _HEADED)
    return Choices(load, value, region, weight, "parallel" in given, "directed" in given)


def _offer(network: Network) -> dict[str, Any]:
    """Each role's headings with their previews, in the file's order."""
    offers = offers_of(network)
    kinds = offers.node_numbers, offers.node_numbers, offers.node_labels, offers.link_numbers
    columns = {
        role: [(own.heading, preview(own)) for own in kind]
        for role, kind in zip(_HEADED, kinds, strict=True)
    }
    return {
        "offers": columns | {"parallel": offers.parallel, "directed": offers.directed},
        "choices": asdict(choices_of(network)),
    }


def _question(error: AmbiguousFileError) -> dict[str, Any]:
    if error.needs not in ("key", "sheet"):
        raise InputError(f"{error} Give the table as a file of its own.") from error
    rows = error.rows if error.needs == "key" else []
    options = error.choices or error.rows[0]
    return {"question": str(error), "needs": error.needs, "rows": rows, "options": options}
