"""Simulated costs as points on a plot of cost against μ."""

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
    """Trusted costs get error bars; the others are hollow and get none."""
    traces = []
    for trusted, name, symbol in (
        (True, "Simulated", "circle"),
        (False, untrusted_name, "circle-open"),
    ):
        if kind := [point for point in points if point.trusted == trusted]:
            costs = [point.cost.value for point in kind]
            trace = style.points(
                viewport, "simulated", name, [c.mu for c in kind], costs, symbol, 8
            )
            bars = {"error_y": style.error_bars(viewport, [c.cost.error for c in kind])}
            traces.append(trace | HOVER | (bars if trusted else {}))
    return traces
