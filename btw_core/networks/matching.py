"""Nodes by the names that another file gives them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from .network import Network, offered_by
from .offered import DIVIDER, LONE, UNKNOWN

_WHOLE_AS_DECIMAL = re.compile(r"(-?\d+)[.,]00?")  # 7,000 may be seven thousand.


def loose(name: str) -> str:
    """A name without its case or spaces, and with 7.0 as 7."""
    name = name if name.isascii() else unicodedata.normalize("NFKC", name)
    # Our own CSV puts ' before what looks like a formula.
    name = "".join(name.casefold().replace("’", "'").split()).removeprefix("'")
    return whole[1] if (whole := _WHOLE_AS_DECIMAL.fullmatch(name)) else name


class Names:
    """One way to name the nodes. A loose spelling counts only if it fits just one of them."""

    def __init__(self, names: Sequence[str], lone: str, *, are_ids: bool = False) -> None:
        self.are_ids = are_ids
        self.exact = dict.fromkeys(lone.split(DIVIDER) if lone else (), LONE)
        self.exact.update(zip(names, range(len(names)), strict=True))

    def find(self, name: str) -> int:
        """The node, or LONE or UNKNOWN."""
        node = self.exact.get(name)
        return self._loose.get(loose(name), UNKNOWN) if node is None else node

    def count(self, names: Sequence[str]) -> int:
        """How many different nodes these name."""
        return len({*map(self.find, names)} - {LONE, UNKNOWN})

    @cached_property
    def _loose(self) -> dict[str, int]:
        nodes: dict[str, int] = {}
        for name, node in self.exact.items():
            if nodes.setdefault(key := loose(name), node) != node:
                nodes[key] = UNKNOWN
        return nodes


def namings(network: Network) -> list[Names]:
    """The nodes' names, and then the file's ids if it has both."""
    offered = offered_by(network)
    names = network.names or [str(node) for node in range(network.graph.nodes)]
    found = [Names(names, offered.lone_names)]
    if offered.ids:
        found.append(Names(offered.ids.split(DIVIDER), offered.lone_ids, are_ids=True))
    return found
