"""All the load on one small patch, which is filled and then fired from its centre."""

import numpy as np
from numpy.random import Generator

from btw_core._arrays import Counts
from btw_core.parameters import Whole

from .kind import RuleKind
from .pile import Pile


def prepare(pile: Pile, nodes: int) -> tuple[Counts]:
    """The best-linked node and those nearest to it, in order of distance."""
    patch = [int(np.argmax(pile.degrees))]
    found = set(patch)
    for node in patch:
        if len(patch) >= nodes:
            break
        new = [own for own in dict.fromkeys(pile.neighbours(node).tolist()) if own not in found]
        patch += new
        found.update(new)
    return (np.array(patch[:nodes], np.int64),)


def choose(pile: Pile, rng: Generator, patch: Counts) -> int:
    """The nearest node with room, or the centre once all are full."""
    for node in patch:
        if pile.room[node]:
            return int(node)
    return int(patch[0])


KIND = RuleKind(
    "patch",
    "One patch",
    "Every drop lands on the node nearest a centre that has room, or on the centre once its patch "
    "is full.",
    (Whole("nodes", "The patch's size", "Patch size", "Nodes in the patch.", 10, 1, 10_000),),
    choose,
    sees="a patch of size {nodes:,}",
    seen=lambda nodes, degree, size: size,
    work=lambda nodes: 1 + nodes / 20,
    prepare=prepare,
)
