"""How a verdict on one of the paper's figures is worded."""

from collections.abc import Iterable
from typing import NamedTuple

from btw_app.layouts.components.emphasis import Words, emphasised

# By whether the settings are the paper's, and whether its claim holds.
_HEADLINES = {
    (True, True): "Agrees with the paper.",
    (True, False): "Differs from the paper.",
    (True, None): "Not tested.",
    (False, True): "Not the paper's settings, but its claim holds here.",
    (False, False): "Not the paper's settings, and its claim does not hold here.",
    (False, None): "Not the paper's settings, and its claim cannot be tested here.",
}


class Verdict(NamedTuple):
    """What the paper says, what we find, and whether they agree, if that can be told."""

    claim: str
    evidence: str
    holds: bool | None

    def words(self, *, at_papers_settings: bool) -> Words:
        """Only at the paper's own settings can a result confirm or contradict it."""
        headline = _HEADLINES[at_papers_settings, self.holds]
        return emphasised(f"|{headline}| {self.claim} {self.evidence}")


def in_turn(texts: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = texts
    return f"{', '.join(first)} and {last}" if first else last
