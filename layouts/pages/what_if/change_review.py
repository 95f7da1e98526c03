"""What a list of changes does to one network, in a form that is small enough to cache."""

from dataclasses import dataclass

from btw_core.changes import Change, by_name, fitting, in_words, outage_caveat, outage_of
from btw_core.networks.network import Network

_MOST_MARKED = 2000


@dataclass(frozen=True)
class Loss:
    """So many nodes, and their value."""

    nodes: int = 0
    value: float = 0


@dataclass(frozen=True)
class ChangeReview:
    """The changes that fit the network, and what they lose before any cascade."""

    changes: tuple[Change, ...] = ()
    problem: str = ""  # Why the first of any others does not fit.
    words: tuple[str, ...] = ()
    rows: tuple[tuple[str, str, str | None], ...] = ()  # As a CSV of changes has them.
    removed: Loss = Loss()
    cut_off: Loss = Loss()
    marked_cut_off: tuple[int, ...] = ()
    caveat: str = ""  # It is empty if nothing is lost.


def review_of(network: Network, changes: tuple[Change, ...]) -> ChangeReview:
    """It walks the whole network, so a large one takes a while."""
    kept, problems = fitting(network, changes)
    outage = outage_of(network, kept)
    return ChangeReview(
        kept,
        problems[0] if problems else "",
        tuple(" ".join(in_words(network, change).split()) for change in kept),
        tuple(by_name(network, change) for change in kept),
        Loss(len(outage.removed), outage.removed_value),
        Loss(len(outage.cut_off), outage.cut_off_value),
        outage.cut_off[:_MOST_MARKED],
        outage_caveat(network, outage) or "",
    )
