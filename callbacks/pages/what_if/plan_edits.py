"""Making and withdrawing the edits of a plan."""

from collections.abc import Callable

from btw_app.callbacks.protocol.edits import uploaded_bytes
from btw_app.callbacks.protocol.request import Edit
from btw_app.layouts.pages.what_if import plan
from btw_app.layouts.pages.what_if.plan import LARGEST_FILE, PlanCommand
from btw_app.layouts.pages.what_if.settings import WhatIfScenario
from btw_core.advice.option import Option
from btw_core.changes import CHANGE_KIND, Change, ChangeKind, fitting
from btw_core.control import CONTROL, ControlMode, value_of
from btw_core.errors import InputError
from btw_core.measures.formatting import rounded
from btw_core.networks.change_lists import changes_in_file
from btw_core.networks.network import Network
from btw_core.networks.node_lists import nodes_in_text
from btw_core.parameters import quoted
from btw_core.rules.rule import Rule

_LONGEST_NAME = 500


def with_plan_edit(
    pile: WhatIfScenario, edit: Edit, network: Callable[[], Network]
) -> WhatIfScenario:
    """The scenario after a `PlanCommand`, if all its changes can then be made."""
    before, protected = pile.intervention.changes, pile.protection.nodes
    match edit:
        case PlanCommand.WITHDRAW, plan.CONTROL:
            return pile.edited(CONTROL.name, ControlMode.NONE)
        case PlanCommand.WITHDRAW, plan.ALL_NODES:
            return pile.protecting(())
        case PlanCommand.WITHDRAW, str(token) if token.startswith(plan.NODE):
            return pile.protecting(node for node in protected if f"{plan.NODE}{node}" != token)
        case PlanCommand.WITHDRAW, token:
            changes = [own for i, own in enumerate(before) if plan.token_of(i, own) != token]
        case PlanCommand.FILE, file:
            changes = [*before, *_in_file(network(), file)]
        case _, ["protect", node, _]:
            return pile.protecting([*protected, _node(network(), node)])
        case _, ["unprotect", node, _]:
            return pile.protecting({*protected} - {_node(network(), node)})
        case _, [action, a, b]:
            changes = [
                *before,
                _change(
                    network(), before, action, [own for own in (a, b) if own not in (None, "")]
                ),
            ]
        case _:
            raise InputError("An edit of the map needs an action and its nodes.")
    after = pile.changing(changes)
    if problems := fitting(network(), changes)[1]:
        later = "A later change needs this one. Without it: " * (len(changes) < len(before))
        raise InputError(later + problems[0])
    return after


def adopting(pile: WhatIfScenario, option: Option) -> WhatIfScenario:
    """The scenario with an option's control, protected nodes and changes."""
    control = option.control
    pile = pile.doing_nothing().protecting(option.protection.nodes).changing(option.changes)
    if control.mode is ControlMode.NONE:
        return pile
    if isinstance(rule := control.rule, Rule):
        numbers = {f"{rule.name}-{key}": value for key, value in rule.settings.items()}
        return pile.edited("aim", rule.name).with_values(numbers)
    pile = pile.edited(control.mode, rounded(value_of(control), 6))
    inspect = control.inspect or pile.control.inspect
    return pile.edited("aim", control.aim).edited("inspect", inspect)


def _in_file(network: Network, value: object) -> list[Change]:
    if len(data := uploaded_bytes(value)) > LARGEST_FILE:
        raise InputError(f"A file of changes may have at most {LARGEST_FILE:,} bytes.")
    return [Change(*row) for row in changes_in_file(network, data)]


def _change(
    network: Network, before: tuple[Change, ...], action: object, nodes: list[object]
) -> Change:
    kind = CHANGE_KIND.parse(action)
    if len(nodes) != (1 if kind is ChangeKind.REMOVE else 2):
        raise InputError("Name one node to take out, or the nodes at both ends of a link.")
    change = Change(kind, *(_node(network, node) for node in nodes))
    if kind is ChangeKind.CUT and change.b is not None and fitting(network, [*before, change])[1]:
        turned = Change(kind, change.b, change.a)  # The map does not show which way a link runs.
        return change if fitting(network, [*before, turned])[1] else turned
    return change


def _node(network: Network, given: object) -> int:
    """By its number, or by its name if the map does not show it."""
    if type(given) is int and 0 <= given < network.graph.nodes:
        return given
    if not (isinstance(given, str) and given.strip()):
        raise InputError(f"There is no node {quoted(given)}.")
    node, *others = nodes_in_text(network, given[:_LONGEST_NAME])
    if others:
        raise InputError(f"Give one name at a time, not {quoted(given)}.")
    return node
