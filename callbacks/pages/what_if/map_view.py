"""The map, with the nodes and links of the advice and the changes of the selected scenario."""

from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.formatting import noun
from btw_app.layouts.components.network_map import Mark, MarkKind, map_state
from btw_app.layouts.pages.networks.text import excerpt_words
from btw_app.layouts.pages.what_if import change_marks
from btw_app.layouts.pages.what_if.change_review import ChangeReview
from btw_core.advice.recommendation import Recommendation
from btw_core.networks.portrait import Portrait

from .analysis import Analysis
from .network import node_names
from .views import subject

_LONGEST_OWNER = 12  # Letters that fit in the legend.
_NOT_ADVISED = "Protection is not advised"


def contents(analysis: Analysis) -> tuple[object, ...]:
    """All that the map shows, to tell when it must be drawn again."""
    marked = [(owner, role, review.changes) for owner, role, review in _marked(analysis)]
    nodes = analysis.chosen_nodes, _own_nodes(analysis)
    return analysis.network, nodes, marked, _nodes_title(analysis.simulated)


def title(analysis: Analysis) -> str:
    """The panel is about protection alone until there are changes to show."""
    return "Nodes and links on the map" if _marked(analysis) else _nodes_title(analysis.simulated)


def show(reply: Reply, analysis: Analysis, portrait: Portrait | None) -> None:
    """The map, and the names of the nodes and links that the advice has chosen."""
    nodes, links = analysis.chosen_nodes, analysis.chosen_links or ChangeReview()
    names = node_names(analysis.services, analysis.network, nodes) if analysis.network else []
    reply.sheets["nodes"] = [["Order", "Node"], *([i, name] for i, name in enumerate(names, 1))]
    reply.tables["nodes"] = [list(map(str, row)) for row in reply.sheets["nodes"]]
    reply.sheets["links"] = [["action", "a", "b"], *map(list, links.rows)]
    reply.tables["links"] = [[f"Links {_standing(analysis)}"], *([w] for w in links.words)]
    if portrait is None:
        return
    marked, marks = _marked(analysis), [Mark(MarkKind.PROTECTED, "gain", "Chosen", nodes)]
    _, own_role = _owner(analysis)
    marks += [_own_nodes(analysis)]
    for owner, role, review in marked:
        marks += change_marks.marks(owner, role, review, is_own=role == own_role)
    reply.maps["nodes-map"] = map_state(portrait, marks=marks, about=subject(analysis))
    parts = [
        "The actions with protection use the ringed nodes, chosen against catastrophes."
        if nodes
        else "No node has been chosen for protection."
    ]
    if marked:
        parts += [f"{_NOT_ADVISED}."] * (_nodes_title(analysis.simulated) == _NOT_ADVISED)
        parts += ["The action “Change links” uses the links listed."] * bool(links.changes)
    if portrait.is_excerpt:
        hidden = {
            "chosen node": len(set(nodes) - set(portrait.shown.tolist())),
            "change": change_marks.count_off_map(portrait, [review for *_, review in marked]),
        }
        left_out = " and ".join(f"{n:,} {noun(what, n)}" for what, n in hidden.items() if n)
        parts.append(
            excerpt_words(portrait) + f", which leaves out {left_out}" * bool(left_out) + "."
        )
    reply.texts["note-nodes-map"] = " ".join(parts)


def _owner(analysis: Analysis) -> tuple[str, str]:
    """The selected scenario's name and colour."""
    name, position = analysis.scenario_set.current.name, analysis.scenario_set.selected + 1
    name = name if len(name) <= _LONGEST_OWNER else name[: _LONGEST_OWNER - 1] + "…"
    return name, f"scenario {position}"


def _own_nodes(analysis: Analysis) -> Mark:
    (name, role), nodes = _owner(analysis), analysis.scenario_set.current.pile.protection.nodes
    return Mark(MarkKind.PROTECTED, role, f"{name}: protected", nodes, is_own=True)


def _marked(analysis: Analysis) -> list[tuple[str, str, ChangeReview]]:
    """Each list of changes to draw, with its name and colour."""
    lists = (
        (_standing(analysis).capitalize(), "empirical", analysis.chosen_links),
        (*_owner(analysis), analysis.current_review),
    )
    return [(owner, role, review) for owner, role, review in lists if review and review.changes]


def _standing(analysis: Analysis) -> str:
    advice = analysis.simulated
    chosen = (advice.best, advice.safer) if advice and advice.confirmed else ()
    return "advised" if any(option and option.changes for option in chosen) else "tried"


def _nodes_title(advice: Recommendation | None) -> str:
    """Protection is advised against only once it has been measured, and another action chosen."""
    if advice is None or not any(option.protection.nodes for option in advice.options):
        return "Protection has not been tried"
    if not advice.confirmed:
        return "The nodes being tried"
    if any(option and option.protection.nodes for option in (advice.best, advice.safer)):
        return "The nodes to protect"
    return _NOT_ADVISED if advice.best else "The nodes that were tried"
