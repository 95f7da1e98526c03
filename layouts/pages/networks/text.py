"""What `/networks` says in words and tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from btw_app.layouts.components.network_map import Colouring
from btw_app.layouts.settings.declaration import Toggle
from btw_core._arrays import Counts, Floats
from btw_core.advice.simulated_costs import SimulatedOptimum
from btw_core.measures.estimate import Estimate, is_measured, upper_bound
from btw_core.measures.formatting import estimate, noun, number, percent, portion, rows_of
from btw_core.measures.rounding import round_down, round_up
from btw_core.networks.portrait import Portrait
from btw_core.parameters import C, Quantity, quoted
from btw_core.simulation.catastrophe_counts import ENOUGH_TO_RANK
from btw_core.simulation.result import SimulationResult

from .settings import Measure, NetworksSettings

MEASURES = {
    Measure.CATASTROPHES: "Part in catastrophes",
    Measure.TOPPLINGS: "Topplings a drop",
    Measure.CAUSED: "Mean cascade caused",
    Measure.DEGREE: "Degree",
}
_MEANINGS = {
    Measure.TOPPLINGS: "How often each node topples.",
    Measure.CAUSED: "The mean cascade that a drop on each node causes.",
    Measure.DEGREE: "Each node's number of links.",
}
MOST_RANKED = 200_000
# A colour scale that spans less than this share of its top gets a warning.
_NARROW_SPREAD = 0.25


@dataclass(frozen=True, eq=False)
class Ranking:
    """The riskiest nodes in order, with each of `MEASURES`."""

    names: list[str]
    measures: Mapping[Measure, Floats | Counts]
    is_protected: list[bool]
    data: Mapping[str, list[Any]]  # Any load, value and region, by heading.
    threshold: float  # Of the catastrophes that were counted. It may be below the one asked for.
    catastrophes: int | None  # How many there were, or `None` until their simulation has ended.


def odds(chance: Estimate[float]) -> str:
    """A simulated chance to two digits, or a bound if too few events stand behind it."""
    if not is_measured(chance):
        drops = 1 / upper_bound(chance)
        power = 10 ** math.floor(math.log10(drops))  # Rounded down, so that it stays a bound.
        return f"under 1 in {number(drops // power * power)}"
    return f"1 in {number(1 / chance.value, 2)}" if chance.value < 0.1 else f"{chance.value:.0%}"


def odds_with_interval(chance: Estimate[float]) -> str:
    """`odds`, with the 95% interval of a measured chance."""
    if not is_measured(chance):
        return odds(chance)
    return f"{odds(chance)} (± {number(196 * chance.error / chance.value, 1)}%)"


def damage_column(settings: NetworksSettings, portrait: Portrait) -> str | None:
    """The heading of the values, if damage is what is counted and there are any."""
    return portrait.data.columns.get("value") if settings.of is Quantity.DAMAGE else None


def catastrophe_labels(
    settings: NetworksSettings, portrait: Portrait, is_automatic: bool
) -> dict[str, str]:
    """The words beside the controls whose meaning depends on what is counted, by element."""
    larger, counted = "Anything larger is a catastrophe.", "What costs and catastrophes count."
    if column := damage_column(settings, portrait):
        total = number(portrait.data.total_value or 0, 4)
        larger = f"In {settings.fit.unit or quoted(column)}, of which all nodes have {total}."
        counted += " Damage is the value of the nodes that topple."
    elif settings.of is Quantity.DAMAGE:
        counted = "This network has no values, so damage is the area: each node counts 1."
    if is_automatic:
        size = settings.amount() if settings.threshold else "being found"
        larger = f"Auto is {size}, to suit this system and ε. {larger}"
    label = f"Catastrophe {'damage' if column else 'size'}"
    cost = "The cost of a damage of 1." if column else C.help
    return {"label-threshold": label, "help-threshold": larger, "help-of": counted, "help-c": cost}


def degree_caption(portrait: Portrait) -> str:
    """The degrees are those that the sand sees."""
    data = portrait.data
    counted = "Only outgoing links count. " if data.directed else "Each parallel link counts. "
    sinks = int(portrait.degree_counts[0]) if portrait.degrees[0] == 0 else 0
    return (
        f"{counted * data.has_own_arcs}The mean is {data.arcs / portrait.nodes:.3g} and the "
        f"largest {portrait.degrees[-1]:,}. A node's capacity is one less than its degree."
        + f" Nodes with none, which lose every grain: {sinks:,}."
        * bool(sinks)
    )


def summary(
    title: str,
    settings: NetworksSettings,
    portrait: Portrait,
    result: SimulationResult | None,
    exact_mean: float | None,
) -> str:
    """One or two sentences, with their key numbers between | marks."""
    pieces = "" if portrait.components == 1 else f" in {portrait.components:,} separate pieces"
    data = portrait.data
    links = f"|{data.links:,}| {'directed ' * data.directed}{noun('link', data.links)}"
    if "weight" in data.columns or (data.links > portrait.edges and not data.directed):
        links += f" (counting parallel ones, between {portrait.edges:,} pairs)"
    text = f"{_unmarked(title[0].upper() + title[1:])} has {links}{pieces}"
    if protected := len(settings.protection.nodes):
        text += f", with |{protected:,}| {noun('node', protected)} protected"
    if result is None or not result.has_seen_tail():
        if exact_mean is not None:
            text += f"; the mean size per drop is |{number(exact_mean)}|"
        return f"{text}."
    mean = result.mean()
    exact = "" if exact_mean is None else f" (exact: {number(exact_mean, 4)})"
    column = damage_column(settings, portrait)
    unit = ", which without values is the area" * (settings.of is Quantity.DAMAGE)
    if column or settings.fit.unit:
        unit = "" if settings.fit.unit else f" in {quoted(column)}"
    feared = _unmarked(f"a catastrophe ({settings.of} above {settings.amount()}{unit})")
    threshold = settings.catastrophe.threshold
    risk = f"the chance of {feared} is |{odds(result.exceedance)}| at each drop"
    if column and threshold >= (data.total_value or 0):
        risk = f"{feared} |cannot happen|, since all the nodes together have no more"
    elif not column and settings.of is not Quantity.SIZE and threshold >= portrait.nodes:
        risk = f"{feared} |cannot happen| on so few nodes"
    beside = f"area is {portion(result.area_to_size.value)} of size"
    if column and result.has_seen_tail(of=settings.of):
        damage = result.mean(settings.of)
        beside = f"the mean damage is |{estimate(damage.value, damage.error)}|"
        beside += f" {_unmarked(settings.fit.unit)}".rstrip()
    how = "Simulated under control," if settings.is_controlled else "In simulation"
    return (
        f"{text}. {how} |{percent(result.mu.value)}| of drops start a cascade, the mean "
        f"size per drop is |{estimate(mean.value, mean.error)}|{exact}, {beside}, and {risk}."
    )


def _unmarked(text: str) -> str:
    """A bar in a user's text would start emphasis."""
    return text.replace("|", "¦")


def picture_caption(
    settings: NetworksSettings,
    picture: Portrait,
    ranking: Ranking | None,
    colouring: Colouring,
    marks_left_out: int,
) -> str:
    """What the colours and places mean."""
    parts = [_meaning(settings, picture, ranking)]
    if colouring["is_widened"]:
        parts.append("The nodes differ little, so the scale runs beyond them.")
    elif colouring["span"]:
        low, high = colouring["span"]
        if settings.colour is not Measure.DEGREE and high - low < _NARROW_SPREAD * high:
            spread = number(100 * (high - low) / high, 1)
            parts.append(f"The whole scale spans only {spread}%: these nodes are nearly alike.")
        if len(picture.shown) > 100:
            parts.append("The scale ends below the top 1%.")
    if picture.is_excerpt:
        parts.append(f"{excerpt_words(picture)}.")
    elif not picture.has_all_links:
        parts.append(f"{len(picture.links):,} of the links are drawn.")
    if marks_left_out:
        parts.append(f"Protected nodes outside the picture: {marks_left_out:,}.")
    if picture.data.directed:
        parts.append("The links' direction is used, but not drawn.")
    if picture.is_geographic:
        parts.append("Placed by longitude and latitude.")
    elif picture.has_coordinates and picture.source:
        parts.append("Placed by its own coordinates.")
    return " ".join(parts)


def _meaning(settings: NetworksSettings, picture: Portrait, ranking: Ranking | None) -> str:
    data = picture.data
    if settings.colour is Measure.REGION:
        return "Each node's region."
    if settings.colour is Measure.DEGREE and data.directed:
        return "Each node's number of outgoing links."
    if text := _MEANINGS.get(settings.colour):
        if ranking is None or settings.colour is Measure.DEGREE:
            return text
        if settings.colour is Measure.TOPPLINGS and data.load is not None:
            text += " Drops land by load."
        if settings.colour is Measure.CAUSED and settings.of is not Quantity.SIZE:
            text += f" This is its size, not its {settings.of}."
        if settings.is_controlled:
            return f"{text} Simulated; grey nodes have had too few drops to tell."
        return f"{text} Exact, since all the sand that arrives must leave."
    if ranking is None or ranking.catastrophes is None:
        return "Each node's part in catastrophes appears when its simulation ends."
    seen = f"{ranking.catastrophes:,} simulated {noun('cascade', ranking.catastrophes)}"
    text = (
        f"Each node's part in {seen} with {settings.of} above {settings.amount(ranking.threshold)}."
    )
    if ranking.threshold < settings.catastrophe.threshold:
        text += f" Those above {settings.amount()} were too rare to count by node."
    return text + " That is too few to trust." * (ranking.catastrophes < ENOUGH_TO_RANK)


def ranking_caption(settings: NetworksSettings, portrait: Portrait) -> str:
    """What the order means, and how far to trust it."""
    chance = "Close ranks are partly chance."
    if settings.measure is Measure.CATASTROPHES:
        caption = (
            "A node's part is its share of all the grains passed on in catastrophes, counting each "
            f"node once in each. {chance}"
        )
    elif settings.colour is Measure.DEGREE:
        caption = "Hubs pass on the most load when they topple."
    else:
        caption = "This is not where protection helps most"
        caption += ": dead ends rank high." if portrait.data.is_plain else "."
        if portrait.components > 1 and settings.largest_piece is Toggle.OFF:
            caption += " So do small separate pieces, which trap their sand."
        caption += f" {chance}" * settings.is_controlled
    return caption + f" The file holds the top {MOST_RANKED:,}." * (portrait.nodes > MOST_RANKED)


def ranking_table(ranking: Ranking | None, lead: Measure) -> list[list[str]]:
    """The ranking by one measure, beside the degree."""
    columns = {"Node": ranking.names if ranking else []}
    for measure in dict.fromkeys((lead, Measure.DEGREE)):
        values = ranking.measures[measure].tolist() if ranking else []
        columns[MEASURES[measure]] = [
            f"{number(100 * value, 2)}%"
            if measure is Measure.CATASTROPHES
            else number(value, 9 if measure is Measure.DEGREE else 3)
            for value in values
        ]
    return rows_of(columns)


def ranking_sheet(ranking: Ranking) -> list[list[Any]]:
    """Every measure, unrounded."""
    count = len(ranking.names)
    columns: dict[str, Any] = {"Rank": range(1, count + 1), "Node": ranking.names}
    columns |= {MEASURES[key]: values.tolist() for key, values in ranking.measures.items()}
    columns |= ranking.data
    columns["Catastrophes counted above"] = [ranking.threshold] * count
    columns["Protected"] = ["yes" if own else "no" for own in ranking.is_protected]
    return rows_of(columns)


def optimum_caption(optimum: SimulatedOptimum | None, unusable: list[float], finished: bool) -> str:
    """The cheapest μ with its uncertainty, and the runs that could not count."""
    if optimum is None and finished:
        caption = "Too few runs are reliable to find the cheapest μ."
    elif optimum is None:
        caption = "Simulating a range of μ…"
    elif optimum.end:
        side = "or less" if optimum.end == "lower" else "or more"
        bound = round_up(optimum.high) if optimum.end == "lower" else round_down(optimum.low)
        caption = f"The cheapest μ is {number(bound, 2)} {side}; the reliable runs end there."
    else:
        interval = f"{round_down(optimum.low, 3):g} to {round_up(optimum.high, 3):g}"
        best = number(optimum.mu, 3)
        caption = f"The dotted line is the cheapest μ: μ* = {best} (95% interval {interval})."
    if unusable:
        mus = ", ".join(map(number, unusable))
        caption += (
            f" Left out: μ = {mus}, with too few large cascades or a μ that could not be held."
        )
    return caption


def risk_at_optimum(near: SimulationResult, now: SimulationResult) -> str:
    """The cheapest μ often raises the risk, which its cost does not show."""
    there, here = near.exceedance, now.exceedance
    is_riskier = is_measured(there) and there.value - 2 * there.error > 1.1 * upper_bound(here)
    warning = "Cheaper is riskier here: at" if is_riskier else "At"
    return (
        f" {warning} μ = {number(near.control.mu_at(0))}, the nearest run, the chance of a "
        f"catastrophe is {odds(there)}, against {odds(here)} now."
    )


def excerpt_words(picture: Portrait) -> str:
    """Which part of a large network is drawn. A regular one has no hub to name."""
    centre = "its largest hub" if len(picture.degrees) > 1 else "one node"
    return f"Only the {len(picture.shown):,} nodes nearest {centre} are drawn"
