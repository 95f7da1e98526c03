"""How a link names a network: by a family's recipe, or as `upload:` and a token."""

import re
from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.networks.families import FAMILIES, Recipe
from btw_core.networks.network import FINGERPRINT_LENGTH
from btw_core.networks.reading.limits import MOST_LINKS
from btw_core.parameters import quoted

UPLOAD = "upload:"
MOST_BUILT_NODES = 1_000_000
MOST_LISTED_NODES = 5000  # So many still fit in a request.
MOST_WATCHED_NODES = 2000
MOST_WATCHED_LINKS = 10_000


def is_upload(name: str) -> bool:
    """Whether the name is an upload's."""
    return name.startswith(UPLOAD)


def identity_of(name: str) -> str:
    """What two names share if they are of one network: an upload's ends with its fingerprint."""
    return name[-FINGERPRINT_LENGTH:] if is_upload(name) else name


def kind_of(name: str) -> str:
    """A few words for the network."""
    return "Your file" if is_upload(name) else FAMILIES[Recipe.parse(name).family].label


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
        if value == "" or re.fullmatch(UPLOAD + r"[\w-]{1,40}", value, re.ASCII):
            return value
        return checked(Recipe.parse(value))
