"""Making and withdrawing a scenario's changes, with the nodes given by name."""

from collections.abc import Callable

from btw_app.callbacks.protocol.edits import uploaded_bytes
from btw_app.callbacks.protocol.request import Edit
from btw_app.layouts.pages.what_if.change_controls import LARGEST_FILE, ChangeCommand
from btw_app.layouts.pages.what_if.change_review import ChangeReview
from btw_app.layouts.pages.what_if.settings import WhatIfScenario
from btw_app.layouts.settings.change_lists import changes_as_text
from btw_core.changes import CHANGE_KIND, Change, ChangeKind, fitting
from btw_core.errors import InputError
from btw_core.networks.change_lists import changes_in_file
from btw_core.networks.network import Network, data_of
from btw_core.networks.node_lists import nodes_in_text
from btw_core.parameters import quoted

_LONGEST_NAME = 500


def with_change_edit(
    pile: WhatIfScenario, edit: Edit, network: Callable[[], Network]
) -> WhatIfScenario:
    """The scenario after a `ChangeCommand`, if all its changes can then be made."""
    before, found = pile.intervention.changes, network()
    if edit.name == ChangeCommand.WITHDRAW:
        changes = [own for i, own in enumerate(before) if _token(i, own) != edit.value]
    elif edit.name == ChangeCommand.FILE:
        changes = [*before, *_in_file(found, edit.value)]
    else:
        changes = [*before, _named(found, edit.value)]
    after = pile.changing(changes)
    if problems := fitting(found, changes)[1]:
        later = "A later change needs this one. Without it: " * (len(changes) < len(before))
        raise InputError(later + problems[0])
    return after


def with_map_edit(pile: WhatIfScenario, value: object, network: Network) -> WhatIfScenario:
    """The scenario after an action on the map."""
    match value:
        case ["protect", node, None]:
            return pile.protecting({*pile.protection.nodes, _on_map(network, node)})
        case ["unprotect", node, None]:
            return pile.protecting({*pile.protection.nodes} - {_on_map(network, node)})
        case ["remove", node, None]:
            ways = [Change(ChangeKind.REMOVE, _on_map(network, node))]
        case ["add" | "cut" as action, first, second]:
            kind, a, b = ChangeKind(action), _on_map(network, first), _on_map(network, second)
            ways = [Change(kind, a, b)]
            if kind is ChangeKind.CUT and data_of(network).directed:
                ways.append(Change(kind, b, a))  # The map does not show which way a link runs.
        case _:
            raise InputError("An edit on the map needs an action and its nodes.")
    for change in ways:
        if not (problems := fitting(network, changes := [*pile.intervention.changes, change])[1]):
            return pile.changing(changes)
    raise InputError(problems[0])


def _on_map(network: Network, node: object) -> int:
    if isinstance(node, str):
        return _node(network, node[:_LONGEST_NAME])
    if type(node) is not int or not 0 <= node < network.graph.nodes:
        raise InputError(f"There is no node {quoted(node)}.")
    return node


def listing(changes: tuple[Change, ...], review: ChangeReview | None) -> list[tuple[str, str]]:
    """Each change in words, or by number until those are known, with the value to withdraw it."""
    words = review.words if review else [changes_as_text([own]) for own in changes]
    return [(words[i], _token(i, own)) for i, own in enumerate(changes)]


def _token(position: int, change: Change) -> str:
    """With the text, a double click cannot also withdraw the change that moves up."""
    return f"{position}:{changes_as_text([change])}"


def _in_file(network: Network, value: object) -> list[Change]:
    if len(data := uploaded_bytes(value)) > LARGEST_FILE:
        raise InputError(f"A file of changes may have at most {LARGEST_FILE:,} bytes.")
    return [Change(*row) for row in changes_in_file(network, data)]


def _named(network: Network, value: object) -> Change:
    match value:
        case [str(action), str(a), str(b)]:
            kind, names = CHANGE_KIND.parse(action), [name for name in (a, b) if name.strip()]
        case _:
            raise InputError("A change needs an action and the names of its nodes.")
    if kind is ChangeKind.REMOVE and len(names) != 1:
        raise InputError("Name one node to take out, and leave the other box empty.")
    if kind is not ChangeKind.REMOVE and len(names) != 2:
        raise InputError("Name the nodes at both ends of the link.")
    return Change(kind, *(_node(network, name[:_LONGEST_NAME]) for name in names))


def _node(network: Network, name: str) -> int:
    node, *others = nodes_in_text(network, name)
    if others:
        raise InputError(f"Give one name in each box, not {quoted(name)}.")
    return node
