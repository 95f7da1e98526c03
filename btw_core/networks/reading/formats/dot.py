"""Graphviz's DOT. pydot takes minutes on large files, and Graphviz's own parser needs compiling."""

import re
from collections.abc import Iterator

from btw_core.errors import InputError

from ...gathering import DECLARED
from ..collector import Collector, cleaned, number
from ..limits import check_depth, check_links
from ..lines import damaged, start_of
from ..options import Options

_SKIPPED = r"(?:\s++|//[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|#[^\n]*+)*+"
_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_SIGNATURE = re.compile(
    rf"{_SKIPPED}(?:strict\s++)?(?:di)?graph\b{_SKIPPED}(?:{_QUOTED}|[\w.]++)?{_SKIPPED}\{{(?![}}'])",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    rf"{_SKIPPED}(?:({_QUOTED})|(--|->|[][{{}};,=:+<])|(-?[\w.\x80-\U0010ffff]++)|(.)|\Z)",
    re.DOTALL,
)
_KEYWORDS = frozenset(("strict", "graph", "digraph", "subgraph", "node", "edge"))
_DRAWING = frozenset(("pos", "lp", "fontsize", "arrowsize"))
_NAME, _END = "name", "end"

_Nodes = dict[str, None]  # A set that keeps its order.


def recognises(text: str) -> bool:
    """`graph {` or `digraph {`, after any comments."""
    return bool(_SIGNATURE.match(start_of(text)))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the nodes and links of the first graph."""
    found.source = "DOT"
    _Parser(text, found).graph()


class _Parser:
    """Recursive descent over the grammar at https://graphviz.org/doc/info/lang.html."""

    def __init__(self, text: str, found: Collector) -> None:
        self._text, self._found, self._position = text, found, 0
        self._tokens = self._scan()
        self._kind, self._value = next(self._tokens)
        self._subgraphs: dict[str, _Nodes] = {}

    def graph(self) -> None:
        self._skip("strict")
        self._found.undirected = DECLARED * (self._kind == "graph")
        self._take(self._kind)
        self._skip(_NAME)
        self._block(1)
        if self._kind != _END:
            self._found.remarks.append("Only the file's first graph was read.")

    def _block(self, depth: int) -> _Nodes:
        check_depth(depth)
        self._take("{")
        mentioned: _Nodes = {}
        while not self._skip("}"):
            if self._skip("graph") or self._skip("node") or self._skip("edge"):
                self._attributes()
            elif not self._skip(";"):
                self._statement(depth, mentioned)
        return mentioned

    def _statement(self, depth: int, mentioned: _Nodes) -> None:
        found, is_subgraph = self._found, self._kind != _NAME
        tails = self._operand(depth, mentioned)
        is_link, first = self._kind in ("--", "->"), found.links
        while self._kind in ("--", "->"):
            found.direction |= self._take(self._kind) == "->"
            heads = self._operand(depth, mentioned)
            check_links(found.links + len(tails) * len(heads))
            for tail in tails if heads else ():
                for head in heads:
                    found.link(tail, head)
            tails = heads
        attributes = self._attributes()
        if is_link:
            found.weights |= number(attributes.get("weight")) not in (None, 1)
            for row in range(first, found.links) if attributes else ():
                found.link_columns.add(row, attributes, _DRAWING)
        elif attributes and not is_subgraph:
            label = attributes.get("label", "").replace("\\n", " ")
            x, _, y = attributes.get("pos", "").rstrip("!").partition(",")
            for node in tails:
                found.node(node, {"label": label.replace("\\N", node), "x": x, "y": y})
                found.describe_node(node, {k: v for k, v in attributes.items() if k != "pos"})

    def _operand(self, depth: int, mentioned: _Nodes) -> _Nodes:
        """The nodes on one side of a link. A graph's `key = value` has none."""
        if self._kind in ("subgraph", "{"):
            title = self._name() if self._skip("subgraph") and self._kind == _NAME else None
            inner = self._block(depth + 1) if self._kind == "{" else {}
            mentioned |= inner
            if title is not None:  # A subgraph can be reopened.
                self._subgraphs.setdefault(title, {}).update(inner)
            return inner if title is None else self._subgraphs[title]
        nodes: _Nodes = {}
        while not nodes or self._skip(","):
            name = self._name()
            if self._skip("="):
                self._name()
                return {}
            while self._skip(":"):  # A port.
                self._name()
            self._found.node(name := cleaned(name))
            nodes[name] = mentioned[name] = None
        return nodes

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._skip("["):
            while not self._skip("]"):
                key = self._name()
                attributes[key] = self._name() if self._skip("=") else ""
                _ = self._skip(",") or self._skip(";")
        return attributes

    def _name(self) -> str:
        parts = [self._take(_NAME)]
        while self._skip("+"):
            parts.append(self._take(_NAME))
        return "".join(parts)

    def _skip(self, kind: str) -> bool:
        if is_next := self._kind == kind:
            self._kind, self._value = next(self._tokens, (_END, ""))
        return is_next

    def _take(self, kind: str) -> str:
        value = self._value
        if self._skip(kind):
            return value
        if self._kind == _END:
            raise InputError("The DOT file is cut short: a bracket is never closed.")
        raise damaged("DOT", "something out of place", self._text, self._position)

    def _scan(self) -> Iterator[tuple[str, str]]:
        """Each token's kind, which for a keyword or a mark is itself, and its text."""
        while (match := _TOKEN.match(self._text, self._position)) and match.lastindex:
            (string, mark, word, stray), self._position = match.groups(), match.end()
            if string:
                yield _NAME, string[1:-1].replace("\\\n", "").replace('\\"', '"')
            elif word:
                yield (word.lower() if word.lower() in _KEYWORDS else _NAME), word
            elif mark == "<":
                yield _NAME, self._markup()
            else:
                yield mark or "stray", mark or stray

    def _markup(self) -> str:
        """The text of a name in angle brackets, without its tags."""
        start, depth = self._position, 1
        for bracket in re.compile("[<>]").finditer(self._text, start):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                self._position = bracket.end()
                return re.sub("<[^<>]*>", "", self._text[start : bracket.start()])
        raise damaged("DOT", "an unclosed <", self._text, start)
