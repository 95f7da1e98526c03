"""Short links. Servers and proxies refuse long ones, so the longest values are kept here."""

import hashlib
from urllib.parse import parse_qsl, urlencode

from btw_app.layouts.settings.links import STORED

from .store import Store, key_of

LONGEST_QUERY = 1800  # With the server's address and a lesson's name, a link is under 2,000.
_TOKEN_LENGTH = 24


class Links:
    """A token is a hash of what it stands for, so an open page revives its link after a restart."""

    def __init__(self, parts: Store) -> None:
        self._parts = parts

    def shortened(self, query: str) -> str:
        """The query itself if it is short enough, or else with a token for its longest pairs."""
        if len(query) <= LONGEST_QUERY:
            return query
        kept, moved = query.split("&"), []
        while len("&".join(kept)) + len(f"&{STORED}=") + _TOKEN_LENGTH > LONGEST_QUERY:
            moved.append(longest := max(kept, key=len))
            kept.remove(longest)
        part = "&".join(moved)
        token = hashlib.sha256(part.encode()).hexdigest()[:_TOKEN_LENGTH]
        self._parts.keep(key_of(STORED, token), part)
        return "&".join([*kept, f"{STORED}={token}"])

    def expanded(self, query: str) -> str:
        """The whole query. A token whose part is gone stays, for `Link.parse` to report."""
        given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
        token = given.pop(STORED, None)
        if token is None or (part := self._parts.get(key_of(STORED, token))) is None:
            return query
        return urlencode(dict(parse_qsl(part, keep_blank_values=True)) | given)
