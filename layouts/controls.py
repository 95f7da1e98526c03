"""Controls made from declared parameters. assets/live.js finds them by their ids."""

import json
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_core.parameters import Choice, Number

from .fields import POLICY, Blank, Field, Fields, Values, nearest_stop, stops_of, text_of
from .network_names import NetworkName

Children = Sequence[Component | str]
Positions = dict[str, dict[str, Any]]


def attributes(**named: object) -> dict[str, Any]:
    """`aria_label="x"` as `aria-label`, which Python cannot spell as a keyword."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def control(field: Field, values: Values) -> Component:
    """The labelled control that suits a field, with its line of help."""
    parameter, value = field.number if isinstance(field, Blank) else field, values[field.name]
    assert not isinstance(parameter, NetworkName), "A network is chosen by other means."
    label = html.Span(parameter.label, id=f"label-{field.name}")
    parts: Children
    if isinstance(parameter, Choice):
        parts = [html.Span(label, className="field-label"), switch(parameter, value)]
    else:
        box = _box(parameter, value, "none" if isinstance(field, Blank) else "")
        labelled = html.Span([label, *_symbol(parameter)], className="field-label")
        parts = [labelled, box, *_slider(parameter, value)]
    help_line = html.P(parameter.help, id=f"help-{field.name}", className="field-help")
    return html.Div([*parts, help_line, problem(field.name)], className=f"field field-{field.name}")


def problem(name: str) -> Component:
    """The line that says why an edit of this name was refused."""
    return html.P(id=f"error-{name}", className="field-error", role="alert")


def group(name: str, label: str, children: Children) -> Component:
    """Controls that belong together."""
    return html.Section(children, className=f"group group-{name}", **attributes(aria_label=label))


def policy_groups(values: Values) -> list[Component]:
    """The pile and its control, then the cost function."""
    controls = [control(parameter, values) for parameter in POLICY.values()]
    return [group("pile", "The pile", controls[:4]), group("cost", "Costs", controls[4:])]


def switch(choice: Choice, value: str) -> Any:
    """A choice as a row of options."""
    return dmc.SegmentedControl(
        id={"kind": "choice", "name": choice.name},
        value=value,
        data=_options(choice),
        size="xs",
        transitionDuration=0,
        **attributes(aria_label=choice.label),
    )


def menu(choice: Choice, value: str | None) -> Any:
    """A choice as a drop-down list."""
    return dmc.Select(
        id={"kind": "choice", "name": choice.name},
        value=value,
        data=_options(choice),
        placeholder=f"{choice.label}…",
        allowDeselect=False,
        maxDropdownHeight=400,
        size="xs",
        **attributes(aria_label=choice.label),
    )


def button(
    text: str, name: str, value: str, *, label: str | None = None, kind: str = ""
) -> Component:
    """A button that sends the edit `name` = `value`; `label` names one that shows only an icon."""
    named = attributes(aria_label=label, title=label) if label else {}
    edit = attributes(data_edit=name, data_value=value)
    return html.Button(text, type="button", className=f"button {kind}".strip(), **edit, **named)


def positions(fields: Fields, values: Values) -> Positions:
    """What each control should show, by field and kind of control."""
    shown: Positions = {}
    for name, field in fields.items():
        if isinstance(field, Choice):
            shown[name] = {"choice": values[name]}
            continue
        shown[name] = {"box": text_of(values[name])}
        if stops := stops_of(field):
            shown[name]["slider"] = nearest_stop(stops, values[name])
    return shown


def _options(choice: Choice) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in choice.options.items()]


def typeset(symbol: str) -> Children:
    """`m_OK` with its subscript lowered."""
    letter, _, subscript = symbol.partition("_")
    return [letter, html.Sub(subscript)] if subscript else [letter]


def _symbol(parameter: Number) -> Children:
    """Some parameters have a phrase for error messages in place of a symbol."""
    symbol = html.Var(typeset(parameter.symbol), **attributes(data_symbol=parameter.symbol))
    return [] if " " in parameter.symbol else [" ", symbol]


def _spoken(parameter: Number) -> str:
    symbol = parameter.symbol.replace("_", " ")
    return parameter.label if " " in parameter.symbol else f"{parameter.label} {symbol}"


def _box(parameter: Number, value: float | None, placeholder: str) -> Any:
    # Text, not a number input: the server reads 1e-3, 0,05 and 5%, which browsers mangle.
    return dmc.TextInput(
        id={"kind": "box", "name": parameter.name},
        value=text_of(value),
        name=parameter.name,
        placeholder=placeholder,
        debounce=True,
        size="xs",
        className="field-box",
        autoComplete="off",
        spellCheck=False,
        **attributes(aria_label=_spoken(parameter)),
    )


def _slider(parameter: Number, value: float) -> list[Any]:
    stops = stops_of(parameter)
    if stops is None:
        return []
    slider = dmc.Slider(
        id={"kind": "slider", "name": parameter.name},
        value=nearest_stop(stops, value),
        min=0,
        max=len(stops) - 1,
        step=1,
        label=None,
        size="sm",
        thumbSize=16,
        thumbLabel=_spoken(parameter),
    )
    return [
        html.Div(
            slider,
            className="field-slider",
            **attributes(data_name=parameter.name, data_stops=json.dumps(stops)),
        )
    ]
