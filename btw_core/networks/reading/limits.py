"""How much a file may hold. Below these limits, time and memory grow linearly with it."""

from btw_core.errors import InputError

MOST_BYTES = 50_000_000
MOST_LINKS = 5_000_000
MOST_NODES = 2 * MOST_LINKS
DEEPEST = 100
WIDEST = 20_000
MOST_MEMBERS = 5_000


def check_bytes(count: int, verb: str = "is") -> None:
    """Refuse a file that is, or unpacks to, too much."""
    if count > MOST_BYTES:
        raise InputError(f"The file {verb} more than the limit of {MOST_BYTES // 10**6} MB.")


def check_links(count: int, verb: str = "holds") -> None:
    """Refuse too many links, whether counted or only declared."""
    if count > MOST_LINKS:
        raise InputError(f"The file {verb} more than the limit of {MOST_LINKS:,} links.")


def check_nodes(count: int, verb: str = "holds") -> None:
    """Refuse more nodes than the most links could join."""
    if count > MOST_NODES:
        raise InputError(f"The file {verb} more than the limit of {MOST_NODES:,} nodes.")


def check_depth(depth: int) -> None:
    """Refuse nesting that no network needs."""
    if depth > DEEPEST:
        raise InputError(f"The file is damaged: it nests more than {DEEPEST} levels deep.")
