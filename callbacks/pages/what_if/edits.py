"""What each button and control does to a set of scenarios."""

from dataclasses import replace

from btw_app.callbacks.protocol.chosen_network import required, with_protection_edit
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.what_if.plan import PlanCommand
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet, valid_name
from btw_app.layouts.pages.what_if.settings import (
    LEVER,
    ScenarioAction,
    WhatIfCommand,
    WhatIfScenario,
)
from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.links import read_link
from btw_core.control import CONTROL, CONTROL_PARAMETERS, is_aimed, value_of
from btw_core.errors import InputError
from btw_core.measures.formatting import number
from btw_core.networks.network import Network

from .analysis import Analysis
from .plan_edits import adopting, with_plan_edit
from .system_edits import SystemEditor

# These put other values into the boxes, so a message about what was typed there no longer applies.
REPLACING = {*WhatIfCommand} - {WhatIfCommand.RENAME, WhatIfCommand.CHECK, WhatIfCommand.LEVER}
_NOT_UNDONE = WhatIfCommand.UNDO, WhatIfCommand.RESTORE, WhatIfCommand.CHECK, "card"
_SYSTEM_UNDONE = (
    "That undid a change of network or of its fit, so every figure is for the earlier one. The "
    "browser's Back button takes it back."
)
_SLIDERS = WhatIfScenario.sliders(*Group)


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know.

    `undoable` has the link as it was before each edit, with the name of the slider if it was one.
    """

    def __init__(self, services: Services, request: Request) -> None:
        self._services, self._request = services, request
        self.remarks: list[str] = []
        self.undoable: list[tuple[str, str]] = []
        self._system = SystemEditor(services, self.remarks)

    def apply(self, before: ScenarioSet, edit: Edit) -> ScenarioSet:
        """The scenarios after one edit."""
        after = self._after(before, edit).with_plan()
        is_first_system = edit.name == Command.USE_SYSTEM and before == ScenarioSet().with_plan()
        if not (self._request.dragged or edit.name in _NOT_UNDONE or is_first_system):
            self.undoable += [(query_of(before), edit.name * (edit.name in _SLIDERS))] * (
                after != before
            )
        return after

    def _after(self, scenario_set: ScenarioSet, edit: Edit) -> ScenarioSet:
        current, settings = scenario_set.current, scenario_set.settings

        def network() -> Network:
            return required(self._analysis(scenario_set).found_network).system.network

        if edit.name in tuple(ProtectCommand):
            return scenario_set.with_pile(with_protection_edit(current.pile, edit, network))
        if edit.name in tuple(PlanCommand):
            return scenario_set.with_pile(with_plan_edit(current.pile, edit, network))
        match edit.name:
            case Command.DOWNLOAD:
                return scenario_set
            case Command.USE_SYSTEM:
                return self._system.handed(scenario_set, str(edit.value))
            case WhatIfCommand.LEVER:
                return replace(scenario_set, settings=settings.flipping(LEVER.parse(edit.value)))
            case WhatIfCommand.RENAME:
                return scenario_set.with_current(replace(current, name=valid_name(edit.value)))
            case WhatIfCommand.SELECT:
                return scenario_set.selecting(edit.value)
            case WhatIfCommand.SCENARIO:
                return self._rearranged(scenario_set, edit.value)
            case WhatIfCommand.CHECK:
                return scenario_set.edited(edit.name, settings.check.flipped())
            case WhatIfCommand.RESTORE | WhatIfCommand.LOAD | WhatIfCommand.UNDO:
                restored, messages = scenarios_of(str(edit.value))
                self.remarks += messages
                systems = (
                    (own.settings.system_key, own.settings.fit.source)
                    for own in (scenario_set, restored)
                )
                self.remarks += [_SYSTEM_UNDONE] * (
                    edit.name == WhatIfCommand.UNDO and len(set(systems)) > 1
                )
                return restored
            case WhatIfCommand.PIN:
                return self._pinned(scenario_set, str(edit.value))
            case CONTROL.name:  # The new kind starts from the state that earlier edits led to.
                scenario_set, _ = with_derived_control(self._analysis(scenario_set))
        return self._system.edited(scenario_set, *edit)

    def _analysis(self, scenario_set: ScenarioSet) -> Analysis:
        return Analysis(self._services, self._request, scenario_set)

    def _rearranged(self, scenario_set: ScenarioSet, action: object) -> ScenarioSet:
        name, pile = scenario_set.current.name, scenario_set.current.pile
        match action:
            case ScenarioAction.ADD:
                return scenario_set.with_new("New scenario", pile.doing_nothing())
            case ScenarioAction.ADOPT if option := self._analysis(scenario_set).chosen:
                if pile not in (pile.doing_nothing(), adopted := adopting(pile, option)):
                    self.remarks.append("That replaces your own edits. Undo brings them back.")
                return scenario_set.with_pile(adopted)
            case ScenarioAction.DUPLICATE:
                return scenario_set.with_new(name, pile)
            case ScenarioAction.REMOVE if len(scenario_set.scenarios) == 1:
                return scenario_set.without_current().with_plan().with_pile(pile.doing_nothing())
            case ScenarioAction.REMOVE:
                return scenario_set.without_current()
        return scenario_set

    def _pinned(self, scenario_set: ScenarioSet, query: str) -> ScenarioSet:
        """With the explorer's settings as one more scenario, or in place of a blank plan."""
        explored, messages = read_link(ExploreSettings, query)
        self.remarks += messages
        settings, is_first = scenario_set.settings, scenario_set.is_blank
        if not settings.is_papers_network:
            self.remarks.append(
                "Explore is about the paper's network; here the scenario is on yours."
            )
        elif is_first:
            settings = settings.with_values(explored.method.as_dict())
        elif explored.method.model != settings.model:
            self.remarks.append(f"First estimates here use the {settings.model} model.")
        control = explored.control.chosen
        label = control.rule.kind.label if control.rule else "Left alone"
        if parameter := CONTROL_PARAMETERS.get(control.mode):
            label = (
                f"{'Aimed, ' * is_aimed(control)}{parameter.symbol} = {number(value_of(control))}"
            )
        pile = WhatIfScenario().with_values(explored.as_dict())
        kept = ScenarioSet(settings=settings) if is_first else scenario_set
        try:
            return kept.with_new(f"{label}, ε = {number(pile.epsilon)}", pile)
        except InputError as error:
            self.remarks.append(f"{error} Your settings are still on the Explore page.")
            return scenario_set


def with_derived_control(analysis: Analysis) -> tuple[ScenarioSet, dict[str, str]]:
    """With the selected scenario's μ or force, whichever was not set, derived from the other.

    Also return the texts for their boxes, as `ControlSettings.following` gives them.
    """
    pile = analysis.scenario_set.current.pile
    option = analysis.option_of(pile)
    is_known = option and not pile.control.rule  # A rule has no force.
    state = (option.mu.value, option.force.value) if option and is_known else None
    control, texts = pile.control.following(state)
    return analysis.scenario_set.with_pile(replace(pile, control=control)), texts
