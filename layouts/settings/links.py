"""Settings to and from a link's query string. The format is described in docs/formats.md."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self, TypeVar
from urllib.parse import parse_qsl, quote_plus

from btw_core.control import AIM, CONTROL, CONTROL_PARAMETERS, Aim, ControlMode, spoken
from btw_core.errors import InputError
from btw_core.formats import LINKS, PACKED_IN_LINKS, Record
from btw_core.measures.cost import split_cost
from btw_core.parameters import quoted
from btw_core.rules import RULES

from .declaration import Setting, Settings
from .pile import COST, PileSettings, stored_values
from .rules import RuleControlSettings, unused_rule_keys

_Settings = TypeVar("_Settings", bound=Settings)
STORED = "stored"  # The key of the token that stands for the longest values of a long link.
_EXPIRED = (
    "Part of this link has expired, so its protected nodes, changes or longest names are missing. "
    "They did not fit in the link, and the server keeps them for a day at most. Ask for a fresh "
    "link or a saved file, or choose them again."
)


@dataclass(frozen=True)
class Link:
    """A query's texts by key, the version to read them as, and any message about that."""

    pairs: dict[str, str]
    version: int
    messages: list[str]

    @classmethod
    def parse(cls, query: str) -> Self:
        """A link of an unknown version is read as the newest, which keeps what it can."""
        pairs = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
        version = pairs.pop("v", "1")
        # The router has replaced the token already if the server has what it stands for.
        messages = [] if pairs.pop(STORED, None) is None else [_EXPIRED]
        if version in map(str, range(1, LINKS.version + 1)):
            return cls(pairs, int(version), messages)
        message = (
            f"This link is in format {quoted(version)}, which this version does not know; "
            "some settings may be lost."
        )
        return cls(pairs, LINKS.version, [message, *messages])

    def part(self, pairs: dict[str, str]) -> Self:
        """Some of this link's pairs, to be read on their own."""
        return replace(self, pairs=pairs, messages=[])

    def read(self, kind: type[_Settings]) -> tuple[_Settings, list[str]]:
        """The settings, with a message for each part of the link that could not be used."""
        given, messages, known = dict(self.pairs), list(self.messages), kind.declared()
        if AIM.name in known and given.get(AIM.name) in RULES:
            messages += _settle_rule(given, known)
        modes = [mode for mode in CONTROL_PARAMETERS if mode in given]
        if len(modes) > 1:
            first, second = map(spoken, modes[:2])
            messages.append(
                f"The link gives both {first} and {second}, and each fixes the other. "
                f"Using {first}."
            )
        if modes and CONTROL.name in known:
            given.setdefault(CONTROL.name, modes[0])
        is_aimed = AIM.name in known and given.get(AIM.name) in set(Aim) - {Aim.RANDOM}
        if is_aimed and given.get(CONTROL.name, ControlMode.NONE) == ControlMode.NONE:
            messages.append("The link has an aim but no μ or force to go with it. Not aiming.")
            del given[AIM.name]
        for cost in [cost for cost in PACKED_IN_LINKS if cost in given]:
            if COST.name in known:
                given.setdefault(COST.name, cost)
            try:
                given.update(split_cost(cost, given.pop(cost)))
            except InputError as error:
                messages.append(f"{error} Using the defaults instead.")
        if unknown := [quoted(key) for key in given if key not in known]:
            messages.append(f"Ignored, as no setting has that name: {', '.join(unknown[:5])}.")
        settings, bad_values = kind.read(LINKS.migrated(Record.LINK, given, self.version))
        return settings, messages + bad_values


def _settle_rule(given: dict[str, str], known: Mapping[str, Setting]) -> list[str]:
    """Take out of `given` what its rule overrules, and the rule too on a page that has none."""
    control = RuleControlSettings(aim=given[AIM.name])
    label = quoted(RULES[control.aim].label)
    overruled = [key for key in (CONTROL.name, *CONTROL_PARAMETERS) if given.pop(key, None)]
    if all(key in known for key in control.rule_keys):
        ignored = f"The rule {label} places every grain itself, so the link's control is ignored."
        return [ignored] if overruled else []
    for key in (AIM.name, *control.rule_keys):
        given.pop(key, None)
    return [f"This page cannot follow the rule {label}, so it starts with no control."]


def read_link(kind: type[_Settings], query: str) -> tuple[_Settings, list[str]]:
    """A link's settings, with a message for each part of it that could not be used."""
    return Link.parse(query).read(kind)


def query_of(settings: Settings) -> str:
    """The link to these settings."""
    return encoded(pairs_of(settings))


def encoded(pairs: Mapping[str, str]) -> str:
    """The query that holds these pairs, marked with the newest version."""
    marked = {"v": str(LINKS.version), **pairs}
    return "&".join(f"{_quoted(key)}={_quoted(text)}" for key, text in marked.items())


@lru_cache(maxsize=1024)
def _quoted(text: str) -> str:
    return quote_plus(text, safe=",")


def pairs_of(settings: Settings) -> dict[str, str]:
    """Every setting is written, defaults too, so that a link outlives a change of defaults."""
    values = settings.as_dict()
    values = stored_values(values, {*LINKS.keys(Record.LINK)} - unused_rule_keys(values))
    declared = settings.declared()
    pairs = {key: declared[key].text(value) for key, value in values.items()}
    pairs.pop(CONTROL.name, None)  # The presence of `mu` or `force` says it.
    for cost, keys in PACKED_IN_LINKS.items():
        if keys[0] in pairs:
            pairs[cost] = ",".join(pairs.pop(key) for key in keys)
    return pairs


def pile_keys(kind: type[Settings]) -> tuple[str, ...]:
    """The keys that describe the pile in a page's link. They follow a visitor from page to page."""
    shared = [
        key
        for key in {**PileSettings.declared(), **RuleControlSettings.declared()}
        if key in kind.declared()
    ]
    packed = {key: cost for cost, keys in PACKED_IN_LINKS.items() for key in keys}
    return tuple(dict.fromkeys(packed.get(key, key) for key in shared if key != CONTROL.name))
