"""A protection plan in words, tables and a chart."""

from collections.abc import Sequence
from typing import Any

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.plan import PlanChances, ProtectionPlan, gains, plan_caveats
from btw_core.measures.estimate import Estimate, is_measured, upper_bound
from btw_core.measures.formatting import noun, number, rows_of

from .text import odds, odds_with_interval

INVITATION = (
    "A protected node sheds its load instead of passing it on. Press |Choose the nodes| to search, "
    "by simulation, for those that make a catastrophe rarest."
)
_ROWS_SHOWN = 200


def shown_chances(plan: ProtectionPlan) -> PlanChances:
    """Those of the catastrophe asked about, unless it is too rare even with no protection."""
    return plan.chances if is_measured(plan.chances.before) else plan.planned_chances


def progress_sentence(chosen: int, count: int) -> str:
    """What the search is doing."""
    if chosen < count:
        return f"Choosing the nodes: |{chosen:,}| of {count:,} so far…"
    return "Measuring the plan in new simulations, beside hubs and random nodes…"


def sentence(plan: ProtectionPlan, of: str) -> str:
    """What protecting the plan's nodes does."""
    chances, count = shown_chances(plan), len(plan.nodes)
    these = "this node" if count == 1 else f"these {count:,} nodes"
    before, after = chances.before, chances.after
    factor = ""
    if is_measured(before) and is_measured(after):
        if before.value - after.value < 2 * (before.error + after.error):
            factor = ", which is no clear gain"
        else:
            factor = f", {number(before.value / after.value, 2)} times rarer"
    counted = [first for first, chance in chances.by_count.items() if is_measured(chance)]
    enough = min(
        (first for first in chances.by_count if first > max(counted, default=0)), default=count
    )
    firsts = "first alone makes" if enough == 1 else f"first {enough:,} alone make"
    spare = f" The {firsts} it too rare to count." * (enough < count)
    return (
        f"Protecting |{these}| takes the chance that a drop sets off a cascade with {of} above "
        f"{chances.threshold:,} from {odds(before)} to |{odds(after)}|{factor}.{spare}"
    )


def caption(plan: ProtectionPlan, of: str) -> str:
    """The plan's caveats, and where its numbers come from."""
    method = (
        "Each node's chance is with those above it protected too, and its gain is the share of the "
        "unprotected chance that it removes. All are from new simulations, on seeds that chose "
        "nothing. Brackets give 95% intervals, and “under” is a bound that depends on a run's "
        "length."
    )
    cut = f" The file lists all {len(plan.nodes):,}." * (len(plan.nodes) > _ROWS_SHOWN)
    return " ".join([*plan_caveats(plan, of), method]) + cut


def comparison(plan: ProtectionPlan, of: str) -> list[list[str]]:
    """The plan beside no protection, random nodes and hubs."""
    count, asked, planned = len(plan.nodes), plan.chances, plan.planned_chances
    baselines = f"{count:,} at random", f"{count:,} {noun('hub', count)}"
    columns = {"Protected": ["None", *baselines, "This plan"]}
    for chances in (asked, planned):
        four = chances.before, chances.random, chances.degree, chances.after
        columns[f"{of.capitalize()} above {chances.threshold:,}"] = list(
            map(odds_with_interval, four)
        )
    return rows_of(columns)


def node_tables(
    plan: ProtectionPlan, names: Sequence[str]
) -> tuple[list[list[str]], list[list[Any]]]:
    """The nodes in the order chosen, as shown and unrounded."""
    chances = shown_chances(plan)
    gained, start = gains(chances), chances.before.value
    shown = [["Node", "Chance with it", "Gain"]]
    headings = [
        "Chance with it",
        "Its standard error",
        "Or chance below",
        "Gain",
        "The gain's standard error",
    ]
    sheet: list[list[Any]] = [["Order", "Node", "Catastrophes above", *headings]]
    was_measured = is_measured(chances.before)
    for order, name in enumerate(names, 1):
        texts, figures = ["", ""], list[float | None]([None] * len(headings))
        if chance := chances.by_count.get(order):
            gain, texts = gained[order], [odds(chance), "–"]
            if is_measured(chance):
                figures[:2] = chance.value, chance.error
            else:
                figures[2] = upper_bound(chance)
            if was_measured:
                share = f"{gain.value / start:z.0%} ± {max(gain.error / start, 0.01):.0%}"
                texts[1], figures[3:] = share.replace("-", "−"), (gain.value, gain.error)
            was_measured = is_measured(chance)
        shown.append([f"{order}. {name}", *texts])
        sheet.append([order, name, chances.threshold, *figures])
    return shown[: 1 + _ROWS_SHOWN], sheet


def figure(viewport: Viewport, plan: ProtectionPlan, of: str) -> Figure:
    """The chance as the plan's nodes are added, with the two baselines at its full count."""
    chances, count = shown_chances(plan), len(plan.nodes)
    steps = {0: chances.before} | chances.by_count
    data = [
        _points(viewport, "gain", "This plan", steps, "circle") | {"mode": "lines+markers"},
        _points(viewport, "loss", "Hubs", {count: chances.degree}, "diamond"),
        _points(viewport, "uncontrolled", "At random", {count: chances.random}, "square"),
    ]
    data[0]["line"] = {"color": viewport.colour("gain"), "width": viewport.em(0.12)}
    top = max(map(upper_bound, [*steps.values(), chances.degree, chances.random]))
    return style.figure(
        viewport,
        data,
        f"plan {count}",
        style.LEGEND_ABOVE,
        xaxis=style.axis(
            viewport, "Nodes protected", range=[-0.04 * count, 1.05 * count], dtick=_tick(count)
        ),
        yaxis=style.axis(
            viewport,
            f"Chance of {of} > {chances.threshold:,}",
            range=[-0.03 * top, 1.03 * top],
            tickformat=".2~p",
        ),
        margin=style.margin(viewport, legend_rows=1 + viewport.cramped) | {"l": viewport.em(5.8)},
    )


def _points(
    viewport: Viewport, role: str, name: str, chances: dict[int, Estimate[float]], symbol: str
) -> Part:
    values = [chance.value for chance in chances.values()]
    trace = style.points(
        viewport, role, name, list(chances), values, symbol, 6 if len(chances) > 1 else 11
    )
    return trace | {
        "error_y": style.error_bars(viewport, [chance.error for chance in chances.values()]),
        "text": list(map(odds, chances.values())),
        "hovertemplate": "%{x} protected: %{text}<extra>%{fullData.name}</extra>",
    }


def _tick(count: int) -> int:
    """A round whole step that gives at most seven ticks."""
    steps = (1, 2, 5, 10, 20, 50, 100, 200)
    return next(step for step in steps if 6 * step >= count)
