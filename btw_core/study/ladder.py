"""Choosing a control between the rungs of a ladder of short runs.

What is interpolated here is never shown. It only picks the control that a long run then measures.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from btw_core._arrays import Floats
from btw_core.control import Control

from .measurement import Measurement
from .question import Question

# The μ that can be advised. Being round and few, they let a small change of cost keep its runs.
_MUS = np.r_[1:10, 10:30:2, 30:100:5, 100:990:10] / 1000
# Fewer rungs under an aim, whose runs are slower.
PLAIN_RUNGS = (0.27, 0.1, 0.6, 0.17, 0.4, 0.05, 0.8, 0.98, 0.015, 0.004, 0.001)
AIMED_RUNGS = (0.13, 0.25, 0.5, 0.06, 0.95, 0.02)


@dataclass(frozen=True)
class Pick:
    """A control and its likely cost, with the force's bill. The rest is as in `Policy`."""

    control: Control
    cost: float
    held_by: str | None
    nearly_as_good: tuple[float, float]
    tolerance: float


@dataclass(frozen=True, eq=False)
class Ladder:
    """One kind of control at every μ in `mus`: its likely cost, force and chance of catastrophe."""

    kind: Control
    mus: Floats
    costs: Floats
    forces: Floats
    chances: Floats

    def cheapest(self, question: Question, most_chance: float = math.inf) -> Pick | None:
        """The cheapest control within the budget and that chance at each drop, if there is one."""
        budget, price = question.constraints.budget, question.constraints.price or 0
        ladder = self._with_forces(budget, price)
        is_safe = ladder.chances <= most_chance
        is_affordable = ladder._is_affordable(budget)
        totals = np.where(
            is_safe & is_affordable, ladder.costs + price * abs(ladder.forces), np.inf
        )
        if not np.isfinite(cost := float(totals[best := int(totals.argmin())])):
            return None
        beside = [index for index in (best - 1, best + 1) if 0 <= index < len(totals)]
        limits = {
            "budget": not is_affordable[beside].all(),
            "ceiling": not is_safe[beside].all(),
            "lower": best == 0,
            "upper": best == len(totals) - 1,
        }
        tolerance = max(0.01, float(f"{0.02 * abs(cost):.1g}"))
        worse = np.flatnonzero(totals > cost + tolerance)
        first, last = (
            worse[worse < best].max(initial=-1),
            worse[worse > best].min(initial=len(totals)),
        )
        return Pick(
            ladder._control_at(best, budget),
            cost,
            next((name for name, holds in limits.items() if holds), None),
            (float(ladder.mus[first + 1]), float(ladder.mus[last - 1])),
            tolerance,
        )

    def safest(self, question: Question) -> Pick | None:
        """The control within the budget that makes catastrophes rarest."""
        budget = question.constraints.budget
        ladder = self._with_forces(budget, question.constraints.price or 0)
        chances = ladder.chances[ladder._is_affordable(budget)]
        return self.cheapest(question, float(chances.min())) if len(chances) else None

    def _with_forces(self, budget: float | None, price: float) -> "Ladder":
        """With the μ at which the force is just the budget, and 0, where a price has its kink."""
        special = {*([-budget, budget] if budget is not None else []), *([0.0] * bool(price))}
        forces = np.array([f for f in special if self.forces[0] < f < self.forces[-1]])
        if not len(forces):
            return self
        mus = np.interp(forces, self.forces, self.mus)
        added = (
            mus,
            np.interp(mus, self.mus, self.costs),
            forces,
            np.exp(np.interp(mus, self.mus, np.log(self.chances))),
        )
        order, own = (
            np.argsort([*self.mus, *mus]),
            (self.mus, self.costs, self.forces, self.chances),
        )
        return Ladder(self.kind, *(np.append(a, b)[order] for a, b in zip(own, added, strict=True)))

    def _is_affordable(self, budget: float | None) -> NDArray[np.bool_]:
        """A μ's force is only measured, so it must leave room for its error."""
        if budget is None:
            return np.full(len(self.mus), True)
        sizes = abs(self.forces)
        return np.asarray((sizes == budget) | (sizes == 0) | (sizes <= 0.97 * budget - 0.01))

    def _control_at(self, index: int, budget: float | None) -> Control:
        force = float(self.forces[index])
        if abs(force) in (0, budget):
            return replace(self.kind, mu=None, force=force + 0.0)
        return replace(self.kind, mu=float(self.mus[index]))


def ladder_of(
    kind: Control, runs: dict[float, Measurement], question: Question, threshold: int
) -> Ladder | None:
    """From the runs by their μ, if two can be trusted. Its chances are of exceeding `threshold`."""
    cost = question.cost
    usable = {
        mu: run
        for mu, run in sorted(runs.items())
        if run.held_mu and run.settled and not run.is_vague(cost)
    }
    if len(usable) < 2:
        return None
    rungs = np.array(list(usable))
    mus = _MUS[np.clip(_MUS, rungs[0], rungs[-1]) == _MUS]
    # What the cascades alone cost is almost a power of μ.
    damages = [max(r.mean_cost(cost).value + 1 - r.mu.value, 1e-12) for r in usable.values()]
    # So is the threshold over the cutoff, which is about the logarithm of the chance.
    rarities = [-math.log(min(run.likely_chance(threshold), 0.999)) for run in usable.values()]
    shares = [min(max(run.at_capacity.value, 1e-6), 1 - 1e-6) for run in usable.values()]
    spline = scipy.interpolate.PchipInterpolator(
        np.log(rungs), np.log([damages, rarities, shares]), axis=1
    )
    damage, rarity, full = np.exp(spline(np.log(mus)))
    forces = 1 / np.tan(np.pi * full) - 1 / np.tan(np.pi * mus)
    return Ladder(kind, mus, damage + mus - 1, np.maximum.accumulate(forces), np.exp(-rarity))
