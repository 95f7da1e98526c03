"""The last check on every file: whether what was read looks like a network at all.

A misread file seldom fails to parse, but it leaves signs. A real network can show any of them too,
so each is a question and never a refusal.
"""

import re
from collections.abc import Iterator

import numpy as np

from btw_core.parameters import quoted

from ..network import Network
from .collector import Collector, Guess
from .options import AmbiguousFileError, Options, listed
from .tables.cells import cell_at, column_of, loops, nodes_in, overlap

_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:[AP]M|Z|UTC|[-+]\d\d:?\d\d))?"
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](?:\d\d?|\w{3})[-/. ]\d{4}|\d\d?/\d\d?/\d\d"
_VALUES = {
    "numbers with fractions": re.compile(r"[-+]?\d*[.,]0*+[1-9]\d*+(?:[eE]-\d+|[eE]\+?0+)?%?"),
    "dates or times": re.compile(rf"\[?(?:(?:{_DATE})(?:[T ]{_TIME})?|{_TIME})\]?"),
}
# Many words, or several separators outside the brackets of a tuple.
_LINE = re.compile(r"(?:\S++\s++){7}.*|(?!\()(?:[^\t,;|#~^]*+[\t,;|#~^]){3}.*", re.DOTALL)
_WORD = re.compile(r"[^\W\d]{2}")
_SAMPLED_LINKS = 2000
_ODD_NAMES = 0.2  # The share of the links' ends above which odd names are a sign.
_IN_STARS = 0.9  # The share of the links above which a graph is made of stars.
_FEW_VALUES = 50


def check(network: Network, found: Collector, options: Options) -> None:
    """Ask about the first sign of a misreading that the user's answers do not explain."""
    if not options.as_is and (sign := next(filter(None, _signs(network, found, options)), None)):
        raise AmbiguousFileError(sign, "as_is", found.first_rows)


def _signs(network: Network, found: Collector, options: Options) -> Iterator[str | None]:
    yield _wrong_count(network, found)
    if options.columns:  # The user has said which cells are nodes.
        return
    yield _values_as_names(found)
    if options.layout:  # The user has said what shape to expect.
        return
    if found.guess:
        yield _lines_of_text(found.guess, network)
    yield _stars(network, found)
    # A hierarchy has few parents, and a misread table is seldom exactly one tree.
    is_tree = found.links == network.graph.nodes - 1 and network.components == 1
    if found.first_rows and not is_tree:
        yield found.guess and _label_before_the_ends(found.guess)
        yield _few_values(found)


def _wrong_count(network: Network, found: Collector) -> str | None:
    """A file may count its loops and repeats or not, and each link once or in both directions."""
    declared, least, most = found.declared_links, network.graph.edges, found.links
    if declared is None or least <= declared <= most or 2 * least <= declared <= 2 * most:
        return None
    return (
        f"The file declares {declared:,} links, but {most:,} were read, so it may be cut short "
        "or misread."
    )


def _values_as_names(found: Collector) -> str | None:
    ids, step = list(found.ids), found.links // _SAMPLED_LINKS + 1
    names = [ids[node] for node in found.pairs()[::step].ravel().tolist()]
    # Long names are fine where a file says that they are names.
    kinds = _VALUES | ({"whole lines of text": _LINE} if found.guess else {})
    for kind, pattern in kinds.items():
        odd = [name for name in names if pattern.fullmatch(name[:1000])]
        if len(odd) > _ODD_NAMES * len(names):
            return f"Many of the nodes' names are {kind}, such as {quoted(odd[0])}."
    return None


def _lines_of_text(guess: Guess, network: Network) -> str | None:
    """A list of names or a note splits at spaces or commas into words that seldom change places."""
    rows, ends = guess.rows, guess.ends
    are_words = guess.like_prose and any(map(_WORD.search, nodes_in(rows, ends)))
    full = [row for row in rows if all(cell_at(row, end) for end in ends)]
    if len(full) > max(1, len(rows) / 2) and not (are_words and overlap(full, *ends) < 0.1):
        return None
    first, second = (quoted(network.name(node)) for node in network.first_links[0])
    return (
        "This looks like a list of names or other text, and not a network: its first link would "
        f"join {first} to {second}."
    )


def _label_before_the_ends(guess: Guess) -> str | None:
    """In `layer node node`, the second and third columns suit a link better than the first two."""
    rows, (first, second) = guess.rows, guess.ends
    third = second + 1
    labels, *others = (len(set(column_of(rows, index))) for index in (first, second, third))
    early_loops, later_loops = loops(rows, first, second), loops(rows, second, third)
    is_label = len(rows) >= 2 * labels and (
        (labels < min(others) and early_loops > later_loops)
        or (2 * labels <= min(others) and not later_loops)
    )
    if not (is_label and overlap(rows, second, third) > max(0.5, overlap(rows, first, second))):
        return None
    return (
        f"Column {first + 1} has few values, as a layer or a kind of link has, and columns "
        f"{second + 1} and {third + 1} look more like a link's ends."
    )


def _stars(network: Network, found: Collector) -> str | None:
    """A table of nodes and their traits gives stars, and a table of two names gives lone pairs."""
    graph, guess = network.graph, found.guess
    # A handful of links often form stars by chance, so there must be another reason for doubt.
    if graph.edges < (3 if guess and not overlap(guess.rows, *guess.ends) else 10):
        return None
    leaves = graph.degrees == 1
    centres = graph.adjacency() @ leaves.astype(np.int64) == graph.degrees
    pairs = int((centres & leaves).sum()) // 2
    if graph.degrees[centres].sum() - pairs < _IN_STARS * graph.edges:
        return None
    if 2 * pairs > graph.edges:
        shape = "are lone pairs, which touch no other link"
    else:
        hub = network.name(int(graph.degrees.argmax()))
        shape = f"form stars, such as that around {quoted(hub)}"
    return f"The links {shape}, so the file may describe nodes and not the links between them."


def _few_values(found: Collector) -> str | None:
    """A column of kinds, years or regions makes a giant hub of each of its values."""
    few, many = sorted((np.flatnonzero(np.bincount(end)) for end in found.pairs().T), key=len)
    if len(few) > min(_FEW_VALUES, len(many) / (5 if found.guess else 10)):
        return None
    ids = list(found.ids)
    examples = listed([quoted(ids[node]) for node in few], 3)
    return (
        f"Every link has one end among only {len(few)} values ({examples}), which may be kinds "
        "or groups and not nodes."
    )
