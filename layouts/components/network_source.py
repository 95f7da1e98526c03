"""The controls that choose a network: a file, or a family and its sliders."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.settings.network import FAMILY, NetworkSettings, ScenarioSettings
from btw_core.networks.reading.limits import MOST_BYTES, MOST_LINKS
from btw_core.parameters import Choice

from .controls import Children, Positions, attributes, menu

_FILES = (
    "A table or matrix, a graph file, or a MATPOWER or pandapower grid, "
    f"up to {MOST_BYTES // 10**6} MB unpacked and {MOST_LINKS // 10**6} million links."
)


def buttons() -> list[Component]:
    """assets/core/upload.js answers them. The page must also hold `dialog`, and set `flags`."""
    more = attributes(data_largest=str(MOST_BYTES), title=_FILES)
    return [
        html.Button("Choose a file", id="choose-file", className="button lead", **more),
        html.Button("Paste", id="paste-network", className="button"),
    ]


def family_menu(settings: NetworkSettings) -> Component:
    """The families of generated networks."""
    family = settings.declared()[FAMILY.name].parameter
    assert isinstance(family, Choice)
    families: Component = menu(family, _family_of(settings), "Generate one…")
    return families


def reading() -> Component:
    """What was understood of a file, and a way to correct it."""
    correct = html.Button("Read it another way", id="review-file", className="link-button")
    return html.P([html.Span(id="reading"), " ", correct], className="hint reading")


def positions(settings: NetworkSettings) -> Positions:
    """The menu shows no family while a file is chosen."""
    return {FAMILY.name: {"choice": _family_of(settings)}}


def flags(settings: NetworkSettings, scenario: ScenarioSettings) -> dict[str, str]:
    """The page's flags that decide which controls of the network and the scenario are shown."""
    return {
        "shape": " ".join(settings.shape_keys),
        "networkName": settings.network or str(settings.member),
        "control": scenario.control.mode,
        "aim": scenario.control.aim,
        "cost": scenario.cost_kind,
        "protects": str(bool(scenario.protect)).lower(),
    }


def dialog() -> Component:
    """assets/core/reader-dialog.js asks its questions here."""
    buttons: Children = [
        html.Button("Read it", id="dialog-accept", className="button primary"),
        html.Button("Cancel", id="dialog-cancel", className="button"),
    ]
    children = [
        html.P(id="dialog-question"),
        html.Div(id="dialog-body"),
        html.Div(buttons, className="actions"),
    ]
    return html.Dialog(children, id="dialog", **attributes(aria_labelledby="dialog-question"))


def _family_of(settings: NetworkSettings) -> str | None:
    return settings.family if settings.is_member else None
