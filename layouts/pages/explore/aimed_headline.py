"""The sentence on top under an aim, which only the simulation can supply."""

import math
from dataclasses import dataclass

from btw_app.layouts.components.emphasis import Words, emphasised
from btw_core.advice.search import CostCurve
from btw_core.control import Aim, Control
from btw_core.jobs import Stage
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import count, estimate, noun, number, percent
from btw_core.simulation.caveats import has_held_mu
from btw_core.simulation.rare_size import RareSize, rare_size
from btw_core.simulation.result import SimulationResult

from .headline import LeftAlone

_TARGETS = {
    Aim.NEIGHBOURS: "the node with most full neighbours",
    Aim.CLUSTER: "the largest cluster",
    Aim.CENTRE: "the largest cluster's centre",
}
_SOURCES = {Stage.DONE: "simulated", Stage.IDLE: "partly simulated"}
_NO_RESULT = {
    Stage.FAILED: "the simulation could not run",
    Stage.IDLE: "the simulation has no result yet",
}


@dataclass(frozen=True)
class Baselines:
    """No control by the exact solution, the paper's control by `model`, and the limit if any."""

    alone: LeftAlone
    model: str
    paper: CostCurve
    limit: CostCurve | None


def sentence(
    control: Control,
    cost: Cost,
    stage: Stage,
    result: SimulationResult | None,
    baselines: Baselines,
) -> Words:
    """What the run has measured, or why it has not, and then what to compare that with."""
    setting = (
        f"μ = {number(control.mu, 4)}" if control.mu else f"f = {number(control.force or 0, 4)}"
    )
    aiming = f"Aiming at {_TARGETS[Aim(control.aim)]} (K = {control.inspect}, {setting})"
    return emphasised(f"{finding(aiming, cost, stage, result)} {_compared(baselines)}")


def finding(subject: str, cost: Cost, stage: Stage, result: SimulationResult | None) -> str:
    """What the run says of a controller that has no theory."""
    if result is None:
        reason = _NO_RESULT.get(stage, "the simulation is still starting")
        return f"{subject} has no theory, and {reason}."
    source = f"{_SOURCES.get(stage, 'still simulating')} on {result.nodes:,} nodes"
    return f"{subject} {_measured(result, cost)} ({source}).{_doubts(result)}"


def _measured(result: SimulationResult, cost: Cost) -> str:
    if result.has_seen_tail(cost):
        mean = result.cost(cost)
        price = f"costs |{_with_error(mean.value, mean.error)}| a drop"
    else:
        price = "has |too small a sample| to give a cost"
    if (rare := rare_size(result)) is None:
        return f"{price}, with too few drops for the 1-in-10,000 cascade"
    largest = f"but the largest had |{count(result.largest_size)}|"
    if rare.low == 0:
        return f"{price}; about 1 drop in 10,000 or fewer cascades, {largest} topplings"
    size = f"its 1-in-10,000 cascade has |{_size(rare)}| {noun('toppling', rare.high)}"
    # When cascades are themselves nearly that rare, this size falls although the danger grows.
    return f"{price}, and {size}" + (f", {largest}" if result.mu.value < 1e-3 else "")


def _size(rare: RareSize) -> str:
    if rare.low == rare.high:
        return count(rare.size)
    # An error suits neither a lopsided interval nor one of a few whole numbers.
    if rare.high > 1.5 * rare.low or rare.high - rare.low < 4:
        digits = 2 if rare.high > 1.1 * rare.low else 4
        return f"{number(rare.low, digits)} to {number(rare.high, digits)}"
    return _with_error(rare.size, (rare.high - rare.low) / (2 * 1.96))


def _with_error(value: float, error: float) -> str:
    """Like `estimate`, but an error of tens or more also rounds the whole part."""
    if error < 10:
        return estimate(value, error)
    digits = math.floor(math.log10(max(abs(value), error))) - math.floor(math.log10(error)) + 1
    return f"{number(value, digits)} ± {number(error, 1)}"


def _doubts(result: SimulationResult) -> str:
    doubts = ""
    if not has_held_mu(result):
        realised = f": {percent(result.mu.value)} of drops started a cascade"
        doubts += f" It |could not hold μ|{'' if result.control.rule else realised}."
    if not result.settled:
        doubts += " |Burn-in was cut short|, so this may be off by more than its error."
    return doubts


def _compared(baselines: Baselines) -> str:
    size, limit = baselines.alone.rare_size, baselines.limit
    floor = (
        f"no controller can pass the limit of {number(limit.cost_at_mu_star)} (exact)"
        if limit
        else "the limit does not apply, as this cost is not convex"
    )
    return (
        f"Left alone it costs {number(baselines.alone.cost)}, with {count(size)} "
        f"{noun('toppling', size)} (exact); the paper's best costs "
        f"{number(baselines.paper.cost_at_mu_star)} ({baselines.model} model); {floor}."
    )
