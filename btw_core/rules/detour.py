"""A step aside, from a full node to one of its neighbours."""

from numpy.random import Generator

from btw_core.parameters import Number

from .kind import RuleKind
from .pile import Pile


def choose(pile: Pile, rng: Generator, chance: float) -> int:
    """With that chance a full arrival gives way to a random neighbour with room, if it has one."""
    chosen, seen = pile.arrival, 0
    if not pile.room[chosen] and rng.random() < chance:
        for node in pile.neighbours(pile.arrival):
            if pile.room[node]:
                seen += 1
                if rng.integers(seen) == 0:
                    chosen = node
    return chosen


KIND = RuleKind(
    "detour",
    "Detour",
    "A drop that lands on a full node moves, with some chance, to a neighbour with room.",
    (Number("chance", "The chance", "Detour chance", "That a full node passes it on.", 0.6, 0, 1),),
    choose,
    sees="one node and its neighbours",
    seen=lambda nodes, degree, chance: 1 + degree,
    work=lambda chance: 2,
    is_idle=lambda chance: chance == 0,
    advice="pass {chance:.0%} of the load that reaches a full node to a neighbour with room",
    tried=({"chance": 0.3}, {"chance": 0.6}, {"chance": 1}),
)
