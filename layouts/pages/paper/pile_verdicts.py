"""Tests of what the paper says of the pile and its cascades: Figs. 1, 2 and 4."""

from itertools import pairwise

import numpy as np

from btw_core.measures.formatting import number
from btw_core.measures.wording import share
from btw_core.paper.table import ROWS
from btw_core.simulation.caveats import has_held_mu
from btw_core.simulation.result import SimulationResult
from btw_core.theory.branching import phi22_of
from btw_core.theory.finite_size import cutoff_caveat
from btw_core.theory.law import CascadeLaw
from btw_core.theory.state import State

from .figures import SizeCase
from .verdict import Verdict, in_turn

_RARE = 1000  # Tails are compared at the size that one in so many cascades exceeds.
_ENOUGH_EVENTS = 100  # For a chance that is good to about a tenth.
_CLOSE = 0.25  # The relative gap within which a model is said to predict a chance.
_LEAST_CHANCE = 1e-6


def sizes(cases: list[SizeCase]) -> Verdict:
    """Fig. 1. A simulation can overrule the model only if its network is large enough."""
    cases = sorted(cases, key=lambda case: case.mechanistic.mu)
    states = [case.mechanistic for case in cases]
    modelled = [state.law().quantile(1 - state.mu / _RARE) for state in states]
    each = (f"{number(s, 2)} with {case.name}" for s, case in zip(modelled, cases, strict=True))
    evidence = f"By the mechanistic model, 1 cascade in {_RARE:,} has a size above {in_turn(each)}."
    holds = _falls(modelled)
    runs = [case.result for case in cases if case.result]
    measured = [size for run in runs if (size := _rare_size(run))]
    if len(measured) == len(cases):
        ones = [run.histogram().pmf.value[1] for run in runs]
        at_one = _gap([state.law().pmf(1) for state in states], ones)
        evidence += (
            f" Our simulations give {in_turn(number(size, 2) for size in measured)}. The model "
            f"misses those by up to {share(_gap(modelled, measured))}, and the chance of size 1 "
            f"by up to {share(at_one)}."
        )
        if all(map(_is_sound, runs)):
            holds = holds and measured[0] > measured[-1]
        else:
            evidence += " N is too small for these runs to count in the verdict."
    elif runs:
        evidence += " The simulations have too few cascades so far to check that."
    claim = "The paper states no number, but claims that a lower μ gives a heavier tail."
    return Verdict(claim, evidence, holds)


def phase(dot: State, by_mu: list[State]) -> Verdict:
    """Fig. 2, tested by mechanistic states, which do not use its formula."""
    assert dot.phi22 is not None
    critical = phi22_of(dot.epsilon, 0)
    phi22 = {state.mu: state.phi22 or 0.0 for state in by_mu}
    below = {mu: critical - phi22[mu] for mu in sorted(phi22, reverse=True)}
    steps = in_turn(f"{number(gap, 2)} at μ = {number(mu)}" for mu, gap in below.items())
    evidence = (
        f"The paper's formula gives φ₂₂ = {dot.phi22:.5f} here, and our mechanistic model "
        f"{phi22[dot.mu]:.5f}, a gap of {number(abs(dot.phi22 - phi22[dot.mu]), 2)}. "
        f"That model lies below the line by {steps}."
    )
    for row in ROWS:
        if (row.epsilon, row.mu) == (dot.epsilon, dot.mu):
            simulated = row.simulated[max(row.simulated)][-1]
            evidence += f" The paper's own simulation has φ₂₂ = {simulated:.5f} (Table SM1)."
    gaps = list(below.values())
    claim = "The paper claims that the pile nears the critical line as μ falls to 0."
    return Verdict(claim, evidence, _falls(gaps) and 0 < gaps[-1] < gaps[0] / 100)


def excess(model: CascadeLaw, exact: CascadeLaw, result: SimulationResult | None) -> Verdict:
    """Fig. 4, against the exact solution, which is what a large enough network tends to."""
    values = np.arange(1, 101)
    values = values[: max(1, np.count_nonzero(exact.tail(values) >= _LEAST_CHANCE))]
    gap = _gap(model.tail(values), exact.tail(values))
    evidence = (
        f"Some node topples twice in {share(float(model.tail(1)))} of drops by that model, and in "
        f"{share(float(exact.tail(1)))} by our exact solution. Down to chances of 1 in a million, "
        f"the model's tail is off by up to {share(gap)}, where we allow {share(_CLOSE)}."
    )
    if result:
        tail = result.histogram("excess").tail.value[1:101]
        if len(tail := tail[tail * result.drops >= _ENOUGH_EVENTS]):
            far, modelled = len(tail), float(model.tail(len(tail)))
            evidence += (
                f" Our simulation has repeats in {share(tail[0])} of drops, and {far} or more "
                f"with chance {number(tail[-1], 2)}, against the model's {number(modelled, 2)}."
            )
    claim = "The paper states no number, but claims that its model predicts size − area."
    return Verdict(claim, evidence, gap <= _CLOSE)


def _rare_size(result: SimulationResult) -> float | None:
    """The size that 1 in `_RARE` cascades exceeds, if the run has enough of them."""
    histogram, chance = result.histogram(), result.mu.value / _RARE
    if chance * result.drops < _ENOUGH_EVENTS:
        return None
    return float(np.interp(-chance, -histogram.tail.value, histogram.edges[:-1] - 1))


def _is_sound(result: SimulationResult) -> bool:
    return has_held_mu(result) and not cutoff_caveat(result.epsilon, result.mu.value, result.nodes)


def _falls(values: list[float]) -> bool:
    return values[0] > values[-1] and all(a >= b for a, b in pairwise(values))


def _gap(modelled: object, true: object) -> float:
    """The largest relative gap."""
    return float(np.abs(np.asarray(modelled) / np.asarray(true) - 1).max())
