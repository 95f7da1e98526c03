"""What becomes of the scenarios when their system changes."""

from dataclasses import replace

from btw_app.callbacks.protocol.chosen_network import (
    available_name,
    with_network_kept,
    without_stale_damage,
)
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if.framings import FRAMING, FramingName
from btw_app.layouts.pages.what_if.prices import SAMPLE_PRICES, SAMPLE_UNIT, PriceSettings
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet
from btw_app.layouts.pages.what_if.settings import WhatIfScenario, WhatIfSettings
from btw_app.layouts.settings.links import read_link
from btw_app.layouts.settings.system import HandedSystem, system_query
from btw_core.measures.units import UNIT_COST
from btw_core.networks.sample import SAMPLE
from btw_core.parameters import SEED, Quantity

_OTHER_NETWORK = (
    "The protected nodes and changes were those of the other network, so there are none now. Undo "
    "brings that network back with them."
)
_OWN_PRICES_REPLACED = "The sample grid's made-up prices replace yours. Undo brings those back."


class SystemEditor:
    """Collects in `remarks` what the visitor should know."""

    def __init__(self, services: Services, remarks: list[str]) -> None:
        self._services, self._remarks = services, remarks

    def edited(self, before: ScenarioSet, key: str, value: object) -> ScenarioSet:
        """After an edit to any setting."""
        after = before.edited(key, value)
        settings, roundings = after.settings.rounded()
        if key == SEED.name and before.with_piles(WhatIfScenario.without_nodes) != before:
            settings = with_network_kept(before.settings, settings, self._remarks)
        settings = without_stale_damage(self._services, before.settings, settings, self._remarks)
        settings, cleared = settings.following(before.settings)
        after = self._checked(before, replace(after, settings=settings))
        self._remarks += roundings + cleared
        return after

    def handed(self, before: ScenarioSet, query: str) -> ScenarioSet:
        """With the current system, as Networks left it."""
        if query == system_query(before.settings, before.current.pile.epsilon):
            return before
        system, messages = read_link(HandedSystem, query)
        self._remarks += messages
        settings, pile = system.given_to(before.settings), system.given_to(before.current.pile)
        after = self._checked(before, replace(before, settings=settings).with_pile(pile))
        if not system.protect:
            return after
        if after.current.pile.protect not in ("", system.protect):
            self._remarks.append(
                "The link's protected nodes replace your plan's. Undo brings those back."
            )
        return after.with_pile(
            replace(after.current.pile, protect=system.protect, shed=system.shed)
        )

    def _checked(self, before: ScenarioSet, after: ScenarioSet) -> ScenarioSet:
        """Protected nodes and changes belong to one network, and do not follow to another."""
        if after.settings == before.settings:
            return after
        after.settings.network_name()  # Refuses a family member that is too large.
        after = replace(after, settings=self._with_fitting_prices(before.settings, after.settings))
        if after.settings.identity == before.settings.identity:
            return after
        cleared = after.with_piles(WhatIfScenario.without_nodes)
        if cleared != after:
            available_name(self._services, after.settings)  # Before the nodes are given up for it.
            self._remarks.append(_OTHER_NETWORK)
        return cleared

    def _with_fitting_prices(self, before: WhatIfSettings, after: WhatIfSettings) -> WhatIfSettings:
        """The sample's prices come and go with it. A user's own stay, but for that of damage."""
        prices, was_sample, is_sample = after.prices, _is_sample(before), _is_sample(after)
        own, usual = prices.as_dict(), PriceSettings().as_dict()
        made_up = {key: v for key, v in SAMPLE_PRICES.as_dict().items() if v != usual[key]}
        if is_sample and not was_sample:
            self._remarks += [_OWN_PRICES_REPLACED] * (prices != PriceSettings())
            fit = replace(after.fit, unit=after.fit.unit or SAMPLE_UNIT)
            prices, after = SAMPLE_PRICES, replace(after, fit=fit, framing=FramingName.GRID)
        elif was_sample and not is_sample and any(own[k] == v for k, v in made_up.items()):
            kept = {k: usual[k] for k, v in made_up.items() if own[k] == v}
            prices = prices.with_values(kept | {UNIT_COST.name: None})
            after = replace(after, framing=FRAMING.default)
            self._remarks.append("The made-up prices were the sample grid's, so they are cleared.")
        elif prices.unit_cost and (after.identity, after.of) != (before.identity, before.of):
            prices = replace(prices, unit_cost=None)
            self._remarks.append("The cost of damage was for the system as it was. Give it again.")
        if after.fit.events_per_year and after.fit != before.fit:
            prices = replace(prices, drops_per_year=None)
        return replace(after, prices=prices)


def _is_sample(settings: WhatIfSettings) -> bool:
    return settings.of is Quantity.DAMAGE and settings.network == SAMPLE
