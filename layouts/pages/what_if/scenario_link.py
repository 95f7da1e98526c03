"""A set of scenarios to and from a link's query string."""

from collections.abc import Container

from btw_app.layouts.settings.links import Link, encoded, pairs_of
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .scenario_set import MOST_SCENARIOS, NamedScenario, ScenarioSet, valid_name
from .settings import WhatIfScenario, WhatIfSettings


def query_of(scenario_set: ScenarioSet) -> str:
    """The shared settings, then each scenario's keys behind `s1.` to `s4.`."""
    pairs = pairs_of(scenario_set.settings)
    for position, scenario in enumerate(scenario_set.scenarios, 1):
        own = {"name": scenario.name} | pairs_of(scenario.pile)
        pairs |= {f"s{position}.{key}": text for key, text in own.items()}
    if scenario_set.scenarios:
        pairs["selected"] = str(scenario_set.selected + 1)
    return encoded(pairs)


def scenarios_of(query: str, without: Container[str] = ()) -> tuple[ScenarioSet, list[str]]:
    """A link's scenarios, with a message for each part of it that could not be used."""
    link, scenarios = Link.parse(query), []
    given = {key: text for key, text in link.pairs.items() if key not in without}
    messages = list(link.messages)
    for position in range(1, MOST_SCENARIOS + 1):
        prefix, name = f"s{position}.", f"Scenario {position}"
        own = {k.removeprefix(prefix): given.pop(k) for k in list(given) if k.startswith(prefix)}
        if not own:
            continue
        try:
            name = valid_name(own.pop("name", name))
        except InputError as error:
            messages.append(f"{error} Using “{name}” instead.")
        pile, problems = link.part(own).read(WhatIfScenario)
        messages += [f"In {quoted(name)}: {problem}" for problem in problems]
        scenarios.append(NamedScenario(name, pile))
    selected = given.pop("selected", None)
    settings, problems = link.part(given).read(WhatIfSettings)
    scenario_set = ScenarioSet(tuple(scenarios), 0, settings)
    try:
        scenario_set = scenario_set if selected is None else scenario_set.selecting(selected)
    except InputError as error:
        problems.append(str(error))
    return scenario_set, messages + problems
