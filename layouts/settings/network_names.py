"""How a link names a network: by a family's recipe, as `sample`, or as `upload:` and a token.

A token is random letters, then a mark of any data and positions, then the wiring's fingerprint.
"""

import hashlib
import re
import secrets
from dataclasses import dataclass
from functools import cache

import numpy as np

from btw_core.errors import InputError
from btw_core.networks.data import NetworkData
from btw_core.networks.families import FAMILIES, Recipe
from btw_core.networks.network import FINGERPRINT_LENGTH, Network, data_of, fingerprint, with_data
from btw_core.networks.places import is_geographic
from btw_core.networks.reading.limits import MOST_LINKS
from btw_core.networks.sample import SAMPLE, sample_grid
from btw_core.parameters import quoted

UPLOAD = "upload:"
SAMPLE_TITLE = "Made-up sample grid"
_RANDOM_BYTES, _RANDOM_LETTERS = 16, 22
MOST_BUILT_NODES = 1_000_000
MOST_LISTED_NODES = 5000  # So many still fit in a request.
MOST_WATCHED_NODES = 2000
MOST_WATCHED_LINKS = 10_000


def is_upload(name: str) -> bool:
    """Whether the name is an upload's."""
    return name.startswith(UPLOAD)


def is_recipe(name: str) -> bool:
    """Whether the network is generated. Any other was read from files, and its nodes have names."""
    return name != SAMPLE and not is_upload(name)


def new_name(network: Network) -> str:
    """A name for an upload that nobody can guess."""
    return UPLOAD + secrets.token_urlsafe(_RANDOM_BYTES) + data_mark(network) + _wiring(network)


def data_mark(network: Network) -> str:
    """A short text that differs if the data or positions do, and is empty without either.

    Scenario files store it, so the way that it is made must never change.
    """
    if not data_of(network) and network.positions is None:
        return ""
    digest = hashlib.sha256(f"{fingerprint(network)} {is_geographic(network)}".encode())
    if network.positions is not None:
        digest.update(np.ascontiguousarray(network.positions, "<f8").data)
    return digest.hexdigest()[:FINGERPRINT_LENGTH]


def data_mark_in(name: str) -> str:
    """The `data_mark` that an upload's name holds. Those from before version 3 have none."""
    return name[len(UPLOAD) + _RANDOM_LETTERS : -FINGERPRINT_LENGTH] if is_upload(name) else ""


def system_key_of(name: str) -> str:
    """What two names share if they have the same data too, and so the same results."""
    return data_mark_in(name) + identity_of(name) if is_upload(name) else name


def identity_of(name: str) -> str:
    """What two names share if they have the same nodes and links, whatever their data."""
    if name == SAMPLE:
        return _samples_wiring()
    return name[-FINGERPRINT_LENGTH:] if is_upload(name) else name


def kind_of(name: str) -> str:
    """A few words for the network."""
    if is_recipe(name):
        return FAMILIES[Recipe.parse(name).family].label
    return SAMPLE_TITLE if identity_of(name) == _samples_wiring() else "Your file"


def _wiring(network: Network) -> str:
    return fingerprint(with_data(network, NetworkData()))


@cache
def _samples_wiring() -> str:
    return _wiring(sample_grid())


def checked(recipe: Recipe) -> str:
    """The recipe's name, if the dashboard will build it."""
    if recipe.links > MOST_LINKS or recipe.nodes > MOST_BUILT_NODES:
        raise InputError(
            f"That network would pass the limit of {MOST_BUILT_NODES:,} nodes "
            f"or {MOST_LINKS:,} links."
        )
    return str(recipe)


@dataclass(frozen=True)
class NodeNumbers:
    """A parameter that lists some of a network's nodes, as in `3,17,240`."""

    name: str
    default: str = ""

    def parse(self, value: object) -> str:
        """The list in order and without repeats."""
        if not isinstance(value, str) or not re.fullmatch(
            r"(\d{1,8}(,\d{1,8})*)?", value, re.ASCII
        ):
            raise InputError(f"{self.name} must be numbers like 3,17,240, not {quoted(value)}.")
        nodes = sorted({int(node) for node in value.split(",") if node})
        if len(nodes) > MOST_LISTED_NODES:
            raise InputError(
                f"The page can protect at most {MOST_LISTED_NODES:,} nodes; btw simulate takes "
                "any number."
            )
        return ",".join(map(str, nodes))


@dataclass(frozen=True)
class NetworkName:
    """A parameter that is empty or names a network."""

    name: str = "network"
    default: str = ""

    def parse(self, value: object) -> str:
        """The name in its one spelling."""
        if not isinstance(value, str):
            raise InputError(f"A network's name must be text, not {quoted(value)}.")
        if value in ("", SAMPLE) or re.fullmatch(UPLOAD + r"[\w-]{1,46}", value, re.ASCII):
            return value
        return checked(Recipe.parse(value))
