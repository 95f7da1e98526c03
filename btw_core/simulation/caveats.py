"""Reasons to doubt a simulation, in words."""

import numpy as np

from btw_core.decision.cost import Cost
from btw_core.protection import Protection
from btw_core.theory.branching import decay_rate
from btw_core.theory.intermediate import balanced_gap
from btw_core.theory.law import CascadeLaw
from btw_core.theory.state import draining_mu

from .result import SimulationResult

# Table SM1 shows the first finite-size shifts, near 2·10⁻⁴, with the cutoff at N/12.
_CUTOFF_SHARE = 1 / 20

UNSETTLED = (
    "Burn-in was cut short: the sand was still drifting, so the results may be off by more than "
    "their errors."
)


def cutoff_caveat(epsilon: float, mu: float, nodes: int, shown: float | None = None) -> str | None:
    """A warning if a 3-regular graph of this size is too small to match an infinite one.

    Models differ on the cutoff, so the only number quoted is one that the caller has `shown`.
    """
    if not 0 < mu < draining_mu(epsilon):
        return None
    cutoff = 1 / decay_rate("size", balanced_gap(epsilon, mu))
    if cutoff < _CUTOFF_SHARE * nodes:
        return None
    size = f" ({float(f'{shown:.2g}'):,.0f})" if shown else ""
    if (shown or cutoff) > nodes:
        return f"The cutoff{size} passes N = {nodes:,}: expect a gap from theory."
    return f"Cascades past the cutoff{size} come near N = {nodes:,}: expect a gap from theory."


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


def has_priced_tail(result: SimulationResult, cost: Cost, law: CascadeLaw) -> bool:
    """Whether a simulated cost's error bar can be trusted.

    A few cascades must not dominate the sample. Also, according to the model's `law`, cascades
    larger than any seen must add less to the cost than that error. On a small network such cascades
    never occur, however long the run.
    """
    if not result.has_seen_tail(cost):
        return False
    return abs(cost.expected(law, result.largest_size + 1)) <= result.cost(cost).error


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
