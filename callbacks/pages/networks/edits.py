"""What each control, button and click does to the settings of `/networks`."""

from dataclasses import replace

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
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.networks.settings import PLAN_KEY, NetworksCommand, NetworksSettings
from btw_app.layouts.settings.declaration import Toggle
from btw_app.layouts.settings.links import read_link
from btw_core.errors import InputError
from btw_core.parameters import SEED

from .analysis import Analysis, analysis_if_ready


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know."""

    def __init__(self, services: Services, visitor: str) -> None:
        self._services, self._visitor = services, visitor
        self.remarks: list[str] = []

    def apply(self, settings: NetworksSettings, edit: Edit) -> NetworksSettings:
        """The settings after one edit."""
        if edit.name in tuple(ProtectCommand):
            return with_protection_edit(
                settings, edit, lambda: self._analysis(settings).system.network
            )
        match edit.name:
            case Command.DOWNLOAD:
                return settings
            case NetworksCommand.RESTORE:
                restored, messages = read_link(NetworksSettings, str(edit.value))
                self.remarks += messages
                return restored
            case NetworksCommand.ADOPT_PLAN:
                return settings.protecting(self._planned_nodes(settings))
        if edit == (PLAN_KEY, FLIP):
            return replace(settings, plan=settings.plan.flipped())
        return self._set(settings, edit)

    def _set(self, before: NetworksSettings, edit: Edit) -> NetworksSettings:
        after, roundings = before.edited(*edit).rounded()
        after.network_name()  # Refuses a family member that is too large.
        self.remarks += roundings
        if after.protect and edit.name == SEED.name:
            after = with_network_kept(before, after, self.remarks)
        if after.protect and after.identity != before.identity:
            available_name(self._services, after)  # Before the nodes are given up for it.
            self.remarks.append(f"{OTHER_NETWORK} The browser's Back button undoes this.")
            after = after.protecting(())
        after = without_stale_damage(self._services, before, after, self.remarks)
        # A plan takes a while, so a new one waits for the button.
        is_same_plan = after.plan_inputs() == before.plan_inputs()
        return after if is_same_plan else replace(after, plan=Toggle.OFF)

    def _analysis(self, settings: NetworksSettings) -> Analysis:
        return required(analysis_if_ready(self._services, self._visitor, settings))

    def _planned_nodes(self, settings: NetworksSettings) -> tuple[int, ...]:
        found = self._services.simulations.peek(self._analysis(settings).plan).result
        if not (found and found.plan):
            raise InputError("There is no finished plan for these settings.")
        return found.plan.nodes
