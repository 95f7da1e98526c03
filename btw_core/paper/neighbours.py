"""Eq. (SM12): are a node's three neighbours independent, as the mechanistic model assumes?"""

import math
from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.measures.estimate import Estimate
from btw_core.simulation.result import SimulationResult


@dataclass(frozen=True)
class Neighbourhood:
    """How often a node holding `sand` has `counts[j]` neighbours that hold j."""

    sand: int
    counts: tuple[int, int, int]
    predicted: float
    simulated: Estimate[float]


def neighbourhoods(result: SimulationResult) -> list[Neighbourhood]:
    """Compare each measured neighbourhood with the prediction for independent neighbours.

    The prediction uses the simulation's own φ, so any gap is due to correlation alone.
    """
    phi, seen = result.phi, result.neighbourhoods
    if phi is None or seen is None:
        raise InputError("Eq. (SM12) is about 3-regular graphs.")
    rows = []
    for sand in range(3):
        for empty in range(4):
            for half in range(4 - empty):
                counts = (empty, half, 3 - empty - half)
                terms = (
                    p**n / math.factorial(n) for p, n in zip(phi.value[sand], counts, strict=True)
                )
                at = (sand, empty, half)
                simulated = Estimate(float(seen.value[at]), float(seen.error[at]))
                rows.append(Neighbourhood(sand, counts, float(6 * math.prod(terms)), simulated))
    return rows
