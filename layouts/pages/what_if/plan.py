"""The user's own plan: its edits as a list, and its risk before and after."""

from enum import StrEnum

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components.controls import attributes, error_line
from btw_app.layouts.components.network_map import MAP_EDIT
from btw_app.layouts.settings.change_lists import changes_as_text
from btw_core.advice.account import Account
from btw_core.advice.caveats import doubts
from btw_core.advice.sentences import pays_back
from btw_core.changes import Change
from btw_core.control import is_uncontrolled
from btw_core.measures import wording
from btw_core.measures.formatting import shorten
from btw_core.measures.sourced import Source, factor

from .cards import saving
from .comparison import Column, describe_control
from .framings import Framing

LARGEST_FILE = 100_000  # Bytes. A request has room for a file of this size beside its state.
MOST_NAMED = 12  # More protected nodes than these share one line.
ALL_NODES, CONTROL, NODE = "nodes", "control", "node:"
INVITATION = "Click a node or link to make your own plan."
_LONGEST_LINE = 70


class PlanCommand(StrEnum):
    """The edits to the plan, with the value that each takes."""

    MAP = MAP_EDIT  # An action, and one or two nodes by number or by name.
    FILE = "change-file"  # A table `action,a,b` in base64, to add.
    WITHDRAW = "withdraw"  # The token of one of its `lines`.


def strip() -> Component:
    """assets/pages/what-if/plan.js fills the list, and undo.js works the button."""
    heading = [
        html.H2(id="plan-name"),
        html.P(id="plan-effect", role="status"),
        html.A("Watch it", id="watch-link", className="button"),
        html.Button("Undo", id="undo-button", className="button", hidden=True),
    ]
    children = [
        html.Header(heading),
        html.Ol(id="plan-lines", **attributes(aria_label="The plan's edits")),
        html.P(id="own-outage", className="caveats"),
        error_line(PlanCommand.WITHDRAW),
    ]
    return html.Div(children, className="own-plan")


def lines(column: Column, names: list[str]) -> list[tuple[str, str]]:
    """Each edit in words, with its token. `names` are the protected nodes', if they are few."""
    own, listed = column.intervention, []
    if not is_uncontrolled(own.control):
        listed.append((f"Steer load: {describe_control(column)}", CONTROL))
    if names:
        listed += (
            (f"Protect {name}", f"{NODE}{node}")
            for name, node in zip(names, own.protection.nodes, strict=True)
        )
    elif column.protected:
        listed.append((f"Protect {column.protected:,} nodes", ALL_NODES))
    words = column.review.words if column.review else [changes_as_text([c]) for c in own.changes]
    listed += ((words[i], token_of(i, change)) for i, change in enumerate(own.changes))
    return [(shorten(text, _LONGEST_LINE), token) for text, token in listed]


def token_of(position: int, change: Change) -> str:
    """With the text, a double click cannot also withdraw the change that moves up."""
    return f"{position}:{changes_as_text([change])}"


def effect(framing: Framing, column: Column) -> str:
    """The risk before and after, and the cost. Parts between | marks are for emphasis."""
    option, alone = column.option, column.alone
    if option is None or alone is None:
        return "Measuring…"
    change = factor(option.exceedance, alone.exceedance)
    if change.low <= 1 <= change.high:
        is_rare = change.source is Source.BOUND
        verdict = "too rare to compare" if is_rare else "the difference is within the noise"
    else:
        verdict = wording.times(change)
    risks = f"{framing.risk(alone.exceedance)} → {framing.frequency(option.exceedance)}"
    said = [f"Catastrophe {risks}: |{verdict}|."]
    if column.outage:
        said.append("That leaves out the nodes lost.")
    else:
        account = Account.of(column.question, option, alone)
        paid = f"; {pays_back(account, ranged=False)}" * bool(account.purchase)
        cost = f"{framing.cost(option.total_cost)} a {framing.period}"
        said.append(f"Cost {cost}, {saving(framing, account)}{paid}.".replace("|", "\N{DIVIDES}"))
    if why := doubts(option.objections):
        said.append(f"In doubt: {why}.")
    return " ".join(said) + ("" if option.confirmed else " First figures…")
