"""A system's law of damage at each of a range of ε. It depends on no record, so all share it."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.jobs import Pace, Progress, Stage
from btw_core.networks.network import data_of
from btw_core.parameters import Quantity
from btw_core.simulation.result import binned_sizes
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import rough_mean_size
from btw_core.system import LEFT_ALONE, System

from .units import unit_in

EPSILONS = tuple(np.geomspace(0.002, 0.5, 17).tolist())
# Each run does about the same work, so a high ε, whose large events are rare, gets more drops.
_WORK, _WORK_OF_A_DROP = 16_000_000, 3  # In topplings.


@dataclass(frozen=True, eq=False)
class SimulatedLaws:
    """`above[i, j]` is how many of `drops[i]` at `EPSILONS[i]` did more damage than `sizes[j]`."""

    sizes: Floats
    above: Counts
    drops: Counts
    total_value: float
    unit: str


@dataclass(frozen=True)
class DamageLaws:
    """The task of simulating the system, left alone, at each of `EPSILONS`."""

    system: System
    seed: int = 1
    by_node = False

    def steps(self, pace: Pace) -> Generator[Progress[SimulatedLaws], None, None]:
        """One run after another."""
        total_value, unit = values_of(self.system)
        seeds = np.random.SeedSequence(self.seed).generate_state(len(EPSILONS)).tolist()
        laws = []
        for done, (epsilon, seed) in enumerate(zip(EPSILONS, seeds, strict=True)):
            mean_size = rough_mean_size(self.system.nodes, self.system.links, epsilon)
            drops = round(_WORK / (mean_size + _WORK_OF_A_DROP))
            run = Run(self.system, epsilon, LEFT_ALONE, seed, drops=drops, is_one_of_many=True)
            for step in run.steps(pace):
                if step.result:
                    laws.append(binned_sizes(step.result, Quantity.DAMAGE))
                yield Progress(Stage.MEASURING, (done + step.share) / len(EPSILONS))
        longest = max(laws, key=lambda law: len(law.edges))
        counts = np.array(
            [np.pad(law.counts, (0, len(longest.edges) - len(law.counts))) for law in laws]
        )
        above = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
        # Damage is rounded up to whole steps, and 1 at least, so the first bound that holds is 1.
        sizes = np.array([longest.amount(edge - 1) for edge in longest.edges[2:].tolist()], float)
        yield Progress(
            Stage.DONE, 1, SimulatedLaws(sizes, above[:, 2:], above[:, 0], total_value, unit)
        )


def values_of(system: System) -> tuple[float, str]:
    """What all its nodes are worth, and in what unit if their heading says."""
    data = data_of(system.network)
    if data.value is None:
        raise InputError(
            "The system's nodes have no values, so its cascades cannot be compared with the "
            "record; choose a column of values in the record's unit."
        )
    return float(data.value.sum()), unit_in(data.columns.get("value", ""))
