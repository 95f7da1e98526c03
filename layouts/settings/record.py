"""The settings that choose a record of past events, and the part of it that is fitted."""

import re
from dataclasses import dataclass, replace
from typing import Any, Self

from btw_core.errors import InputError
from btw_core.networks.sample import SAMPLE
from btw_core.parameters import Text, quoted
from btw_core.records.record import FLOOR, YEARS

from .declaration import Group, Settings, box, hidden
from .network_names import UPLOAD

LARGEST_RECORD = 5_000_000  # Bytes. No other upload is read meanwhile, and this can take 10 s.


@dataclass(frozen=True)
class _RecordName(Text):
    def parse(self, value: object) -> str:
        name = super().parse(value)
        if name in ("", SAMPLE) or re.fullmatch(UPLOAD + r"[\w-]+", name, re.ASCII):
            return name
        raise InputError(f"There is no record {quoted(name)}.")


RECORD = _RecordName("record", "A record's name", "", "", 60)
_FLOOR = replace(FLOOR, name="record-floor", help="Smaller events are left out. Auto suggests one.")
_YEARS = replace(YEARS, name="record-years", help="That the record covers. Auto reads its dates.")


@dataclass(frozen=True)
class RecordSettings(Settings):
    """`name` is empty, `sample`, or `upload:` and a token."""

    name: str = hidden(RECORD)
    floor: float | None = box(_FLOOR, Group.RECORD, optional=True, when_empty="auto")
    years: float | None = box(_YEARS, Group.RECORD, optional=True, when_empty="auto")

    def _with_edit(self, key: str, valid: Any) -> Self:
        """One record's floor and years are not another's."""
        return type(self)(valid) if key == RECORD.name else super()._with_edit(key, valid)
