"""The long runs that judge a duel: of its own two piles, and then of the same on Explore's."""

from contextlib import suppress
from typing import Any

import numpy as np

from btw_app.callbacks.background.runs import LiveRun, papers_run
from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.watch.duel import FEWEST_DROPS, LongRun, Verdict, verdict
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_core.errors import SandpileError
from btw_core.measures.cost import PowerCost
from btw_core.parameters import NODES
from btw_core.simulation.result import SimulationResult, binned_sizes

from .network import system_of
from .views import states_of

_EFFORT = 0.2  # A million drops at the usual ε.


def judged(services: Services, settings: WatchSettings) -> dict[str, Any]:
    """The verdict as far as it is known, and whether it is final. Asking keeps the runs going."""
    system, cost = system_of(services, settings), PowerCost(settings.c, settings.alpha)
    epsilon, seed, controls = settings.epsilon, settings.seed, [p.control for p in settings.piles]
    own = [
        LiveRun(system, epsilon, settings.plan.with_control(control), seed, effort=_EFFORT)
        for control in controls
    ]
    try:
        if not (here := _long_runs(services, own, cost)):
            return {"verdict": None, "final": False}
    except SandpileError as error:
        said = f"No verdict, since the long runs that check a lead failed. {error}"
        failed = Verdict(drops=FEWEST_DROPS, early=said, ahead=[said] * 2, elsewhere="")
        return {"verdict": failed, "final": True}
    if settings.is_papers_network:
        nodes = int(min(NODES.default, services.config.most_nodes))
        runs = [papers_run(epsilon, control, nodes, seed, _EFFORT) for control in controls]
        with suppress(SandpileError):
            large = _long_runs(services, runs, cost)
            model = _model_costs(services, settings, cost) if large else []
            return {"verdict": verdict(here, large, model), "final": bool(large)}
    return {"verdict": verdict(here), "final": True}


def _long_runs(services: Services, runs: list[LiveRun], cost: PowerCost) -> list[LongRun]:
    """Empty until they have all ended. A class that plays one duel holds one lease on them."""
    targets = {run: min(run.drops_at(0), services.config.most_drops) for run in runs}
    holder = f"duel {key_of(*runs)}"
    progress = dict(zip(targets, services.simulations.request(holder, targets), strict=True))
    if errors := [own.error for own in progress.values() if own.error]:
        raise SandpileError(str(errors[0]))
    ended = {run: own.result for run, own in progress.items() if own.is_done and own.result}
    return [_priced(ended[run], cost) for run in runs] if len(ended) == len(targets) else []


def _priced(result: SimulationResult, cost: PowerCost) -> LongRun:
    """Drops are far from independent: the sand that a huge cascade sheds buys a quiet spell.

    So a total is a sawtooth. Its teeth are as high as the costs that most affect its variance,
    and it may start and end anywhere on one.
    """
    mean, sizes = result.cost(cost), binned_sizes(result, "size")
    squares = sizes.mean_of(sizes.per_bin(lambda size: cost(size) ** 2)).value
    cubes = sizes.mean_of(sizes.per_bin(lambda size: np.abs(cost(size)) ** 3)).value
    return LongRun(
        result.nodes,
        mean.value,
        mean.error,
        variance=result.drops * mean.error**2,
        swing=(cubes / squares) ** 2 / 6 if squares else 0,
        largest=result.largest_size,
        has_seen_tail=result.has_seen_tail(cost) or not cost.c,
    )


def _model_costs(services: Services, settings: WatchSettings, cost: PowerCost) -> list[float]:
    """Empty unless there is a theory for both sides."""
    with suppress(SandpileError):
        states = states_of(services.theory, settings)
        if all(states):
            return [cost.expected(state.law("size")) for state in states if state]
    return []
