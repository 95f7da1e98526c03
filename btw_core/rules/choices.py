"""The power of a few choices."""

from numpy.random import Generator

from btw_core.parameters import Whole

from .kind import RuleKind
from .pile import Pile


def choose(pile: Pile, rng: Generator, k: int) -> int:
    """The first of k nodes that has room, or else the first of them."""
    if pile.room[pile.arrival]:
        return pile.arrival
    for _ in range(k - 1):
        node = pile.draw(rng)
        if pile.room[node]:
            return node
    return pile.arrival


KIND = RuleKind(
    "choices",
    "A few choices",
    "A drop tries up to k random nodes, and takes one with room. If none has any, it stays put.",
    (Whole("k", "k", "Nodes tried", "The most nodes that one drop tries.", 2, 1, 64),),
    choose,
    sees="{k:,} of the nodes for each drop",
    seen=lambda nodes, degree, k: k,
    work=lambda k: 1 + k / 4,
    is_idle=lambda k: k == 1,
    advice="let new load try up to {k} places, and take the first with room",
    tried=({"k": 2}, {"k": 3}),
)
