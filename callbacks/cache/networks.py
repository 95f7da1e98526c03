"""Networks by name: a family's recipe, or `upload:` and a token that only its link reveals."""

import secrets
from collections.abc import Callable
from functools import partial
from typing import cast
from weakref import WeakValueDictionary

from btw_app.layouts.settings.network_names import UPLOAD, identity_of, is_upload
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network, fingerprint
from btw_core.system import System

from .store import SingleFlight, Store, key_of

EXPIRED = (
    "This upload has expired: the server keeps one for a day at most, and not past a restart. "
    "Upload the same file again; any protected nodes are kept."
)
_OUT_OF_REACH = (
    "The server's store of uploads is not answering. Wait a moment, or upload the same file again."
)


_in_use: WeakValueDictionary[str, Network] = WeakValueDictionary()
_loading: SingleFlight[Network] = SingleFlight()


def papers_system(nodes: int, seed: int) -> System:
    """The random 3-regular graph, which is not built until a simulation needs it."""
    name = str(Recipe("regular", nodes, seed, (3,)))
    return System(name, nodes, 3 * nodes // 2, partial(_built, name))


def _built(name: str) -> Network:
    return _shared(name, lambda: Recipe.parse(name).build())


def _shared(name: str, load: Callable[[], Network]) -> Network:
    """There is one copy of each network for as long as anything uses it."""
    return _loading.run(name, lambda: _in_use.get(name) or _in_use.setdefault(name, load()))


class Networks:
    """The uploads, and any family's members."""

    def __init__(self, uploads: Store) -> None:
        self._uploads = uploads

    def add(self, network: Network, file_name: str) -> str:
        """Keep an upload, and return its name."""
        name = UPLOAD + secrets.token_urlsafe(16) + fingerprint(network)
        if not self._uploads.keep(key_of(name), network):
            raise InputError("The server has no room to keep this network.")
        self._uploads.keep(key_of(name, "file"), file_name)
        return name

    def file_name(self, name: str) -> str | None:
        """The name of the file that a network was read from, if it is an upload."""
        return (self._uploads.get(key_of(name, "file")) or "your file") if is_upload(name) else None

    def has(self, name: str) -> bool:
        """Whether it can be had: a family's member always, and an upload until it expires."""
        return not is_upload(name) or self._uploads.has(key_of(name))

    def is_out_of_reach(self, name: str) -> bool:
        """Whether it is an upload that may only be missing because Redis is not answering."""
        return not self.has(name) and self._uploads.is_incomplete

    def check(self, name: str, expired: str = EXPIRED) -> None:
        """Refuse an upload that cannot be had, with the message `expired` if it is gone."""
        if not self.has(name):
            raise InputError(_OUT_OF_REACH if self._uploads.is_incomplete else expired)

    def get(self, name: str) -> Network:
        """The network, built if need be, which for a large one takes seconds."""
        return _shared(name, partial(self._uploaded, name)) if is_upload(name) else _built(name)

    def system(self, name: str, nodes: int, links: int) -> System:
        """The system of a network of that size. Two uploads of one file give the same."""
        return System(identity_of(name), nodes, links, partial(self.get, name))

    def _uploaded(self, name: str) -> Network:
        if network := self._uploads.get(key_of(name)):
            return cast(Network, network)
        # A task would cache an `InputError` as its answer, which would outlast the stall.
        raise TimeoutError(_OUT_OF_REACH) if self._uploads.is_incomplete else InputError(EXPIRED)
