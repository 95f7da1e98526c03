"""Fitting the page's record: the cutoff at once, and ε when the system has been simulated."""

from collections.abc import Callable
from dataclasses import replace

from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.networks.record import FitStage, FitState
from btw_app.layouts.pages.networks.settings import NetworksSettings
from btw_core.errors import InputError, SandpileError
from btw_core.records import verdict
from btw_core.records.damage_laws import DamageLaws, SimulatedLaws
from btw_core.records.fitting import check_system, fit_cutoff, with_epsilon
from btw_core.system import System

from .analysis import Analysis


def request_fit(
    services: Services,
    visitor: str,
    settings: NetworksSettings,
    network: Analysis | SandpileError | None,
) -> FitState:
    """Its simulations have a lease of their own, so that the status bar's button leaves them be."""
    if not settings.record.name:
        return FitState()
    try:
        services.records.check(settings.record.name)
    except InputError as error:
        return FitState().refused(error)
    if network is None:
        return FitState(FitStage.FITTING)
    has_values = isinstance(network, Analysis) and network.portrait.data.value is not None
    system = network.system if isinstance(network, Analysis) and has_values else None

    def request(part: str, compute: Callable[[], FitState], meanwhile: FitState) -> FitState:
        key = part, settings.record, settings.seed, system
        found = services.tasks.request(f"{visitor} {part}", compute, *key)
        return meanwhile.refused(found) if isinstance(found, SandpileError) else found or meanwhile

    first = request(
        "cutoff", lambda: _first(services, settings, system), FitState(FitStage.FITTING)
    )
    if system is None or first.fit is None:
        return first
    (laws,) = services.simulations.request(
        f"{visitor} laws", {DamageLaws(system, settings.seed): 0}
    )
    if (simulated := laws.result) is None:
        return first.refused(laws.error) if laws.error else replace(first, share=laws.share)
    state = request("epsilon", lambda: _whole(first, simulated), replace(first, share=1))
    try:
        is_used = state.stage is FitStage.HOLDS and state.applied_to(settings) == settings
    except InputError as error:
        return state.refused(error)
    return replace(state, stage=FitStage.USED) if is_used else state


def _first(services: Services, settings: NetworksSettings, system: System | None) -> FitState:
    """All that can be told without simulating."""
    record, own = services.records.get(settings.record.name), settings.record
    stage = FitStage.FITTING if system else FitStage.CUTOFF
    state = FitState(stage, record.name, tuple(verdict.reading_notes(record)), unit=record.unit)
    try:
        fit = fit_cutoff(record, own.floor, own.years, settings.seed)
        if system:
            services.config.check_nodes(system.nodes)
            check_system(fit, system)
    except InputError as error:
        return state.refused(error)
    return replace(state, fit=fit)


def _whole(first: FitState, laws: SimulatedLaws) -> FitState:
    assert first.fit is not None
    fit = with_epsilon(first.fit, laws)
    stage = FitStage.HOLDS if fit.fits else FitStage.MISSED
    return replace(first, stage=stage, fit=fit, unit=first.unit or laws.unit)
