"""Playing and judging rounds of the game. A round follows from its seed and the nodes chosen."""

import math
import random
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.untrusted import entry
from btw_app.layouts.pages.watch import game as terms
from btw_app.layouts.pages.watch import verdict
from btw_core.control import Control
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.lattices import honeycomb
from btw_core.parameters import SEED
from btw_core.simulation.trace import Trace, TracedPile

MOST_ROUNDS = 10
_RIVALS = terms.PAPER, terms.AIMED
_REPLAYS = 40  # Of each rival on a round's pile, to learn its average and its luck.
_SETTLING_DROPS = 4 * terms.NODES


@dataclass(frozen=True)
class Round:
    """The nodes on which the player dropped grains, in order."""

    seed: int
    roots: list[int]

    @classmethod
    def read(cls, data: object) -> Self:
        """A finished round, or else an `InputError`."""
        roots: list[int] = entry(data, "roots", [])
        nodes = range(_graph().nodes)
        if len(roots) != terms.DROPS or not all(type(r) is int and r in nodes for r in roots):
            raise InputError(f"A round is a list of {terms.DROPS} nodes.")
        return cls(int(SEED.parse(entry(data, "seed", -1))), roots)


def starting_sand(seed: int) -> list[int]:
    """A pile as the paper's controller keeps it, so that nobody starts with room to spare."""
    graph, generator = _graph(), random.Random(f"start {seed}")
    pile = TracedPile(graph, (graph.degrees - 1).tolist())
    for _ in range(_SETTLING_DROPS):
        pile.drop(terms.EPSILON, terms.PAPER, generator)
    return pile.sand


def turn(piles: Sequence[TracedPile], root: int, seed: int, number: int) -> list[Trace]:
    """One drop on each pile. Each has its own luck, so the player cannot sway the rivals."""
    own, *others = piles
    traces = [own.drop_on(root, terms.EPSILON, random.Random(f"player {seed} {number}"))]
    for index, (pile, control) in enumerate(zip(others, _RIVALS, strict=True)):
        generator = random.Random(f"rival {index} {seed} {number}")
        traces.append(pile.drop(terms.EPSILON, control, generator))
    return traces


def scores_of(played: Round) -> list[float]:
    """The player's score, then each rival's."""
    graph, sand = _graph(), starting_sand(played.seed)
    piles = [TracedPile(graph, sand) for _ in terms.NAMES]
    turns = [turn(piles, root, played.seed, number) for number, root in enumerate(played.roots)]
    return [
        _score(traces, sand, pile)
        for traces, pile in zip(zip(*turns, strict=True), piles, strict=True)
    ]


def replayed_scores(seed: int, control: Control, replays: int) -> list[float]:
    """What a controller scores on a round's pile, with new luck each time."""
    graph, sand, generator = _graph(), starting_sand(seed), random.Random(f"replays {seed}")
    scores = []
    for _ in range(replays):
        pile = TracedPile(graph, sand)
        traces = [pile.drop(terms.EPSILON, control, generator) for _ in range(terms.DROPS)]
        scores.append(_score(traces, sand, pile))
    return scores


def judged(store: Store, rounds: Sequence[Round]) -> dict[str, str]:
    """The verdict, by element id: the place in the last round, and the leads over all of them."""
    scores = [scores_of(played) for played in rounds]
    texts, leads = {"verdict-place": verdict.place(scores[-1])}, []
    for index, control in enumerate(_RIVALS, 1):
        replays = [store.call(replayed_scores, r.seed, control, _REPLAYS) for r in rounds]
        leads.append(lead_over(replays, [own for own, *_ in scores]))
        texts[f"verdict-{index}"] = verdict.comparison(terms.NAMES[index], leads[-1])
    return texts | {"verdict-advice": verdict.advice(leads)}


def lead_over(replays: Sequence[Sequence[float]], scores: Sequence[float]) -> verdict.Lead:
    """Luck is two standard errors, for a player whose scores vary as much as the rival's."""
    points = statistics.fmean(scores) - statistics.fmean(map(statistics.fmean, replays))
    variance = sum(statistics.variance(own) * (1 + 1 / len(own)) for own in replays)
    return verdict.Lead(points, 2 * math.sqrt(variance) / len(scores), len(scores))


def _score(traces: Sequence[Trace], start: Sequence[int], pile: TracedPile) -> float:
    cost = sum(float(terms.COST(trace.size)) for trace in traces)
    return -cost - terms.GRAIN_PRICE * (sum(pile.sand) - sum(start))


def _graph() -> Graph:
    return honeycomb(terms.NODES).graph
