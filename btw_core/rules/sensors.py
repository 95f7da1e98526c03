"""The paper's controller, with sensors on only some of the nodes."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from btw_core._arrays import Counts
from btw_core.parameters import MU, Number

from .kind import RuleKind
from .pile import Pile

_DRAWS, _MOST_READ = 16, 1024
_SEED = 2013  # A network has the same sensors in every run, so that runs can be compared.


def prepare(pile: Pile, share: float, mu: float) -> tuple[Counts, float]:
    """The sensors, in random order. A node without links has none."""
    linked = np.random.default_rng(_SEED).permutation(np.flatnonzero(pile.degrees))
    return linked[: max(1, round(share * len(linked)))].copy(), mu


def choose(pile: Pile, rng: Generator, sensors: Counts, mu: float) -> int:
    """With chance μ a full sensor, and otherwise one with room. Failing that, any sensor."""
    wants_full = rng.random() < mu
    for _ in range(_DRAWS):
        place = int(rng.integers(len(sensors)))
        if (pile.room[sensors[place]] == 0) == wants_full:
            return int(sensors[place])
    # The wanted kind is rare, so read on from there.
    for _ in range(min(len(sensors), _MOST_READ)):
        place = place + 1 if place + 1 < len(sensors) else 0
        if (pile.room[sensors[place]] == 0) == wants_full:
            return int(sensors[place])
    pile.note_fallback()
    return int(sensors[place])


KIND = RuleKind(
    "sensors",
    "Few sensors",
    "Only a fixed random share of the nodes is seen and used, by the paper's rule.",
    (
        Number("share", "The share", "Share with sensors", "Of all the nodes.", 0.1, 1e-6, 1),
        replace(MU, default=0.3),
    ),
    choose,
    sees="only the nodes with sensors",
    seen=lambda nodes, degree, share, mu: max(1, round(share * nodes)),
    work=lambda share, mu: 10,
    prepare=prepare,
)
