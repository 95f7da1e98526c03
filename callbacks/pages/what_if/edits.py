"""What each button and control does to a set of scenarios."""

from dataclasses import fields, replace
from enum import StrEnum

from btw_app.callbacks.protocol.chosen_network import (
    OTHER_NETWORK,
    available_name,
    required,
    with_network_kept,
    with_protection_edit,
    without_stale_damage,
)
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.formatting import number, rounded
from btw_app.layouts.components.network_map import MAP_EDIT
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.networks.settings import NetworksSettings
from btw_app.layouts.pages.what_if.change_controls import ChangeCommand
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet, valid_name
from btw_app.layouts.pages.what_if.settings import (
    ScenarioAction,
    WhatIfCommand,
    WhatIfScenario,
    WhatIfSettings,
)
from btw_app.layouts.settings.links import read_link
from btw_app.layouts.settings.network import NetworkSettings
from btw_core.advice.option import Option
from btw_core.control import CONTROL, CONTROL_PARAMETERS, Aim, ControlMode, is_aimed, value_of
from btw_core.errors import InputError
from btw_core.parameters import MU, SEED, Quantity
from btw_core.system import System

from .analysis import Analysis
from .changes import with_change_edit, with_map_edit

# These put other values into the boxes, so a message about what was typed there no longer applies.
REPLACING = set(WhatIfCommand) - {WhatIfCommand.RENAME, WhatIfCommand.CHECK}
_FROM_NETWORKS = "From Networks"
_OTHER_NETWORKS_CHANGES = "The changes were to the other network, so there are none now."
_NETWORK_KEPT = (
    "The network and your changes to it are kept, so the seed changes only the simulation."
)


class Undoable(StrEnum):
    """The edits that lose something, and so can be undone."""

    REMOVE = "remove"
    NETWORK = "network"
    LOAD = "load"


def undo_label(undo: str) -> str:
    """What the button would do, given `PageState.undo`. It is empty if there is nothing to undo."""
    kind, _, query = undo.partition("?")
    if kind == Undoable.REMOVE:
        return f"Undo: bring back “{scenarios_of(query)[0].current.name}”"
    labels: dict[str, str] = {
        Undoable.NETWORK: "Undo the change of network",
        Undoable.LOAD: "Undo loading the file",
    }
    return labels.get(kind, "")


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know."""

    def __init__(self, services: Services, request: Request) -> None:
        self._services, self._request = services, request
        self.remarks: list[str] = []
        self.undo = request.state.undo

    def apply(self, scenario_set: ScenarioSet, edit: Edit) -> ScenarioSet:
        """The scenarios after one edit."""
        current = scenario_set.current
        if edit.name in tuple(ProtectCommand):
            pile = with_protection_edit(current.pile, edit, lambda: self._system(scenario_set))
            if pile.protect and not scenario_set.scenarios:
                return scenario_set.with_new("Protected", pile)
            return scenario_set.with_current(replace(current, pile=pile))
        if edit.name == MAP_EDIT:
            pile = with_map_edit(current.pile, edit.value, self._system(scenario_set).network)
            if not scenario_set.scenarios:
                return scenario_set.with_new("Changed", pile)
            return scenario_set.with_current(replace(current, pile=pile))
        if edit.name in tuple(ChangeCommand):
            pile = with_change_edit(current.pile, edit, lambda: self._system(scenario_set).network)
            if pile.changes and not scenario_set.scenarios:
                return scenario_set.with_new("Changed", pile)
            if pile.changes and not current.pile.changes and pile.control.mode != ControlMode.NONE:
                self.remarks.append(
                    f"“{current.name}” also has a control, so its figures show both. Set Control "
                    "to None to see the change alone."
                )
            return scenario_set.with_current(replace(current, pile=pile))
        match edit.name:
            case Command.DOWNLOAD:
                return scenario_set
            case WhatIfCommand.RENAME:
                return scenario_set.with_current(replace(current, name=valid_name(edit.value)))
            case WhatIfCommand.SELECT:
                return scenario_set.selecting(edit.value)
            case WhatIfCommand.SCENARIO:
                return self._rearranged(scenario_set, edit.value)
            case WhatIfCommand.CHECK:
                return scenario_set.edited(edit.name, scenario_set.settings.check.flipped())
            case WhatIfCommand.RESTORE | WhatIfCommand.LOAD:
                if edit.name == WhatIfCommand.LOAD:
                    self._remember(Undoable.LOAD, scenario_set)
                restored, messages = scenarios_of(str(edit.value))
                self.remarks += messages
                return restored
            case WhatIfCommand.PIN:
                return self._pinned(scenario_set, str(edit.value))
            case WhatIfCommand.USE_NETWORK:
                return self._with_network_of(scenario_set, str(edit.value))
            case WhatIfCommand.UNDO:
                return self._undone(scenario_set)
            case CONTROL.name:  # The new kind starts from the state that earlier edits led to.
                scenario_set, _ = with_derived_control(self._analysis(scenario_set))
        after = scenario_set.edited(*edit)
        settings, roundings = after.settings.rounded()
        if edit.name == SEED.name:
            settings = self._with_seed(scenario_set, settings)
        settings = without_stale_damage(
            self._services, scenario_set.settings, settings, self.remarks
        )
        after = self._checked_network(scenario_set, replace(after, settings=settings))
        self.remarks += roundings
        return after

    def _with_seed(self, before: ScenarioSet, settings: WhatIfSettings) -> WhatIfSettings:
        """A new seed draws no new network while any scenario names this one's nodes."""
        piles = [scenario.pile for scenario in before.scenarios]
        if any(pile.protect for pile in piles):
            return with_network_kept(before.settings, settings, self.remarks)
        if not any(pile.changes for pile in piles):
            return settings
        try:
            kept = with_network_kept(before.settings, settings, said := list[str]())
        except InputError as error:
            raise InputError(
                "Another seed would draw another network, without your changes. Withdraw them."
            ) from error
        self.remarks += [_NETWORK_KEPT] * len(said)
        return kept

    def _analysis(self, scenario_set: ScenarioSet) -> Analysis:
        return Analysis(self._services, self._request, scenario_set)

    def _system(self, scenario_set: ScenarioSet) -> System:
        return required(self._analysis(scenario_set).found_network).system

    def _remember(self, kind: Undoable, before: ScenarioSet) -> None:
        self.undo = f"{kind}?{query_of(before)}"

    def _undone(self, scenario_set: ScenarioSet) -> ScenarioSet:
        """A removed scenario comes back beside any later edits. Other undoing reverts those."""
        kind, _, query = self.undo.partition("?")
        if kind not in tuple(Undoable):
            raise InputError("There is nothing to undo.")
        undone = before = scenarios_of(query)[0]
        if kind == Undoable.REMOVE:
            removed = before.current
            if before.settings.identity != scenario_set.settings.identity:
                removed = replace(removed, pile=removed.pile.without_nodes())
            undone = scenario_set.with_inserted(before.selected, removed)
        self.undo = ""
        return undone

    def _checked_network(self, before: ScenarioSet, after: ScenarioSet) -> ScenarioSet:
        """Protected nodes and changes belong to one network, and do not follow to another."""
        if after.settings == before.settings:
            return after
        after.settings.network_name()  # Refuses a family member that is too large.
        is_other_name = after.settings.network != before.settings.network
        if after.settings.identity == before.settings.identity:
            # With a direction chosen, some changes may no longer fit the same wiring.
            has_changes = any(scenario.pile.changes for scenario in after.scenarios)
            if has_changes and after.settings.recipe is None and is_other_name:
                self._remember(Undoable.NETWORK, before)
            return after
        cleared = after.with_piles(WhatIfScenario.without_nodes)
        if cleared != after:
            available_name(self._services, after.settings)  # Before the nodes are given up for it.
            piles = [scenario.pile for scenario in after.scenarios]
            self.remarks += [OTHER_NETWORK] * any(pile.protect for pile in piles)
            self.remarks += [_OTHER_NETWORKS_CHANGES] * any(pile.changes for pile in piles)
        if cleared != after or before.settings.network:
            self._remember(Undoable.NETWORK, before)
        return cleared

    def _rearranged(self, scenario_set: ScenarioSet, action: object) -> ScenarioSet:
        name, pile = scenario_set.current.name, scenario_set.current.pile
        match action:
            case ScenarioAction.ADD:
                plain = pile.without_nodes().edited("aim", Aim.RANDOM)
                return scenario_set.with_new("New scenario", plain.edited(MU.name, MU.default))
            case ScenarioAction.ADD_RECOMMENDED | ScenarioAction.ADD_SAFER:
                advice = self._analysis(scenario_set).advice
                is_safer = action == ScenarioAction.ADD_SAFER
                if option := advice and (advice.safer if is_safer else advice.best):
                    name = "Safer" if is_safer else "Advised"
                    return scenario_set.with_new(name, _adopting(pile, option))
            case ScenarioAction.DUPLICATE if scenario_set.scenarios:
                return scenario_set.with_new(name, pile)
            case ScenarioAction.REMOVE if scenario_set.scenarios:
                self._remember(Undoable.REMOVE, scenario_set)
                return scenario_set.without_current()
        return scenario_set

    def _pinned(self, scenario_set: ScenarioSet, query: str) -> ScenarioSet:
        """With the explorer's settings as one more scenario."""
        explored, messages = read_link(ExploreSettings, query)
        self.remarks += messages
        settings = scenario_set.settings
        if not settings.is_papers_network:
            self.remarks.append(
                "Explore is about the paper's network; here the scenario is on yours."
            )
        elif not scenario_set.scenarios:
            settings = settings.with_values(explored.method.as_dict())
            scenario_set = replace(scenario_set, settings=settings)
        elif explored.method.model != settings.model:
            self.remarks.append(f"First estimates here use the {settings.model} model.")
        control, label = explored.control.chosen, "Left alone"
        if parameter := CONTROL_PARAMETERS.get(control.mode):
            label = (
                f"{'Aimed, ' * is_aimed(control)}{parameter.symbol} = {number(value_of(control))}"
            )
        pile = WhatIfScenario().with_values(explored.as_dict())
        return self._with_new(scenario_set, f"{label}, ε = {number(pile.epsilon)}", pile, "Explore")

    def _with_network_of(self, before: ScenarioSet, query: str) -> ScenarioSet:
        """With the network of the Networks page, and a scenario for any nodes protected there."""
        chosen, messages = read_link(NetworksSettings, query)
        self.remarks += messages
        network = {own.name: getattr(chosen, own.name) for own in fields(NetworkSettings)}
        settings = replace(before.settings, **network)
        if chosen.of is Quantity.DAMAGE:
            settings = settings.counting_as(chosen)
        else:
            settings = without_stale_damage(self._services, before.settings, settings, self.remarks)
        after = self._checked_network(before, replace(before, settings=settings))
        if not chosen.protect:
            return after
        pile = WhatIfScenario().with_values(chosen.as_dict())
        for position, scenario in enumerate(after.scenarios, 1):
            if scenario.name == _FROM_NETWORKS:
                pile = replace(pile, changes=scenario.pile.changes)
                return after.selecting(position).with_current(replace(scenario, pile=pile))
        return self._with_new(after, _FROM_NETWORKS, pile, "Networks")

    def _with_new(
        self, scenario_set: ScenarioSet, name: str, pile: WhatIfScenario, page: str
    ) -> ScenarioSet:
        try:
            return scenario_set.with_new(name, pile)
        except InputError as error:
            self.remarks.append(f"{error} Your settings are still on the {page} page.")
            return scenario_set


def with_derived_control(analysis: Analysis) -> tuple[ScenarioSet, dict[str, str]]:
    """With the selected scenario's μ or force, whichever was not set, derived from the other.

    Also return the texts for their boxes, as `ControlSettings.following` gives them.
    """
    current = analysis.scenario_set.current
    option = analysis.option_of(current.pile) if analysis.scenario_set.scenarios else None
    control, texts = current.pile.control.following(
        (option.mu.value, option.force.value) if option else None
    )
    followed = replace(current, pile=replace(current.pile, control=control))
    return analysis.scenario_set.with_current(followed), texts


def _adopting(pile: WhatIfScenario, option: Option) -> WhatIfScenario:
    """The scenario with an option's control, protected nodes and changes."""
    control = option.control
    pile = pile.edited(CONTROL.name, ControlMode.NONE).protecting(option.protection.nodes)
    pile = pile.changing(option.changes)
    if control.mode is ControlMode.NONE:
        return pile
    pile = pile.edited(control.mode, rounded(value_of(control), 6))
    inspect = control.inspect or pile.control.inspect
    return pile.edited("aim", control.aim).edited("inspect", inspect)
