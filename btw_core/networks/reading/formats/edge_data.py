"""NetworkX's edge lists, in which each line has two names and then a dict of attributes."""

import re
from itertools import islice

from btw_core.errors import InputError

from ..collector import Collector, cleaned
from ..lines import TUPLE, lines_of, start_of, words_of
from ..options import Options

_DICT = re.compile(r"([ \t,;|])\{(?:\}\s*+$|'[^'\n]*+': )")
_WEIGHT = re.compile(r"'weight': (?!1(?:\.0)?[,}])")


def recognises(text: str) -> bool:
    """Whether the first lines all end in a dict."""
    lines = (line for line in lines_of(start_of(text)) if line.strip() and line[:2] != "# ")
    first = list(islice(lines, 20))
    return bool(first) and all(map(_DICT.search, first[:-1] or first))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add each line's link. A name may start with #, as the dict shows that it is no comment."""
    found.source, marked = "A NetworkX edge list", []
    for line, content in enumerate(lines_of(text), 1):
        attributes = _DICT.search(content)
        ends = _ends(content[: attributes.start()], attributes[1]) if attributes else []
        is_marked = content.startswith("#")
        if attributes and len(ends) == 2 and all(ends) and ends[0] != "#":
            marked.append(ends) if is_marked else found.link(*ends)
            found.weights |= bool(_WEIGHT.search(content))
        elif content.strip() and not (content.startswith("# ") or (is_marked and not attributes)):
            raise InputError(
                f"Line {line:,} of the NetworkX edge list does not hold just two names; if names "
                "contain the separator, write it with another delimiter, or as GraphML."
            )
    # If the rest of the name is a node, the link was commented out.
    links = [ends for ends in marked if ends[0] in found.ids or ends[0][1:] not in found.ids]
    for ends in links:
        found.link(*ends)
    found.count("Comment lines skipped", len(marked) - len(links))


def _ends(names: str, separator: str) -> list[str]:
    if "(" in names:
        cell = rf"(?:{TUPLE}|[^{separator}]++)"
        if pair := re.fullmatch(rf"((?>{cell}))[{separator}]((?>{cell}))", names):
            return [cleaned(name) for name in pair.groups()]
    ends = names.split(separator, 2)
    return [
        cleaned(end) for end in (words_of(names) if len(ends) > 2 and separator == " " else ends)
    ]
