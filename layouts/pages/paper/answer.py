"""What the open questions share: which runs count, and how an answer is worded and plotted."""

import math
from collections.abc import Iterable, Sequence

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Part, Viewport
from btw_core.measures.cost import Cost
from btw_core.measures.estimate import Estimate
from btw_core.measures.formatting import estimate
from btw_core.measures.sourced import Z_95
from btw_core.rules.rule import Rule
from btw_core.simulation.caveats import has_held_mu, spans_network
from btw_core.simulation.result import SimulationResult

from .verdict import in_turn

NO_ANSWER = "|These runs cannot tell.|"


def rule_of(result: SimulationResult) -> Rule:
    """The built-in rule that it ran."""
    assert isinstance(result.control.rule, Rule)
    return result.control.rule


def doubt(result: SimulationResult, cost: Cost | None = None) -> str:
    """Why a run counts towards no answer, if there is a reason."""
    checks = {
        "N is too small for the cascades": spans_network(result),
        "the sand did not settle": not result.settled,
        "μ could not be held": not has_held_mu(result),
        "there are too few large cascades": not result.has_seen_tail(cost),
    }
    return next((reason for reason, applies in checks.items() if applies), "")


def left_out(doubts: dict[str, str]) -> str:
    """A sentence on the runs that do not count, from each run's name and its `doubt`."""
    parts = []
    for reason in dict.fromkeys(filter(None, doubts.values())):
        names = [name for name, own in doubts.items() if own == reason]
        which = in_turn(names) if len(names) <= 3 else f"{len(names)} of the {len(doubts)} runs"
        parts.append(f"{which}, where {reason}")
    return f" Not counted: {'; '.join(parts)}." if parts else ""


def noise(first: Estimate[float], second: Estimate[float]) -> float:
    """The difference between two runs that chance exceeds one time in twenty."""
    return Z_95 * math.hypot(first.error, second.error)


def with_error(measured: Estimate[float]) -> str:
    """A value and its standard error, on one line."""
    return estimate(measured.value, measured.error).replace(" ", "\xa0")


def series(
    viewport: Viewport,
    name: str,
    marker: tuple[str, str],  # Colour and symbol.
    points: Sequence[tuple[float, float, float, float, str]],
    hover: str,
) -> list[Part]:
    """Points of (x, y, bar above, bar below, doubt). The doubtful are hollow, and not joined."""
    (role, symbol), traces = marker, list[Part]()
    for counts in (True, False):
        if not (own := [point for point in points if counts != bool(point[-1])]):
            continue
        x, y, above, below, _ = zip(*own, strict=True)
        if counts:
            trace = style.points(viewport, role, name, x, y, symbol, 9)
            trace |= style.joined(viewport.colour(role), 1.2)
            trace["error_y"] = style.error_bars(viewport, above, None if above == below else below)
        else:
            trace = style.points(viewport, role, f"{name}, not counted", x, y, f"{symbol}-open", 9)
        template = hover + "<extra>%{fullData.name}</extra>"
        traces.append(trace | {"hovertemplate": template, "showlegend": not traces})
    return traces


def invitation(viewport: Viewport, results: Iterable[SimulationResult | None]) -> list[Part]:
    """A note for a plot that has no points yet."""
    return [] if any(results) else [style.fixed_note(viewport, "Press Simulate.", 0.5, 0.5)]
