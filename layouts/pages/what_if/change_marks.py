"""Changed links and nodes, as traces to lay over a network's map."""

from btw_app.layouts.figures import style
from btw_app.layouts.figures.network_map import drawing
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.changes import ChangeKind, nodes_of
from btw_core.networks.portrait import Portrait

from .change_review import ChangeReview

_LINKS = {
    ChangeKind.ADD: ("added", "solid", "circle"),
    ChangeKind.CUT: ("opened", "3px,3px", "square"),
}


def marks(
    viewport: Viewport, portrait: Portrait, owner: str, role: str, review: ChangeReview
) -> list[Part]:
    """`owner` starts each name in the legend. Whatever is off an excerpt is left out."""
    if not review.changes:
        return []
    drawn = drawing(portrait)
    places = dict(zip(drawn["numbers"], zip(drawn["x"], drawn["y"], strict=True), strict=True))
    listed = [
        (change, style.escaped(words))
        for change, words in zip(review.changes, review.words, strict=True)
        if all(node in places for node in nodes_of(change))
    ]

    def trace(what: str, points: list[tuple[int | None, str]], symbol: str, size: float) -> Part:
        name = f"{style.escaped(owner)}: {what}"
        return style.points(viewport, role, name, [], [], symbol, size) | {
            "x": [None if node is None else places[node][0] for node, _ in points],
            "y": [None if node is None else places[node][1] for node, _ in points],
            "text": [text for _, text in points],
            "hovertemplate": "%{text}<extra></extra>",
            "meta": {"export": False},
            "showlegend": True,
        }

    traces = []
    for kind, (what, dash, symbol) in _LINKS.items():
        # A `None` after each link breaks the line. The dots show a link too short to be seen.
        ends = [(n, text) for c, text in listed if c.action == kind for n in (c.a, c.b, None)]
        line = {"color": viewport.colour(role), "width": viewport.em(0.22), "dash": dash}
        traces.append(trace(what, ends, symbol, 7) | {"mode": "lines+markers", "line": line})
    removed = [(change.a, text) for change, text in listed if change.b is None]
    cut_off = [(node, "Cut off") for node in review.marked_cut_off if node in places]
    traces += [trace("taken out", [*removed], "x", 15), trace("cut off", [*cut_off], "diamond", 11)]
    return [own for own in traces if own["x"]]


def make_room_for_legend(viewport: Viewport, figure: Figure) -> None:
    """With the marks, the legend is too long to lie over the map."""
    layout, entries = figure["layout"], sum(trace["showlegend"] for trace in figure["data"])
    if viewport.narrow:
        across = {"orientation": "h", "entrywidth": 0.49, "entrywidthmode": "fraction"}
        layout["legend"] |= across | {"x": 0, "y": 0, "yanchor": "top"}
        layout["margin"]["b"] = viewport.em(1 + 1.8 * ((entries + 1) // 2))
    else:
        layout["margin"]["l"] = viewport.em(14)
        layout["legend"] |= {"x": 0, "xref": "container"}


def count_off_map(portrait: Portrait, reviews: list[ChangeReview]) -> int:
    """The changes that an excerpt of the network cannot show."""
    shown = set(portrait.shown.tolist())
    return sum(not shown.issuperset(nodes_of(c)) for review in reviews for c in review.changes)
