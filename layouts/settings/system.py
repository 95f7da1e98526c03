"""The current system: the settings that What if and Networks share, and hand to one another."""

from dataclasses import dataclass, replace
from typing import Self, TypeVar

from btw_core import parameters as core
from btw_core.measures import units
from btw_core.parameters import Quantity, Text

from .declaration import Group, Settings, box, choice, hidden, nested
from .links import query_of
from .network import Counting, ProtectionSettings
from .pile import PileSettings

_Settings = TypeVar("_Settings", bound=Settings)
_EPSILON = PileSettings.declared()[core.EPSILON.name].parameter
_LOW, _HIGH = (
    replace(core.EPSILON, name=f"epsilon-{end}", symbol=f"The {end} end", label=label, help=text)
    for end, label, text in (
        ("low", "ε at least", "The advice is checked at both ends."),
        ("high", "ε at most", "Auto: half and twice ε."),
    )
)
_FIT = Text("fit", "The fit", "", "", 300)


@dataclass(frozen=True)
class FitSettings(Settings):
    """What a record of events says about a system. `source` describes the record and its fit."""

    unit: str = box(units.UNIT, Group.UNITS)
    events_per_year: float | None = box(units.EVENTS_PER_YEAR, Group.UNITS, optional=True)
    event_size: float | None = box(units.EVENT_SIZE, Group.UNITS, optional=True)
    epsilon_low: float | None = box(_LOW, Group.UNITS, optional=True, when_empty="auto")
    epsilon_high: float | None = box(_HIGH, Group.UNITS, optional=True, when_empty="auto")
    source: str = hidden(_FIT)

    def _with_edit(self, key: str, valid: object) -> Self:
        """A range that is typed is no longer the record's."""
        edited = super()._with_edit(key, valid)
        is_overruled = key in (_LOW.name, _HIGH.name) and edited != self
        return replace(edited, source="") if is_overruled else edited


@dataclass(frozen=True)
class SystemSettings(Counting):
    """A network, what counts as a catastrophe on it, and what is known of it. ε goes with them."""

    threshold: float | None = box(
        core.ANY_THRESHOLD, Group.CATASTROPHE, optional=True, when_empty="auto"
    )
    of: Quantity = choice(
        replace(core.COUNTED, help="What costs and catastrophes count."), Group.CATASTROPHE
    )
    fit: FitSettings = nested(FitSettings())

    def edited(self, key: str, value: object) -> Self:
        """A size may be typed with its unit, as the pages print it."""
        is_size = key in (core.THRESHOLD.name, units.EVENT_SIZE.name) and isinstance(value, str)
        return super().edited(
            key, str(value).strip().removesuffix(self.fit.unit) if is_size else value
        )

    def following(self, before: "SystemSettings") -> tuple[Self, list[str]]:
        """Without what was known of another system or quantity, and a remark if that is lost."""
        is_other = (self.system_key, self.of) != (before.system_key, before.of)
        if not is_other or self.fit != before.fit or self.fit == FitSettings():
            return self, []
        said = "The unit, the rate of events and the range of ε were for the system as it was."
        return replace(self, fit=FitSettings()), [f"{said} They are cleared."]


@dataclass(frozen=True)
class HandedSystem(SystemSettings, ProtectionSettings):
    """What the edit `Command.USE_SYSTEM` holds. Only an older link of Networks protects nodes."""

    epsilon: float = hidden(_EPSILON)

    def given_to(self, settings: _Settings) -> _Settings:
        """A page's settings with this system in place of their own."""
        values = self.as_dict()
        return settings.with_values({key: values[key] for key in SYSTEM_KEYS})


SYSTEM_KEYS = (*SystemSettings.declared(), core.EPSILON.name)


def system_query(settings: SystemSettings, epsilon: float) -> str:
    """For `Reply.system`."""
    values = settings.as_dict() | {core.EPSILON.name: epsilon}
    return query_of(HandedSystem().with_values({key: values[key] for key in SYSTEM_KEYS}))
