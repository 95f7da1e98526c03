"""Networks by name: a recipe, `sample`, or `upload:` and a token that only its link reveals."""

from collections.abc import Callable
from functools import cache, partial
from typing import cast
from weakref import WeakValueDictionary

from btw_app.layouts.components.network_data import DataLine, data_line
from btw_app.layouts.settings.network_names import SAMPLE_TITLE, is_upload, new_name, system_key_of
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network
from btw_core.networks.sample import SAMPLE, sample_grid
from btw_core.system import System

from .store import SingleFlight, Store, key_of

EXPIRED = (
    "This upload has expired: the server keeps one for a day at most, and not past a restart. "
    "Upload the same file again, and choose any columns again; protected nodes are kept."
)
OUT_OF_REACH = (
    "The server's store of uploads is not answering. Wait a moment, or upload the same file again."
)


_in_use: WeakValueDictionary[str, Network] = WeakValueDictionary()
_loading: SingleFlight[Network] = SingleFlight()


def papers_system(nodes: int, seed: int) -> System:
    """The random 3-regular graph, which is not built until a simulation needs it."""
    return generated_system(Recipe("regular", nodes, seed, (3,)), nodes, 3 * nodes // 2)


def generated_system(recipe: Recipe, nodes: int, links: int) -> System:
    """A family's member whose size is known before it is built."""
    return System(str(recipe), nodes, links, partial(_built, str(recipe)))


def _built(name: str) -> Network:
    return sample_grid() if name == SAMPLE else _shared(name, lambda: Recipe.parse(name).build())


@cache
def _samples_line() -> DataLine:
    return data_line(sample_grid())


def _shared(name: str, load: Callable[[], Network]) -> Network:
    """There is one copy of each network for as long as anything uses it."""
    return _loading.run(name, lambda: _in_use.get(name) or _in_use.setdefault(name, load()))


class Networks:
    """The uploads, the sample, and any family's members."""

    def __init__(self, uploads: Store) -> None:
        self._uploads = uploads

    def add(self, network: Network, file_name: str) -> str:
        """Keep an upload, and return its name."""
        name = new_name(network)
        if not self._uploads.keep(key_of(name), network):
            raise InputError("The server has no room to keep this network.")
        self._uploads.keep(key_of(name, "file"), file_name)
        self._uploads.keep(key_of(name, "data"), data_line(network))
        return name

    def data_line(self, name: str) -> DataLine | None:
        """What a network's files offer or have given, without fetching the network."""
        if name == SAMPLE:
            return _samples_line()
        if not (is_upload(name) and self.has(name)):
            return None
        if (line := self._uploads.get(key_of(name, "data"))) is None:
            self._uploads.keep(key_of(name, "data"), line := data_line(self.get(name)))
        return cast(DataLine, line)

    def file_name(self, name: str) -> str | None:
        """The name of the file that a network was read from, if it is not generated."""
        if name == SAMPLE:
            return SAMPLE_TITLE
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
            raise InputError(OUT_OF_REACH if self._uploads.is_incomplete else expired)

    def get(self, name: str) -> Network:
        """The network, built if need be, which for a large one takes seconds."""
        return _shared(name, partial(self._uploaded, name)) if is_upload(name) else _built(name)

    def system(self, name: str, nodes: int, links: int) -> System:
        """`links` is `arcs_of(network).edges`. Two uploads with the same data give one system."""
        return System(system_key_of(name), nodes, links, partial(self.get, name))

    def _uploaded(self, name: str) -> Network:
        if network := self._uploads.get(key_of(name)):
            return cast(Network, network)
        # A task would cache an `InputError` as its answer, which would outlast the stall.
        raise TimeoutError(OUT_OF_REACH) if self._uploads.is_incomplete else InputError(EXPIRED)
