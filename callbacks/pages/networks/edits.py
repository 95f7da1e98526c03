"""What each control, button and click does to the settings of `/networks`."""

from dataclasses import replace
from urllib.parse import urlencode

from btw_app.callbacks.protocol.chosen_network import (
    OTHER_NETWORK,
    available_name,
    required,
    with_network_kept,
    with_protection_edit,
    without_stale_damage,
)
from btw_app.callbacks.protocol.request import Edit
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.networks.settings import NetworksCommand, NetworksSettings
from btw_app.layouts.settings.declaration import Toggle
from btw_app.layouts.settings.links import query_of, read_link
from btw_app.layouts.settings.network_names import identity_of
from btw_app.layouts.settings.record import RecordSettings
from btw_app.layouts.settings.system import FitSettings, HandedSystem, system_query
from btw_core.networks.sample import SAMPLE
from btw_core.parameters import SEED

from .analysis import analysis_if_ready
from .fitting import request_fit


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know."""

    def __init__(self, services: Services, visitor: str) -> None:
        self._services, self._visitor = services, visitor
        self.remarks: list[str] = []
        self.next_page: str | None = None  # For assets/pages/networks/path.js.

    def apply(self, settings: NetworksSettings, edit: Edit) -> NetworksSettings:
        """The settings after one edit."""
        services, visitor = self._services, self._visitor
        match edit.name:
            case Command.DOWNLOAD:
                return settings
            case Command.USE_SYSTEM:
                return self._handed(settings, str(edit.value))
            case NetworksCommand.RESTORE:
                restored, messages = read_link(NetworksSettings, str(edit.value))
                self.remarks += messages
                return restored
            case NetworksCommand.TRY_SAMPLE:
                return self._checked(settings, settings.with_sample())
            case NetworksCommand.USE_FIT:
                network = analysis_if_ready(services, visitor, settings)
                fitted = request_fit(services, visitor, settings, network).applied_to(settings)
                self.next_page = ""
                return fitted
            case ProtectCommand.NONE:
                return settings.protecting(())
            case ProtectCommand.NAMED:
                system = required(analysis_if_ready(services, visitor, settings)).system
                planned = with_protection_edit(settings, edit, lambda: system.network)
                self.next_page = plan_link(services, planned)
                return settings
        return self._set(settings, edit)

    def _set(self, before: NetworksSettings, edit: Edit) -> NetworksSettings:
        after, roundings = before.edited(*edit).rounded()
        if after.protect and edit.name == SEED.name:
            after = with_network_kept(before, after, self.remarks)
        after = self._checked(before, after)
        after = without_stale_damage(self._services, before, after, self.remarks)
        after, cleared = after.following(before)
        self.remarks += roundings + cleared
        if before.record.name and not after.record.name and after.fit.source:
            self.remarks.append("Without its record, ε counts as a guess again.")
            return replace(after, fit=FitSettings(unit=after.fit.unit))
        return after

    def _handed(self, before: NetworksSettings, query: str) -> NetworksSettings:
        """With the current system, as What if left it."""
        if query == system_query(before, before.epsilon):
            return before
        system, messages = read_link(HandedSystem, query)
        self.remarks += messages
        return self._checked(before, system.given_to(before))

    def _checked(self, before: NetworksSettings, after: NetworksSettings) -> NetworksSettings:
        """Protected nodes and the made-up record belong to one network, and stay behind."""
        after.network_name()  # Refuses a family member that is too large.
        after = replace(after, plan=Toggle.OFF)
        if after.identity == before.identity:
            return after
        if after.protect:
            available_name(self._services, after)  # Before the nodes are given up for it.
            self.remarks.append(f"{OTHER_NETWORK} The browser's Back button undoes this.")
            after = after.protecting(())
        if after.record.name == SAMPLE and after.identity != identity_of(SAMPLE):
            return replace(after, record=RecordSettings())
        return after


def plan_link(services: Services, settings: NetworksSettings) -> str:
    """The address of What if with this system, and these protected nodes as the plan."""
    handed = query_of(HandedSystem().with_values(settings.as_dict()))
    return f"what-if?{services.links.shortened(urlencode({Command.USE_SYSTEM.value: handed}))}"
