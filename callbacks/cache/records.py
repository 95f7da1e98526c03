"""Records of events by name: `sample`, or `upload:` and a token that only its link reveals."""

import secrets
from typing import cast

from btw_app.layouts.settings.network_names import UPLOAD
from btw_core.errors import InputError
from btw_core.networks.sample import SAMPLE
from btw_core.records.reading import sample_record
from btw_core.records.record import Record

from .networks import OUT_OF_REACH
from .store import Store, key_of

_EXPIRED = (
    "This record has expired: the server keeps one for a day at most, and not past a restart. "
    "Choose the same file again. A fit that is already in use is kept."
)


class Records:
    """The uploaded records, and the sample's."""

    def __init__(self, uploads: Store) -> None:
        self._uploads = uploads

    def add(self, record: Record) -> str:
        """Keep an upload, and return its name."""
        name = UPLOAD + secrets.token_urlsafe(16)
        if not self._uploads.keep(key_of("record", name), record):
            raise InputError("The server has no room to keep this record.")
        return name

    def check(self, name: str) -> None:
        """Refuse an upload that cannot be had."""
        if name != SAMPLE and not self._uploads.has(key_of("record", name)):
            raise InputError(OUT_OF_REACH if self._uploads.is_incomplete else _EXPIRED)

    def get(self, name: str) -> Record:
        """The record, unless it has expired."""
        self.check(name)
        if name == SAMPLE:
            return sample_record()
        return cast(Record, self._uploads.get(key_of("record", name)))
