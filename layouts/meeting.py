"""A what-if meeting: up to four named scenarios, and the questions put to all of them."""

import unicodedata
from dataclasses import dataclass, field, replace
from urllib.parse import urlencode

from btw_core import parameters as core
from btw_core.errors import InputError
from btw_core.parameters import Choice
from btw_core.theory.state import draining_mu

from . import links
from .fields import METHOD, POLICY, Blank, Values, by_name, defaults, edited
from .formatting import rounded
from .framings import FRAMING

MOST_SCENARIOS = 4
_LONGEST_NAME = 40

CONSTRAINTS = by_name(Blank(core.BUDGET), Blank(core.PRICE), Blank(core.CEILING))
QUESTION = by_name(core.THRESHOLD, core.HORIZON)
SETTINGS = (
    by_name(FRAMING, Choice("check", "Check by simulation", "", "off", {"off": "Off", "on": "On"}))
    | QUESTION
    | CONSTRAINTS
    | METHOD
)


@dataclass(frozen=True)
class Pinned:
    """A name and the values of `POLICY`."""

    name: str
    values: Values


@dataclass(frozen=True)
class Meeting:
    """The selected scenario is the one being edited, and gives the baseline its ε and costs."""

    scenarios: tuple[Pinned, ...] = ()
    selected: int = 0
    settings: Values = field(default_factory=lambda: defaults(SETTINGS))

    @property
    def current(self) -> Pinned:
        """The selected scenario; with none, the default pile."""
        return self.scenarios[self.selected] if self.scenarios else Pinned("", defaults(POLICY))

    def with_edit(self, name: str, value: object) -> "Meeting":
        """After an edit to a setting or to the selected scenario."""
        if name in SETTINGS:
            return replace(self, settings=edited(SETTINGS, self.settings, name, value))
        if name == "name":
            return self.with_current(Pinned(valid_name(value), self.current.values))
        values = edited(POLICY, self.current.values, name, value)
        return self.with_current(Pinned(self.current.name, values))

    def with_current(self, scenario: Pinned) -> "Meeting":
        """With the selected scenario replaced."""
        kept = (scenario if i == self.selected else old for i, old in enumerate(self.scenarios))
        return replace(self, scenarios=tuple(kept))

    def with_new(self, name: str, values: Values) -> "Meeting":
        """With one more scenario, selected, and numbered if its name is taken."""
        if len(self.scenarios) == MOST_SCENARIOS:
            raise InputError("Four scenarios are pinned already. Remove one to make room.")
        taken = {scenario.name for scenario in self.scenarios}
        names = (name, *(f"{name[: _LONGEST_NAME - 2]} {n}" for n in range(2, MOST_SCENARIOS + 2)))
        free = next(name for name in names if name not in taken)
        scenario = Pinned(free, {key: values[key] for key in POLICY})
        return replace(self, scenarios=(*self.scenarios, scenario), selected=len(self.scenarios))

    def without_current(self) -> "Meeting":
        """With the selected scenario removed."""
        kept = self.scenarios[: self.selected] + self.scenarios[self.selected + 1 :]
        return replace(self, scenarios=kept, selected=max(0, min(self.selected, len(kept) - 1)))

    def selecting(self, position: object) -> "Meeting":
        """With the scenario at that position, counted from 1, selected."""
        if not self.scenarios:
            raise InputError("There is no scenario to select.")
        known = core.Whole("selected", "The selected scenario", "", "", 1, 1, len(self.scenarios))
        return replace(self, selected=known.parse(position) - 1)


def opening_meeting(pile: Values) -> Meeting:
    """Something to compare on a first visit, for the pile that the visitor had on another page."""
    meeting = Meeting() if pile["control"] == "none" else Meeting().with_new("Your settings", pile)
    # Past μ = 1/(3ε) the pile would drain.
    often = min(0.8, rounded(0.9 * draining_mu(pile["epsilon"]), 2))
    for name, mu in (("Suppress half", 0.25), ("Trigger often", often)):
        meeting = meeting.with_new(name, pile | {"control": "mu", "mu": mu})
    return meeting.selecting(1)


def valid_name(name: object) -> str:
    """Any text on one line."""
    if not isinstance(name, str):
        raise InputError(f"A scenario's name must be text, not {core.quoted(name)}.")
    visible = (" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in name)
    cleaned = " ".join("".join(visible).split())
    if not 0 < len(cleaned) <= _LONGEST_NAME:
        raise InputError(f"A scenario's name must have 1 to {_LONGEST_NAME} characters.")
    return cleaned


def query_of(meeting: Meeting) -> str:
    """The settings, then each scenario's keys behind `s1.` to `s4.`."""
    pairs = {"v": links.VERSION} | links.pairs_of(SETTINGS, meeting.settings)
    for position, scenario in enumerate(meeting.scenarios, 1):
        own = {"name": scenario.name} | links.pairs_of(POLICY, scenario.values)
        pairs |= {f"s{position}.{key}": text for key, text in own.items()}
    if meeting.scenarios:
        pairs["selected"] = str(meeting.selected + 1)
    return urlencode(pairs, safe=",")


def meeting_of(query: str) -> tuple[Meeting, list[str]]:
    """A link's meeting, with a message for each part of it that could not be used."""
    given, messages = links.parsed(query)
    scenarios = []
    for position in range(1, MOST_SCENARIOS + 1):
        prefix, name = f"s{position}.", f"Scenario {position}"
        own = {k.removeprefix(prefix): given.pop(k) for k in list(given) if k.startswith(prefix)}
        if not own:
            continue
        try:
            name = valid_name(own.pop("name", name))
        except InputError as error:
            messages.append(f"{error} Using “{name}” instead.")
        values, problems = links.read_pairs(POLICY, own)
        messages += [f"In {core.quoted(name)}: {problem}" for problem in problems]
        scenarios.append(Pinned(name, values))
    selected = given.pop("selected", None)
    settings, problems = links.read_pairs(SETTINGS, given)
    meeting = Meeting(tuple(scenarios), 0, settings)
    try:
        meeting = meeting if selected is None else meeting.selecting(selected)
    except InputError as error:
        problems.append(str(error))
    return meeting, messages + problems
