"""GraphML and GEXF, of any version and namespace, streamed through expat."""

import re
from xml.parsers import expat

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import OTHER_NETWORKS, Collector, cleaned
from ..limits import check_depth
from ..lines import start_of
from ..options import Options
from .xml_columns import XmlColumns

_FORMATS = {"graphml": "GraphML", "gexf": "GEXF"}
_SIGNATURE = re.compile(
    r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf|html|svg)\b|[\w:]+\s+xmlns)", re.IGNORECASE
)


def recognises(text: str) -> bool:
    """Any XML, so that other kinds can be refused by name."""
    return bool(_SIGNATURE.match(start_of(text)))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the file's nodes and links. Entities are refused, so nothing outside it is ever read."""
    parser = expat.ParserCreate()
    handler = _Handler(found, parser)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = handler.text, _refuse_entity
    parser.AttlistDeclHandler = _refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"The XML is damaged or cut short: {error}.") from error
    found.count(OTHER_NETWORKS, max(0, handler.graphs - 1))
    found.check_listed()


def _refuse_entity(*_: object) -> None:
    raise InputError("The file declares XML entities or defaults, which are never read.")


class _Handler:
    def __init__(self, found: Collector, parser: expat.XMLParserType) -> None:
        self._found, self._parser = found, parser
        self.graphs = self._depth = 0
        # By "node" or "edge", and id: GEXF numbers the attributes of each from 0.
        self._key_names: dict[tuple[str, str], str] = {}
        self._owners = ["node", "edge"]  # Whose attributes are being declared.
        self._open_nodes: list[tuple[str, dict[str, str]]] = []  # Nodes can hold whole graphs.
        self._reading: str | None = None  # The attribute whose text is being read.
        self._in_edge = False
        self._columns = XmlColumns(found)

    def start(self, tag: str, given: dict[str, str]) -> None:
        name, found = tag.rpartition(":")[2].lower(), self._found
        self._depth += 1
        check_depth(self._depth)
        self.graphs += name == "graph" and self._depth == 2
        if self.graphs > 1:
            return
        if self._depth == 1:
            if name not in _FORMATS:
                raise InputError(
                    f"This is XML of the kind {quoted(name)}, not GraphML or GEXF; export it as "
                    "one of those, or its links as CSV."
                )
            found.source = _FORMATS[name]
        elif name == "edge":
            self._in_edge = True
            found.link(self._required(given, "source"), self._required(given, "target"))
            found.weights |= "weight" in given
            found.direction |= given.get("directed") == "true" or given.get("type") == "directed"
        elif name == "node":
            self._open_nodes.append(
                (self._required(given, "id"), {"label": given.get("label", "")})
            )
        elif name == "graph":
            found.direction |= "directed" in (
                given.get("edgedefault"),
                given.get("defaultedgetype"),
            )
            self._declare_links(given.get("parse.edges", ""))
        elif name == "edges":
            self._declare_links(given.get("count", ""))
        elif name == "attributes":
            self._owners = [given.get("class", "node")]
        elif name in ("key", "attribute"):
            title = given.get("attr.name") or given.get("title") or ""
            for owner in self._owners:
                self._key_names.setdefault((owner, given.get("id", "")), title.lower())
        elif name == "hyperedge":
            raise InputError("The file has hyperedges, and a link here joins just two nodes.")
        else:
            self._detail(name, given)
        self._columns.start(name, given)

    def _declare_links(self, count: str) -> None:
        if count.isdecimal() and not self._open_nodes:
            self._found.declared_links = int(count[:30])

    def _detail(self, name: str, given: dict[str, str]) -> None:
        key = given.get("key") or given.get("for") or ""
        key = self._key_names.get(("edge" if self._in_edge else "node", key)) or key.lower()
        if self._in_edge:
            self._found.weights |= key == "weight"
        elif self._open_nodes:
            attributes = self._open_nodes[-1][1]
            if name in ("position", "geometry"):
                attributes |= {axis: given.get(axis, "") for axis in "xy"}
            elif name == "attvalue":
                attributes.setdefault(key, given.get("value", ""))
            elif name in ("data", "nodelabel"):
                self._reading = key if name == "data" else "label"
                attributes[self._reading] = ""

    def text(self, content: str) -> None:
        self._columns.text(content)
        if self._reading is not None and self._open_nodes:
            attributes = self._open_nodes[-1][1]
            attributes[self._reading] = (attributes.get(self._reading, "") + content)[:1000]

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2].lower()
        self._depth, self._reading = self._depth - 1, None
        if name == "edge":
            self._in_edge = False
        elif name == "node" and self.graphs < 2:
            self._found.node(*self._open_nodes.pop())
        if self.graphs < 2:
            self._columns.end(name)

    def _required(self, given: dict[str, str], attribute: str) -> str:
        if not (value := cleaned(given.get(attribute, ""))):
            line = self._parser.CurrentLineNumber
            raise InputError(f"A node or link on line {line:,} has no {attribute}.")
        return value
