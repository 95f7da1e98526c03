"""Changed links and nodes, as marks on a network's map."""

from btw_app.layouts.components.network_map import Mark, MarkKind
from btw_core.changes import ChangeKind, nodes_of
from btw_core.networks.portrait import Portrait

from .change_review import ChangeReview


def marks(owner: str, role: str, review: ChangeReview, *, is_own: bool = False) -> list[Mark]:
    """`owner` starts each label in the legend."""
    added, opened = (
        [(own.a, own.b) for own in review.changes if own.action == kind and own.b is not None]
        for kind in (ChangeKind.ADD, ChangeKind.CUT)
    )
    removed = [own.a for own in review.changes if own.b is None]
    return [
        Mark(MarkKind.ADDED, role, f"{owner}: added", links=added, is_own=is_own),
        Mark(MarkKind.OPENED, role, f"{owner}: opened", links=opened, is_own=is_own),
        Mark(MarkKind.REMOVED, role, f"{owner}: taken out", removed, is_own=is_own),
        Mark(MarkKind.CUT_OFF, role, f"{owner}: cut off", review.marked_cut_off, is_own=is_own),
    ]


def count_off_map(portrait: Portrait, reviews: list[ChangeReview]) -> int:
    """The changes that an excerpt of the network cannot show."""
    shown = set(portrait.shown.tolist())
    return sum(not shown.issuperset(nodes_of(c)) for review in reviews for c in review.changes)
