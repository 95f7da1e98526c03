"""Reasons to doubt a simulation."""

import numpy as np

from btw_core.measures.cost import Cost
from btw_core.protection import Protection

from .result import SimulationResult

UNSETTLED = (
    "Burn-in was cut short: the sand was still drifting, so the results may be off by more than "
    "their errors."
)


def has_held_mu(result: SimulationResult) -> bool:
    """Whether all but a few drops found a node of the kind that the control wanted.

    At a tiny μ even a few such drops are many of the cascades, so they are held to both counts.
    """
    return result.fallback_drops <= min(0.001, 0.02 * result.mu.value) * result.drops


def is_usable(result: SimulationResult, cost: Cost, of: str = "size") -> bool:
    """Whether the run held its μ and has enough large cascades to estimate this cost."""
    return result.settled and has_held_mu(result) and result.has_seen_tail(cost, of)


def spans_network(result: SimulationResult) -> bool:
    """Whether cascades grew so large that the size of the network must have cut them short."""
    return 2 * result.largest_size >= result.nodes


def shed_caveat(protection: Protection, epsilon: float) -> str | None:
    """Whether the protected nodes lose no more of their load than any other node does."""
    if not protection.nodes or protection.shed > epsilon:
        return None
    effect = "nothing" if protection.shed == epsilon else "harm"
    return (
        f"The protected nodes lose a share {protection.shed:g} of their grains, and all others "
        f"ε = {epsilon:g}, so this protection does {effect}."
    )


def run_caveats(result: SimulationResult) -> list[str]:
    """Warnings that the run did not hold its μ, or that its sample is too small."""
    caveats = []
    if not result.settled:
        caveats.append(UNSETTLED)
    if result.fallback_drops:
        realised = np.format_float_positional(result.mu.value, 3, fractional=False, trim="-")
        caveats.append(
            f"μ could not be held: {result.fallback_drops:,} of {result.drops:,} drops found no "
            f"node of the wanted kind and fell at random; the realised μ is {realised}."
        )
    if not result.has_seen_tail():
        caveats.append(
            "The sample is too small: a few cascades dominate it, so its errors are unreliable."
        )
    return caveats
