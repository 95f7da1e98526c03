"""The steps from a network to a decision, at the top of `/networks`."""

from enum import StrEnum

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import network_source
from btw_app.layouts.components.controls import Children, attributes, button, error_line
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.settings.record import LARGEST_RECORD, RECORD
from btw_core.parameters import plain

from .record import FitStage, FitState
from .settings import NetworksCommand, NetworksSettings


class Step(StrEnum):
    """In order. The values are CSS names."""

    NETWORK = "network"
    TABLE = "table"
    RECORD = "record"
    DECIDE = "decide"


NO_TABLE = "Loads, values and regions, for a network from a file."
_RECORD_LINES = {
    FitStage.NONE: "The sizes of past outages pin down ε and the length of a year.",
    FitStage.FITTING: "Fitting the record…",
    FitStage.REFUSED: "This record cannot be used. The reason is below.",
    FitStage.CUTOFF: "To fit ε too, the nodes need values in the record's unit.",
    FitStage.MISSED: "A sandpile on this system does not describe the record.",
}


def steps(settings: NetworksSettings) -> Component:
    """The scripts in assets/pages/networks/ answer the buttons that send no edit."""
    sample = button("Try a made-up grid", NetworksCommand.TRY_SAMPLE, "", id="try-sample")
    sources = [*network_source.buttons(), sample, network_source.family_menu(settings)]
    network = [
        html.Div(sources, className="sources"),
        html.P("Or drop any of your files on the page.", className="hint drop-hint"),
        html.P(id="upload-status", className="hint", role="status"),
        error_line("network"),
        error_line("family"),
    ]
    table_buttons = [
        html.Button("Add a table", id="choose-table", className="button lead"),
        html.Button("Choose columns", id="choose-columns", className="button lead"),
    ]
    table = [html.Div(table_buttons, className="actions"), html.P(id="data-line", className="hint")]
    largest = attributes(data_largest=str(LARGEST_RECORD))
    record_buttons = [
        html.Button("Add a record", id="choose-record", className="button lead", **largest),
        button("Remove", RECORD.name, "", label="Remove the record", kind="with-record"),
    ]
    record = [
        html.Div(record_buttons, className="actions"),
        html.P(id="record-line", className="hint"),
        html.P(id="record-status", className="hint", role="status"),
        error_line(RECORD.name),
    ]
    decide_buttons = [
        button("Use the fit and decide", NetworksCommand.USE_FIT, "", kind="lead", id="use-fit"),
        _to_what_if("Decide what to do", id="decide", className="button lead"),
    ]
    decide = [
        html.Div(decide_buttons, className="actions"),
        html.P(id="decide-line", className="hint"),
        error_line(NetworksCommand.USE_FIT),
    ]
    items = [
        _step(Step.NETWORK, "Network", network),
        _step(Step.TABLE, "Table of nodes", table, is_optional=True),
        _step(Step.RECORD, "Record of past events", record, is_optional=True),
        _step(Step.DECIDE, "What if", decide),
    ]
    return html.Ol(items, className="path", **attributes(aria_label="Steps to a decision"))


def plan_lines() -> list[Component]:
    """For links from when this page protected nodes and made plans."""
    protected: Children = [
        html.Span(["This link shows the system under a plan. ", html.Span(id="protected")]),
        html.A("Use as my plan on What if", id="plan-link", className="button"),
        button("Show it as it is", ProtectCommand.NONE, ""),
    ]
    planned: Children = [
        "This link asks for a plan. Plans are made on ",
        _to_what_if("What if"),
        ".",
    ]
    return [
        html.P(protected, className="plan-line with-protected"),
        html.P(html.Span(planned), className="plan-line with-plan"),
    ]


def flags(
    settings: NetworksSettings, fit: FitState, *, is_there: bool, has_data: bool
) -> dict[str, str]:
    """Which steps are done, and which is next. A generated network takes no table."""
    is_fitted = fit.stage in (FitStage.HOLDS, FitStage.USED)
    done = {
        Step.NETWORK: is_there and settings.is_network_chosen,
        Step.TABLE: has_data,
        Step.RECORD: is_fitted or (fit.stage is FitStage.NONE and bool(settings.fit.source)),
    }
    if not done[Step.NETWORK]:
        following = Step.NETWORK
    elif settings.recipe or done[Step.RECORD] or fit.stage is FitStage.MISSED:
        following = Step.DECIDE
    elif fit.stage is FitStage.CUTOFF or not has_data:
        following = Step.TABLE
    else:
        following = Step.RECORD
    finished = " ".join(step for step, is_done in done.items() if is_done)
    return {"done": finished, "next": following, "fit": fit.stage}


def lines(settings: NetworksSettings, fit: FitState) -> dict[str, str]:
    """What the last two steps say, by element."""
    epsilon = f"ε = {plain(settings.epsilon)}"
    record = _RECORD_LINES.get(fit.stage) or f"{fit.name}: a sandpile describes it."
    decide = f"Compare what you could change, at a guessed {epsilon}."
    if fit.stage is FitStage.HOLDS:
        fitted = plain(fit.applied_to(settings).epsilon)
        decide = f"The fit gives ε = {fitted}. Without it, {epsilon} stays."
    elif settings.has_fitted_epsilon:
        decide = f"Compare what you could change, at the fitted {epsilon}."
    elif fit.stage is FitStage.FITTING:
        decide = f"Wait for the fit, or go on with a guessed {epsilon}."
    if fit.stage is FitStage.NONE and settings.fit.source:
        record = f"About ε: {settings.fit.source}"
    return {"record-line": record, "decide-line": decide}


def _to_what_if(text: str, **named: str) -> Component:
    return html.A(text, href="what-if", **attributes(data_leads_to="what-if", **named))


def _step(step: Step, title: str, body: Children, *, is_optional: bool = False) -> Component:
    marks = [html.Small("optional", className="step-optional")] if is_optional else []
    heading = html.H2([html.Span(title), *marks, html.Small("done", className="step-done")])
    return html.Li([heading, *body], className=f"step step-{step}")
