"""What an action or a plan does, as marks on the map."""

from btw_app.layouts.components.network_map import Mark, MarkKind
from btw_core.changes import ChangeKind
from btw_core.measures.formatting import shorten
from btw_core.networks.portrait import Portrait

from .change_review import ChangeReview

_LONGEST_OWNER = 14  # Letters that fit in the legend.


def marks_of(
    owner: str,
    role: str,
    protected: tuple[int, ...],
    review: ChangeReview | None,
    *,
    is_own: bool = False,
) -> list[Mark]:
    """`owner` starts each label in the legend."""
    review, owner = review or ChangeReview(), shorten(owner, _LONGEST_OWNER)
    added, opened = (
        [(own.a, own.b) for own in review.changes if own.action == kind and own.b is not None]
        for kind in (ChangeKind.ADD, ChangeKind.CUT)
    )
    removed = [own.a for own in review.changes if own.b is None]
    return [
        Mark(MarkKind.PROTECTED, role, f"{owner}: protected", protected, is_own=is_own),
        Mark(MarkKind.ADDED, role, f"{owner}: added", links=added, is_own=is_own),
        Mark(MarkKind.OPENED, role, f"{owner}: opened", links=opened, is_own=is_own),
        Mark(MarkKind.REMOVED, role, f"{owner}: taken out", removed, is_own=is_own),
        Mark(MarkKind.CUT_OFF, role, f"{owner}: cut off", review.marked_cut_off, is_own=is_own),
    ]


def count_off_map(portrait: Portrait, marks: list[Mark]) -> int:
    """The nodes and links that an excerpt of the network cannot show."""
    shown = set(portrait.shown.tolist())
    marked = (own for mark in marks for own in (*zip(mark.nodes), *mark.links))
    return sum(not shown.issuperset(own) for own in marked)
