"""A page's settings are a frozen dataclass, each of whose fields declares one control:

    @dataclass(frozen=True)
    class Example(Settings):
        epsilon: float = slider(EPSILON, decades(-3, -1), Group.PILE)

The parameter's name is the setting's *key*, which links, edits and element ids use.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from enum import StrEnum
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, Self, TypeVar

from btw_core.errors import InputError
from btw_core.parameters import Amount, Choice, Number, Parameter, Text, plain, quoted

from .change_lists import ChangeList
from .network_names import NetworkName, NodeNumbers
from .stops import Stops, tidied

_Found = TypeVar("_Found")


class Group(StrEnum):
    """The part of a page in which a control stands. The values are CSS names."""

    NETWORK = "network"
    PILE = "pile"
    COST = "cost"
    METHOD = "method"
    CONSTRAINTS = "constraints"
    CATASTROPHE = "catastrophe"
    PROTECTION = "protection"
    RECORD = "record"
    LINKS = "links"
    UNITS = "units"
    PRICES = "prices"
    OWN_PLACE = "own-place"  # The page puts it somewhere by itself, such as in a panel's header.


class Toggle(StrEnum):
    """The value of a setting that is on or off."""

    OFF = "off"
    ON = "on"

    def flipped(self) -> "Toggle":
        """The other value."""
        return Toggle.OFF if self is Toggle.ON else Toggle.ON


@dataclass(frozen=True)
class Setting:
    """A parameter as a page offers it. Without a `group` it has no control of its own."""

    parameter: Parameter | NetworkName | NodeNumbers | ChangeList
    group: Group | None
    stops: Stops = ()
    optional: bool = False  # Whether it may be left empty, and then is `None`.
    when_empty: str = ""  # What its box then shows.
    as_menu: bool = False  # Whether its options are too many or too long for a row.
    on_demand: bool = False  # Whether it is hidden unless the page's flag `fields` lists its key.

    @property
    def key(self) -> str:
        """Its name in links, edits and element ids."""
        return self.parameter.name

    @property
    def default(self) -> Any:
        """The value that a page starts with."""
        return None if self.optional else self.parse(self.parameter.default)

    def parse(self, value: object) -> Any:
        """The valid value that a user's text or number stands for, or else an `InputError`."""
        typed = value.strip().lower() if isinstance(value, str) else value
        if self.optional and typed in (None, "", self.when_empty):
            return None
        return self.parameter.parse(value)

    def text(self, value: Any) -> str:
        """A value as it stands in its box or in a link."""
        if isinstance(self.parameter, Amount) and value is not None:
            return self.parameter.text(value)
        return text_of(value)


def slider(number: Number, stops: Iterable[float], group: Group, *, on_demand: bool = False) -> Any:
    """A number with a slider and a box. Stops beyond the number's limits are left out."""
    within = tidied(stops, number.low, number.high)
    if len(within) < 2:
        raise ValueError(f"The slider for {number.name} needs two stops within its limits.")
    return _declare(Setting(number, group, within, on_demand=on_demand))


def box(
    typed: Number | Text, group: Group, *, optional: bool = False, when_empty: str = "none"
) -> Any:
    """A number or a text that can only be typed."""
    return _declare(Setting(typed, group, optional=optional, when_empty=when_empty * optional))


def choice(parameter: Choice[Any], group: Group, *, as_menu: bool = False) -> Any:
    """One of a few options, in a row or in a drop-down list."""
    return _declare(Setting(parameter, group, as_menu=as_menu))


def hidden(parameter: Parameter | NetworkName | NodeNumbers | ChangeList) -> Any:
    """A setting that is kept in the link, and is changed by buttons or scripts."""
    return _declare(Setting(parameter, None))


def toggle(name: str, label: str) -> Any:
    """A hidden setting that starts off, and that a button turns on."""
    return hidden(Choice(name, label, "", Toggle.OFF, {Toggle.OFF: "Off", Toggle.ON: "On"}))


def nested(defaults: "Settings", prefix: str = "") -> Any:
    """All the settings of another class, starting at these values, their keys behind a prefix."""
    return field(default=defaults, metadata={"prefix": prefix})


@dataclass(frozen=True)
class Settings:
    """Valid values for a set of declared settings. With no arguments, their defaults."""

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Setting]:
        """Each setting by its key, nested ones included, in the order declared."""
        pairs = [pair for own in fields(cls) for pair in _settings_of(own).items()]
        if len(dict(pairs)) < len(pairs):
            raise ValueError(f"Two settings of {cls.__name__} have the same key.")
        return dict(pairs)

    @classmethod
    def sliders(cls, *groups: Group) -> tuple[str, ...]:
        """The keys of the sliders in these groups."""
        return tuple(
            key for key, own in cls.declared().items() if own.stops and own.group in groups
        )

    @classmethod
    def read(cls, given: Mapping[str, object]) -> tuple[Self, list[str]]:
        """Settings from values by key, with a message for each that was replaced or rounded."""
        valid, messages = {}, []
        for key, setting in cls.declared().items():
            try:
                if key in given:
                    valid[key] = setting.parse(given[key])
            except InputError as error:
                messages.append(f"{error} Using {text_of(setting.default) or 'none'} instead.")
        settings, roundings = cls().with_values(valid).rounded()
        return settings, sorted(messages) + roundings

    def rounded(self) -> tuple[Self, list[str]]:
        """The nearest settings that can be run, with a message for each value that had to move."""
        changes, messages = {}, []
        for name in _parts_of(type(self)):
            nearest, said = getattr(self, name).rounded()
            if said:
                changes[name] = nearest
                messages += said
        return replace(self, **changes) if changes else self, messages

    def as_dict(self) -> dict[str, Any]:
        """Every value by its key."""
        return dict(self._values)

    @cached_property
    def _values(self) -> dict[str, Any]:
        return {key: get(self) for key, get in _getters_of(type(self)).items()}

    def edited(self, key: str, value: object) -> Self:
        """These settings after a user's edit. A bad key or value is an `InputError`."""
        if key not in self.declared():
            raise InputError(f"There is no setting {quoted(key)}.")
        return self._with_edit(key, self.declared()[key].parse(value))

    def with_values(self, valid: Mapping[str, Any]) -> Self:
        """These settings with some already valid values, by key. Other keys are passed over."""
        changes: dict[str, Any] = {}
        inner: dict[str, dict[str, Any]] = {name: {} for name in _parts_of(type(self))}
        owners = _owners_of(type(self))
        for key in valid.keys() & owners.keys():
            name, own_key = owners[key]
            if name in inner:
                inner[name][own_key] = valid[key]
            else:
                changes[name] = valid[key]
        changes |= {name: getattr(self, name).with_values(v) for name, v in inner.items() if v}
        return replace(self, **changes) if changes else self

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Overridden where an edit to one setting also changes another."""
        name, own_key = _owners_of(type(self))[key]
        if isinstance(part := getattr(self, name), Settings):
            valid = part._with_edit(own_key, valid)
        return replace(self, **{name: valid})


def text_of(value: float | str | None) -> str:
    """A value as it stands in a box or a link."""
    return "" if value is None else str(value) if isinstance(value, str) else plain(value)


def _declare(setting: Setting) -> Any:
    return field(default=setting.default, metadata={"setting": setting})


def _once_a_class(look: Callable[[type[Settings]], _Found]) -> Callable[[type[Settings]], _Found]:
    """Every reply reads its settings several times. mypy would refuse a class as `cache`'s key."""
    return cache(look)  # type: ignore[return-value]


@_once_a_class
def _parts_of(kind: type[Settings]) -> dict[str, Settings]:
    """The defaults of the fields that are nested settings, by name."""
    return {own.name: own.default for own in fields(kind) if isinstance(own.default, Settings)}


@_once_a_class
def _owners_of(kind: type[Settings]) -> dict[str, tuple[str, str]]:
    """For each key, the field that holds it, and the key without that field's prefix."""
    return {
        key: (own.name, key.removeprefix(own.metadata.get("prefix", "")))
        for own in fields(kind)
        for key in _settings_of(own)
    }


@_once_a_class
def _getters_of(kind: type[Settings]) -> dict[str, Callable[[Settings], Any]]:
    return {key: attrgetter(_path_to(kind, key)) for key in kind.declared()}


def _path_to(kind: type[Settings], key: str) -> str:
    name, own_key = _owners_of(kind)[key]
    part = _parts_of(kind).get(name)
    return name if part is None else f"{name}.{_path_to(type(part), own_key)}"


@cache
def _settings_of(own: Field[Any]) -> dict[str, Setting]:
    """The one setting that a field declares, or all those nested in it."""
    if not isinstance(own.default, Settings):
        return {own.metadata["setting"].key: own.metadata["setting"]}
    prefix, defaults, settings = own.metadata["prefix"], own.default.as_dict(), {}
    for key, setting in own.default.declared().items():
        default: Any = setting.parameter.default if defaults[key] is None else defaults[key]
        parameter = replace(setting.parameter, name=prefix + key, default=default)
        settings[prefix + key] = replace(setting, parameter=parameter)
    return settings
