"""What `/networks` says in words and tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from btw_app.layouts.components.formatting import estimate, noun, number, percent, portion, rows_of
from btw_core._arrays import Counts, Floats
from btw_core.networks.portrait import Portrait
from btw_core.simulation.optimum import SimulatedOptimum
from btw_core.simulation.result import SimulationResult

from .settings import Measure

MEASURES = {
    Measure.TOPPLINGS: "Topplings a drop",
    Measure.CAUSED: "Mean cascade caused",
    Measure.DEGREE: "Degree",
}
MOST_RANKED = 200_000


@dataclass(frozen=True, eq=False)
class Ranking:
    """The riskiest nodes in order, with each of `MEASURES`."""

    names: list[str]
    measures: Mapping[Measure, Floats | Counts]


def summary(
    kind: str, portrait: Portrait, result: SimulationResult | None, exact_mean: float | None
) -> str:
    """One sentence, with its key numbers between | marks."""
    pieces = "" if portrait.components == 1 else f" in {portrait.components:,} separate pieces"
    links = f"|{portrait.edges:,}| {noun('link', portrait.edges)}"
    text = f"{kind}: |{portrait.nodes:,}| nodes and {links}{pieces}"
    if result is None or not result.has_seen_tail():
        return (
            f"{text}."
            if exact_mean is None
            else f"{text}; the mean size is |{number(exact_mean)}|."
        )
    mean = result.mean()
    exact = "" if exact_mean is None else f" (exact: {number(exact_mean, 4)})"
    area = result.area_to_size.value
    return (
        f"{text}. In simulation |{percent(result.mu.value)}| of drops start a cascade, the mean "
        f"size is |{estimate(mean.value, mean.error)}|{exact}, and area is "
        f"|{portion(area)}| of size."
    )


def reading(portrait: Portrait) -> str:
    """What was read, and what was left out."""
    dropped = portrait.dropped
    counted = {
        "self-loop": dropped.self_loops,
        "repeated link": dropped.duplicate_edges,
        "lone node": dropped.isolated,
    }
    parts = [f"{count:,} {noun(name, count)}" for name, count in counted.items() if count]
    parts += ["direction"] * dropped.direction + ["weights"] * dropped.weights
    source = [f"{portrait.source}."] if portrait.source else []
    left_out = [f"Left out: {', '.join(parts)}."] if parts else []
    return " ".join([*source, *left_out, *portrait.remarks])


def picture_caption(portrait: Portrait, colour: Measure, controlled: bool) -> str:
    """What the colours and places mean."""
    method = (
        "Simulated; grey nodes have had too few drops to tell."
        if controlled
        else "Exact, since all the sand that arrives must leave."
    )
    meanings = {
        Measure.TOPPLINGS: f"How often each node topples. {method}",
        Measure.CAUSED: f"The mean cascade that a drop on each node causes. {method}",
        Measure.DEGREE: "Each node's number of links.",
    }
    caption = meanings[colour]
    if len(portrait.shown) < portrait.nodes:
        caption += f" Only the {len(portrait.shown):,} nodes nearest its largest hub are drawn."
    elif len(portrait.links) < portrait.edges:
        caption += f" {len(portrait.links):,} of the links are drawn."
    return caption + (
        " Placed by its own coordinates." if portrait.has_coordinates and portrait.source else ""
    )


def ranking_caption(portrait: Portrait, controlled: bool) -> str:
    """How far to trust the order."""
    caption = (
        "From simulation, so close ranks are partly chance; run longer to settle them."
        if controlled
        else "Without control the two measures are in proportion: a node that often topples is "
        "also a dangerous place to add load."
    )
    if portrait.components > 1:
        caption += " Small separate pieces trap their sand, and so rank high."
    return caption + f" The file holds the top {MOST_RANKED:,}." * (portrait.nodes > MOST_RANKED)


def ranking_tables(ranking: Ranking | None) -> tuple[list[list[str]], list[list[Any]]]:
    """The ranking as shown, and unrounded."""
    names, measures = (
        (ranking.names, ranking.measures) if ranking else ([], {k: np.empty(0) for k in MEASURES})
    )
    numbers = {MEASURES[key]: values.tolist() for key, values in measures.items()}
    shown = {
        title: [number(v, 9 if title == "Degree" else 3) for v in values[:20]]
        for title, values in numbers.items()
    }
    first: dict[str, Any] = {"Rank": range(1, len(names) + 1), "Node": names}
    return rows_of({"Node": names[:20]} | shown), rows_of(first | numbers)


def optimum_caption(optimum: SimulatedOptimum | None, unusable: list[float], finished: bool) -> str:
    """μ* with its uncertainty, and the runs that could not count."""
    if optimum is None:
        caption = "Too few runs are usable to place μ*." if finished else "Simulating a range of μ…"
    elif optimum.end:
        side = "below" if optimum.end == "lower" else "above"
        bound = optimum.high if optimum.end == "lower" else optimum.low
        caption = f"μ* is at or {side} {number(bound, 2)}, and may lie past the runs that count."
    else:
        interval = f"{number(optimum.low, 3)} to {number(optimum.high, 3)}"
        caption = f"μ* = {number(optimum.mu, 3)} (95% interval {interval})."
    if unusable:
        mus = ", ".join(map(number, unusable))
        caption += (
            f" At μ = {mus} the run has not seen the tail, or could not hold μ, and does not count."
        )
    return caption
