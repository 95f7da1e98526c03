"""Pajek's .net format."""

from btw_core.errors import InputError
from btw_core.parameters import quoted

from . import adjacency
from .collector import Collector, number
from .delimited import lines_of, words_of
from .limits import WIDEST, check_nodes

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read(text: str, found: Collector) -> None:
    """Add the nodes and links of the first network; partitions and vectors are skipped."""
    found.source, section, matrix_row = "Pajek", "", 0
    for line, content in enumerate(lines_of(text), 1):
        words = words_of(content)
        if not words or words[0].startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            previous, section, matrix_row = section, words[0].lower(), 0
            if section == "*vertices" and previous in ("", "*network") and not found.declared:
                found.declared = counted(words[1] if len(words) > 1 else "", line)
                check_nodes(found.declared, "declares")
            elif section not in _LINKS and found.declared:
                found.remarks.append(f"Everything from line {line:,} on is not the first network.")
                return
            found.direction |= section.startswith("*arcs")
        elif section == "*vertices":
            found.node(
                numbered(words[0], line, found),
                dict(zip(("label", "x", "y"), words[1:], strict=False)),
            )
        elif section == "*matrix":
            matrix_row += 1
            for column, cell in enumerate(words, 1):
                if adjacency.entry(cell, line):
                    found.link(
                        numbered(str(matrix_row), line, found), numbered(str(column), line, found)
                    )
        elif section.endswith("list"):
            source = numbered(words[0], line, found)
            for word in content.split()[1:] if len(words) > WIDEST else words[1:]:
                found.link(source, numbered(word, line, found))
        elif section in _LINKS:
            if len(words) < 2:
                raise InputError(f"Line {line:,} names only one end of a link.")
            found.link(numbered(words[0], line, found), numbered(words[1], line, found))
            found.weights |= len(words) > 2 and number(words[2]) not in (None, 1)


def counted(word: str, line: int) -> int:
    """A count or a node's number."""
    if not (word.isascii() and word.isdigit()):
        raise InputError(f"Line {line:,} has {quoted(word)} where a whole number belongs.")
    return int(word.lstrip("0")[:30] or 0)


def numbered(word: str, line: int, found: Collector) -> str:
    """The id of a node in a format that numbers them from 1 to a declared count."""
    if word in found.ids:
        return word
    if not 1 <= (node := counted(word, line)) <= found.declared:
        raise InputError(f"Line {line:,} names node {node:,}, outside 1 to {found.declared:,}.")
    return str(node)
