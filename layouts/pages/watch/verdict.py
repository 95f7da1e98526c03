"""What is said at the end of a round of the game."""

from collections.abc import Sequence
from dataclasses import dataclass

from btw_core.measures.formatting import number

_PLACES = "first", "second", "third"


@dataclass(frozen=True)
class Lead:
    """How far the player is above a rival's average, in points a round, and what luck can do."""

    points: float
    luck: float
    rounds: int

    @property
    def is_clear(self) -> bool:
        """Whether luck is an unlikely cause."""
        return abs(self.points) > self.luck


def place(scores: Sequence[float]) -> str:
    """The player's score comes first. Scores are compared as the scoreboard shows them."""
    own, *rivals = (round(score, 1) for score in scores)
    joint = "joint " * (own in rivals)
    return f"You came {joint}{_PLACES[sum(rival > own for rival in rivals)]} this round."


def advice(leads: Sequence[Lead], left_out: int, is_avoiding: bool) -> str:
    """Whether to play on, and how many rounds of the other way of playing were left out."""
    more = "" if all(lead.is_clear for lead in leads) else "More rounds tell skill from luck."
    rounds = "the round" if left_out == 1 else f"the {left_out} rounds"
    way = "started" if is_avoiding else "avoided"
    note = f"This leaves out {rounds} in which you {way} cascades." if left_out else ""
    return f"{note} {more}".strip()


def comparison(rival: str, lead: Lead) -> str:
    """A round is a small sample, so a lead counts only if it is more than luck gives."""
    gap = f"{abs(lead.points):.1f} {'above' if lead.points > 0 else 'below'}"
    fact = (
        f"You scored {gap} its average on this pile"
        if lead.rounds == 1
        else f"Over {lead.rounds} rounds you scored {gap} its average"
    )
    luck = f"±{number(lead.luck, 2)}"
    if not lead.is_clear:
        return f"{rival}: too close to tell. {fact}, and luck alone gives {luck}."
    winner = "you played better" if lead.points > 0 else "it played better"
    return f"{rival}: {winner}. {fact}, more than luck’s {luck}."
