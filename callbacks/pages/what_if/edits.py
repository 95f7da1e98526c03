"""What each button and control does to a set of scenarios."""

from dataclasses import replace

from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.edits import uploaded_bytes
from btw_app.callbacks.protocol.request import Edit
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.formatting import number, rounded
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.what_if import scenario_file
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet, valid_name
from btw_app.layouts.pages.what_if.settings import ScenarioAction, WhatIfCommand
from btw_app.layouts.settings.links import read_link
from btw_app.layouts.settings.pile import PileSettings
from btw_core.control import CONTROL, CONTROL_PARAMETERS, is_aimed, value_of
from btw_core.decision.scenario import Appraisal
from btw_core.errors import InputError
from btw_core.parameters import MU

from .analysis import Analysis

# These put other values into the boxes, so a message about what was typed there no longer applies.
REPLACING = set(WhatIfCommand) - {WhatIfCommand.RENAME, WhatIfCommand.CHECK}


class Editor:
    """Applies one request's edits, and collects in `remarks` what the visitor should know."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.remarks: list[str] = []

    def apply(self, scenario_set: ScenarioSet, edit: Edit) -> ScenarioSet:
        """The scenarios after one edit."""
        match edit.name:
            case Command.DOWNLOAD:
                return scenario_set
            case WhatIfCommand.RENAME:
                renamed = replace(scenario_set.current, name=valid_name(edit.value))
                return scenario_set.with_current(renamed)
            case WhatIfCommand.SELECT:
                return scenario_set.selecting(edit.value)
            case WhatIfCommand.SCENARIO:
                return self._rearranged(scenario_set, edit.value)
            case WhatIfCommand.CHECK:
                return scenario_set.edited(edit.name, scenario_set.settings.check.flipped())
            case WhatIfCommand.RESTORE:
                restored, messages = scenarios_of(str(edit.value))
                self.remarks += messages
                return restored
            case WhatIfCommand.PIN:
                return self._pinned(scenario_set, str(edit.value))
            case WhatIfCommand.LOAD:
                return self._loaded(str(edit.value))
            case CONTROL.name:  # The new kind starts from the state that earlier edits led to.
                scenario_set, _ = with_followers(self._store, scenario_set)
        return scenario_set.edited(*edit)

    def _rearranged(self, scenario_set: ScenarioSet, action: object) -> ScenarioSet:
        name, pile = scenario_set.current.name, scenario_set.current.pile
        match action:
            case ScenarioAction.ADD:
                return scenario_set.with_new("New scenario", pile.edited(MU.name, MU.default))
            case ScenarioAction.ADD_RECOMMENDED:
                if best := Analysis(self._store, scenario_set).advice.best:
                    # Rounding could step over the constraint that holds it.
                    mu = best.mu if best.held_by else rounded(best.mu)
                    return scenario_set.with_new("Recommended", pile.edited(MU.name, mu))
            case ScenarioAction.DUPLICATE if scenario_set.scenarios:
                return scenario_set.with_new(name, pile)
            case ScenarioAction.REMOVE:
                return scenario_set.without_current()
        return scenario_set

    def _pinned(self, scenario_set: ScenarioSet, query: str) -> ScenarioSet:
        """With the explorer's settings as one more scenario."""
        explored, messages = read_link(ExploreSettings, query)
        self.remarks += messages
        settings = scenario_set.settings
        if not scenario_set.scenarios:
            scenario_set = replace(scenario_set, settings=replace(settings, method=explored.method))
        elif explored.method.model != settings.method.model:
            self.remarks.append(f"All scenarios here use the {settings.method.model} model.")
        control, label = explored.control.chosen, "Left alone"
        if is_aimed(control):
            self.remarks.append("This page compares the paper's control, so the aim was left out.")
        if parameter := CONTROL_PARAMETERS.get(control.mode):
            label = f"{parameter.symbol} = {number(value_of(control))}"
        pile = PileSettings().with_values(explored.as_dict())
        try:
            return scenario_set.with_new(f"{label}, ε = {number(pile.epsilon)}", pile)
        except InputError as error:
            self.remarks.append(f"{error} Your settings are still on the Explore page.")
            return scenario_set

    def _loaded(self, encoded: str) -> ScenarioSet:
        try:
            loaded, remark = scenario_file.loads(uploaded_bytes(encoded))
        except InputError as error:
            raise InputError(f"{error} Nothing was changed.") from error
        self.remarks += [remark] if remark else []
        return loaded


def with_followers(store: Store, scenario_set: ScenarioSet) -> tuple[ScenarioSet, dict[str, str]]:
    """`ControlSettings.following` for the selected scenario."""
    analysis, current = Analysis(store, scenario_set), scenario_set.current
    appraisal = analysis.appraisal(analysis.scenario)
    state = (appraisal.state.mu, appraisal.force) if isinstance(appraisal, Appraisal) else None
    control, texts = current.pile.control.following(state)
    followed = replace(current, pile=replace(current.pile, control=control))
    return scenario_set.with_current(followed), texts
