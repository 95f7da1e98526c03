"""Simulated costs as points on a plot of cost against μ."""

from collections.abc import Sequence
from dataclasses import dataclass

from btw_core.measures.cost import Cost
from btw_core.measures.estimate import Estimate
from btw_core.simulation.caveats import has_held_mu, is_usable
from btw_core.simulation.result import SimulationResult

from . import style
from .cost import HOVER
from .style import Part, Viewport


@dataclass(frozen=True)
class SimulatedCost:
    """A simulated cost. Unless `trusted`, the sample has not seen the tail that drives it."""

    mu: float
    cost: Estimate[float]
    trusted: bool


def priced(result: SimulationResult, cost: Cost, of: str = "size") -> SimulatedCost:
    """A run as a point, at the μ that it was set if it held that, or else at the one it had."""
    wanted = result.control.mu
    mu = wanted if wanted and has_held_mu(result) else result.mu.value
    return SimulatedCost(mu, result.cost(cost, of), is_usable(result, cost, of))


def cost_points(viewport: Viewport, points: list[SimulatedCost], untrusted_name: str) -> list[Part]:
    """Costs against μ: a trace of the trusted ones, and another of the rest."""
    return [
        cost_trace(viewport, name, [point.mu for point in own], own)
        for trusted, name in ((True, "Simulated"), (False, untrusted_name))
        if (own := [point for point in points if point.trusted == trusted])
    ]


def cost_trace(
    viewport: Viewport,
    name: str,
    x: Sequence[float],
    points: list[SimulatedCost],
    marker: tuple[str, str, float] = ("simulated", "circle", 8),  # Colour, symbol and size.
) -> Part:
    """Costs that are all trusted get error bars. Otherwise they are hollow and get none."""
    (role, symbol, size), costs = marker, [point.cost.value for point in points]
    if not all(point.trusted for point in points):
        return style.points(viewport, role, name, x, costs, f"{symbol}-open", size) | HOVER
    bars = style.error_bars(viewport, [point.cost.error for point in points])
    return style.points(viewport, role, name, x, costs, symbol, size) | HOVER | {"error_y": bars}
