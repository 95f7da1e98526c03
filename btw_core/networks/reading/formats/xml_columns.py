"""The attributes of nodes and links in GraphML and GEXF, with their defaults, and direction."""

from ...offered import MOST_COLUMNS
from ..collector import Collector, cleaned, number

_Record = dict[str, str]
_LONGEST = 200


class XmlColumns:
    """Told of each element after the reader has added its node or link."""

    def __init__(self, found: Collector) -> None:
        self._found = found
        # Both by "node" or "edge". Titles are by id, and defaults by title.
        self._titles: dict[str, _Record] = {"node": {}, "edge": {}}
        self._defaults: dict[str, _Record] = {"node": {}, "edge": {}}
        self._class, self._declared = "node", ("", "")  # The latest attribute's owner and title.
        self._open: list[tuple[str, str, _Record]] = []  # Each element's kind, id and attributes.
        self._text: tuple[list[_Record], str] | None = None  # Where text goes, and its title.
        self._are_two_way: list[bool] = []  # For each open graph.
        self._described = 0

    def start(self, name: str, given: _Record) -> None:
        """An element opens."""
        self._text = None
        if name in ("node", "edge"):
            record = dict(self._defaults[name])
            self._open.append((name, given.get("id", ""), record))
            if name == "edge":
                self._start_link(given, record)
        elif name in ("data", "attvalue") and self._open:
            kind, _, record = self._open[-1]
            key = given.get("key") or given.get("for") or given.get("id", "")
            title = self._titles[kind].get(key, key)
            record[title] = given.get("value", "")
            self._text = [record], title
        elif name == "graph":
            is_gexf = self._found.source == "GEXF"  # Its default is undirected; GraphML has none.
            kind = given.get("edgedefault") or given.get("defaultedgetype") or ""
            self._are_two_way.append(kind in ("undirected", "mutual") or (is_gexf and not kind))
        elif name == "attributes":
            self._class = given.get("class", "node")
        elif name in ("key", "attribute"):
            owner = given.get("for", "all") if name == "key" else self._class
            self._declared = owner, given.get("attr.name") or given.get("title") or ""
            for kind, titles in self._titles.items():
                if owner in (kind, "all"):
                    titles[given.get("id", "")] = self._declared[1] or given.get("id", "")
        elif name == "default":
            owner, title = self._declared
            records = [own for kind, own in self._defaults.items() if owner in (kind, "all")]
            self._text = [own for own in records if len(own) < MOST_COLUMNS], title

    def text(self, content: str) -> None:
        """Text inside the latest element."""
        if self._text:
            records, title = self._text
            for record in records:
                record[title] = (record.get(title, "") + content).lstrip()[:_LONGEST]

    def end(self, name: str) -> None:
        """An element closes."""
        self._text = None
        if name in ("node", "edge"):
            _, id_, record = self._open.pop()
            if record and name == "node":
                self._found.describe_node(cleaned(id_), record)
            elif record and self._described < self._found.links:  # Links can hold graphs too.
                self._described = self._found.links
                self._found.describe_link(record)
        elif name == "graph":
            self._are_two_way.pop()

    def _start_link(self, given: _Record, record: _Record) -> None:
        if self._found.source == "GEXF" and "weight" not in self._titles["edge"].values():
            self._found.weigh(number(given.get("weight", 1)) or 0)  # Gephi leaves out a 1.
        elif "weight" in given:
            record["weight"] = given["weight"]
        own = given.get("directed") or given.get("type")
        if own in ("false", "undirected", "mutual") or (
            own not in ("true", "directed") and self._are_two_way[-1:] == [True]
        ):
            self._found.mark_two_way()
