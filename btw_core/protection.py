"""Nodes that shed their load instead of passing it on."""

from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError
from .parameters import SHED, Whole, quoted

_NODE = Whole("node", "A protected node's number", "", "", 0, 0, 2**31)


@dataclass(frozen=True, init=False)
class Protection:
    """A set of protected nodes. Each grain that one sheds is lost with chance `shed`, not ε.

    Protection is the one lever that lowers the mean size of a cascade. Both parameters are also
    attributes; `nodes` becomes a sorted tuple without repeats.

    Parameters
    ----------
    nodes : iterable of int, optional
        The nodes' numbers, which are their places in `Network.names`.
    shed : float, optional
        From 10⁻⁶ to 1. At 1, a cascade never passes through a protected node.

    Raises
    ------
    InputError
        If a node is not a whole number from 0 up, or `shed` is out of range.

    Examples
    --------
    Protecting the hub of a star cuts the mean size sixfold:

    >>> from btw_core import Graph, Protection, node_risk
    >>> star = Graph.from_edges([(0, 1), (0, 2), (0, 3)])
    >>> for protection in (None, Protection([0])):
    ...     print(node_risk(star, 0.1, protection=protection).topplings.sum().round(2))
    6.75
    1.06
    """

    nodes: tuple[int, ...]
    shed: float

    def __init__(self, nodes: Iterable[int] = (), shed: float = SHED.default) -> None:
        object.__setattr__(self, "nodes", tuple(sorted(set(map(_NODE.check, nodes)))))
        object.__setattr__(self, "shed", SHED.check(shed))


def checked_protection(protection: Protection | None, nodes: int) -> Protection:
    """The protection to use on a graph of that many nodes, which must include all of its own."""
    if protection is None:
        return Protection()
    if not isinstance(protection, Protection):
        raise InputError(f"protection must be a Protection, not {quoted(protection)}.")
    if protection.nodes and protection.nodes[-1] >= nodes:
        raise InputError(
            f"Node {protection.nodes[-1]} cannot be protected: the nodes are numbered 0 to "
            f"{nodes - 1}."
        )
    return protection
