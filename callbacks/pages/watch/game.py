"""Playing and judging rounds of the game. A round follows from its seed and the nodes chosen."""

import math
import random
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypedDict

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
_MOST_SLIPS = 5  # Cascades that a player who is avoiding them may start. The rivals start about 18.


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


@dataclass(frozen=True)
class Outcome:
    """The player's score and then each rival's, and whether the player avoided cascades."""

    seed: int
    scores: list[float]
    is_avoiding: bool


class Verdict(TypedDict):
    """For assets/pages/watch/game.js."""

    texts: dict[str, str]  # By element id.
    score: float  # The player's, in the last round.
    replays: list[list[float]]  # Each strategy's scores on that round's pile.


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


def outcome_of(played: Round) -> Outcome:
    """Play the round again. A cascade on a pile with no room left is not the player's choice."""
    graph, sand = _graph(), starting_sand(played.seed)
    piles = [TracedPile(graph, sand) for _ in terms.NAMES]
    full, turns, chosen = (graph.degrees - 1).tolist(), [], 0
    for number, root in enumerate(played.roots):
        has_room = piles[0].sand != full
        turns.append(turn(piles, root, played.seed, number))
        chosen += has_room and turns[-1][0].size > 0
    scores = [
        _score(traces, sand, pile)
        for traces, pile in zip(zip(*turns, strict=True), piles, strict=True)
    ]
    return Outcome(played.seed, scores, chosen <= _MOST_SLIPS)


def replayed_scores(seed: int, control: Control, replays: int) -> list[float]:
    """What a controller scores on a round's pile, with new luck each time."""
    graph, sand, generator = _graph(), starting_sand(seed), random.Random(f"replays {seed}")
    scores = []
    for _ in range(replays):
        pile = TracedPile(graph, sand)
        traces = [pile.drop(terms.EPSILON, control, generator) for _ in range(terms.DROPS)]
        scores.append(_score(traces, sand, pile))
    return scores


def judged(store: Store, rounds: Sequence[Round]) -> Verdict:
    """The place in the last round, and the leads over all that were played in the same way.

    The lesson asks for a round of avoiding cascades, whose loss says nothing of later skill.
    """
    outcomes = list(map(outcome_of, rounds))
    last = outcomes[-1]
    alike = [own for own in outcomes if own.is_avoiding == last.is_avoiding]
    texts, leads = {"verdict-place": verdict.place(last.scores)}, []
    for index, control in enumerate(_RIVALS, 1):
        replays = [store.call(replayed_scores, r.seed, control, _REPLAYS) for r in alike]
        leads.append(lead_over(replays, [own.scores[0] for own in alike]))
        texts[f"verdict-{index}"] = verdict.comparison(terms.NAMES[index], leads[-1])
    texts["verdict-advice"] = verdict.advice(leads, len(outcomes) - len(alike), last.is_avoiding)
    shown = [store.call(replayed_scores, last.seed, c, _REPLAYS) for c in terms.STRATEGIES.values()]
    return Verdict(texts=texts, score=last.scores[0], replays=shown)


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
