"""What each control, button and click does to the settings of `/networks`."""

from dataclasses import replace

from btw_app.callbacks.protocol.network_edits import (
    OTHER_NETWORK,
    check_successor,
    with_network_kept,
)
from btw_app.callbacks.protocol.protection_edits import with_protection_edit
from btw_app.callbacks.protocol.request import Edit
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.networks.settings import PLAN_KEY, NetworksCommand, NetworksSettings
from btw_app.layouts.settings.declaration import Toggle
from btw_app.layouts.settings.links import read_link
from btw_core.errors import InputError
from btw_core.networks.network import Network
from btw_core.parameters import SEED, Whole

from .analysis import Analysis, analysis_if_ready

_NODE = Whole("node", "The node", "", "", 0, 0, 1e8)


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know."""

    def __init__(self, services: Services, visitor: str) -> None:
        self._services, self._visitor = services, visitor
        self.remarks: list[str] = []

    def apply(self, settings: NetworksSettings, edit: Edit) -> NetworksSettings:
        """The settings after one edit."""
        if edit.name in tuple(ProtectCommand):
            return with_protection_edit(settings, edit, lambda: self._network(settings))
        match edit.name:
            case Command.DOWNLOAD:
                return settings
            case NetworksCommand.RESTORE:
                restored, messages = read_link(NetworksSettings, str(edit.value))
                self.remarks += messages
                return restored
            case NetworksCommand.TOGGLE_NODE:
                return settings.protecting({*settings.protection.nodes} ^ {_NODE.parse(edit.value)})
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
            check_successor(self._services, after)
            self.remarks.append(f"{OTHER_NETWORK} The browser's Back button undoes this.")
            after = after.protecting(())
        # A plan takes a while, so a new one waits for the button.
        return (
            after
            if after.plan_inputs() == before.plan_inputs()
            else replace(after, plan=Toggle.OFF)
        )

    def _analysis(self, settings: NetworksSettings) -> Analysis:
        analysis = analysis_if_ready(self._services, self._visitor, settings)
        if not isinstance(analysis, Analysis):
            raise InputError(
                str(analysis or "The network is still being built; try again in a moment.")
            )
        return analysis

    def _network(self, settings: NetworksSettings) -> Network:
        return self._services.networks.get(self._analysis(settings).name)

    def _planned_nodes(self, settings: NetworksSettings) -> tuple[int, ...]:
        found = self._services.simulations.peek(self._analysis(settings).plan).result
        if not (found and found.plan):
            raise InputError("There is no finished plan for these settings.")
        return found.plan.nodes
