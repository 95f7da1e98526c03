"""Controls made from declared settings. assets/core/controls.js finds them by their ids."""

import json
from collections.abc import Sequence
from typing import Any, TypedDict

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.settings.declaration import Group, Setting, Settings
from btw_app.layouts.settings.stops import nearest_stop
from btw_core.parameters import Choice, Number, Text

Children = Sequence[Component | str]


class Position(TypedDict, total=False):
    """What a setting's controls show: a box's text, a slider's stop, or the chosen option."""

    box: str
    slider: int
    choice: str | None


Positions = dict[str, Position]


def attributes(**named: object) -> dict[str, Any]:
    """`aria_label="x"` as `aria-label`, which Python cannot spell as a keyword."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def controls_in(group: Group, settings: Settings) -> list[Component]:
    """The controls of all the settings that declare this group, in the order declared."""
    values = settings.as_dict()
    return [control(s, values[key]) for key, s in settings.declared().items() if s.group is group]


def controls_of(settings: Settings, *keys: str) -> list[Component]:
    """The controls of these settings, in this order."""
    values = settings.as_dict()
    return [control(settings.declared()[key], values[key]) for key in keys]


def sidebar_group(group: Group, label: str, settings: Settings) -> Component:
    """One group's controls as a section of the sidebar."""
    return section(group, label, controls_in(group, settings))


def section(name: str, label: str, children: Children) -> Component:
    """A section of the sidebar."""
    return html.Section(children, className=f"group group-{name}", **attributes(aria_label=label))


def control(setting: Setting, value: Any) -> Component:
    """The labelled control that suits a setting, with its line of help."""
    parameter, key = setting.parameter, setting.key
    assert isinstance(parameter, Number | Choice | Text), f"{key} has no control."
    label = html.Span(parameter.label, id=f"label-{key}")
    parts: Children
    if isinstance(parameter, Choice):
        options = (menu if setting.as_menu else switch)(parameter, value)
        parts = [html.Span(label, className="field-label"), options]
    else:
        box = _box(parameter, setting.text(value), setting.when_empty)
        labelled = html.Span([label, *_symbol(parameter)], className="field-label")
        parts = [labelled, box, *([_slider(setting, value)] if setting.stops else [])]
    help_line = html.P(parameter.help, id=f"help-{key}", className="field-help")
    waiting = attributes(hidden=True, data_on_demand=key) if setting.on_demand else {}
    return html.Div([*parts, help_line, error_line(key)], className=f"field field-{key}", **waiting)


def error_line(name: str) -> Component:
    """The line that says why an edit of this name was refused."""
    return html.P(id=f"error-{name}", className="field-error", role="alert")


def switch(choice: Choice[Any], value: str) -> Any:
    """A choice as a row of options."""
    return dmc.SegmentedControl(
        id={"kind": "choice", "name": choice.name},
        value=value,
        data=_options(choice),
        size="xs",
        transitionDuration=0,
        **attributes(aria_label=choice.label),
    )


def menu(choice: Choice[Any], value: str | None, placeholder: str = "") -> Any:
    """A choice as a drop-down list."""
    return dmc.Select(
        id={"kind": "choice", "name": choice.name},
        value=value,
        data=_options(choice),
        placeholder=placeholder or f"{choice.label}…",
        allowDeselect=False,
        maxDropdownHeight=400,
        size="xs",
        **attributes(aria_label=choice.label),
    )


def button(
    text: str, name: str, value: str, *, label: str | None = None, kind: str = "", id: str = ""
) -> Component:
    """A button that sends the edit `name` = `value`; `label` names one that shows only an icon."""
    extra = attributes(data_edit=name, data_value=value) | (attributes(id=id) if id else {})
    extra |= attributes(aria_label=label, title=label) if label else {}
    return html.Button(text, type="button", className=f"button {kind}".strip(), **extra)


def pressable(children: Children, name: str, value: str, kind: str, **more: Any) -> Component:
    """A button that sends an edit, and is pressed while the page's flag `name` has its value."""
    state = "aria-checked" if more.get("role") == "switch" else "aria-pressed"
    edit = attributes(data_edit=name, data_value=value, data_state=state, **{state: "false"})
    return html.Button(children, type="button", className=kind, **edit, **more)


def positions(settings: Settings) -> Positions:
    """What each setting's controls should show, by key."""
    shown, values = Positions(), settings.as_dict()
    for key, setting in settings.declared().items():
        if setting.group is None:
            continue
        if isinstance(setting.parameter, Choice):
            shown[key] = Position(choice=values[key])
            continue
        shown[key] = Position(box=setting.text(values[key]))
        if setting.stops:
            shown[key]["slider"] = nearest_stop(setting.stops, values[key])
    return shown


def typeset(symbol: str) -> Children:
    """`m_OK` with its subscript lowered."""
    letter, _, subscript = symbol.partition("_")
    return [letter, html.Sub(subscript)] if subscript else [letter]


def _options(choice: Choice[Any]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in choice.options.items()]


def _symbol(parameter: Number | Text) -> Children:
    """Some parameters have a phrase for error messages in place of a symbol."""
    symbol = html.Var(typeset(parameter.symbol), **attributes(data_symbol=parameter.symbol))
    return [] if " " in parameter.symbol else [" ", symbol]


def _spoken(parameter: Number | Text) -> str:
    symbol = parameter.symbol.replace("_", " ")
    return parameter.label if " " in parameter.symbol else f"{parameter.label} {symbol}"


def _box(parameter: Number | Text, text: str, placeholder: str) -> Any:
    # Text, not a number input: the server reads 1e-3, 0,05 and 5%, which browsers mangle.
    return dmc.TextInput(
        id={"kind": "box", "name": parameter.name},
        value=text,
        name=parameter.name,
        placeholder=placeholder,
        debounce=True,
        size="xs",
        className="field-box",
        autoComplete="off",
        spellCheck=False,
        **attributes(aria_label=_spoken(parameter)),
    )


def _slider(setting: Setting, value: float) -> Component:
    parameter = setting.parameter
    assert isinstance(parameter, Number)
    slider = dmc.Slider(
        id={"kind": "slider", "name": setting.key},
        value=nearest_stop(setting.stops, value),
        min=0,
        max=len(setting.stops) - 1,
        step=1,
        label=None,
        size="sm",
        thumbSize=16,
        thumbLabel=_spoken(parameter),
    )
    named = attributes(data_name=setting.key, data_stops=json.dumps(setting.stops))
    return html.Div(slider, className="field-slider", **named)
