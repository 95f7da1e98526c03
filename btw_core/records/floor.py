"""The size from which a record is complete."""

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.rounding import round_down

LEAST_EVENTS = 20
_SLACK = 1e-12  # So that a change of unit cannot move an event across a boundary.


def at_or_above(sizes: Floats, floor: float) -> Floats:
    """Of sizes in rising order."""
    return sizes[np.searchsorted(sizes, floor * (1 - _SLACK)) :]


def suggested_floor(sizes: Floats) -> float:
    """The start of the doubling of size that holds the most events, of sizes in rising order.

    Each doubling of a complete record holds fewer than the one before, so a rise shows that small
    events went unreported. The fit has no say, or the floor could be chosen to flatter it.
    """
    starts = sizes[: len(sizes) - LEAST_EVENTS + 1]
    below, within = (np.searchsorted(sizes, times * starts * (1 - _SLACK)) for times in (1, 2))
    counts = within - below
    # A record that was already cut at a floor has its peak there, but for chance.
    is_cut = counts[0] >= counts.max() - 2 * np.sqrt(counts.max())
    first = 0 if is_cut else int(counts.argmax())
    # The roundest number that is no further below that event than the next few are above it.
    lowest = 2 * sizes[first] - sizes[first + 2]
    rounded = (round_down(sizes[first], digits) for digits in range(1, 7))
    return float(next((own for own in rounded if own >= lowest * (1 - _SLACK)), sizes[first]))
