"""Text as lines and words, and the errors for a file that is damaged."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .limits import WIDEST

_WORD = re.compile(r'"(.{0,1000}?)"(?=\s|$)|"([^"]*)"|\'([^\']*)\'(?=\s|$)|(\S+)')
_ITEM = r"(?:-?[\d.]++|'[^'\n]*+'|np\.\w++\([^()\n]*+\)|\([^()\n]*+\))"
# A node's name as Python prints a tuple, such as a lattice's (0, 1).
TUPLE = rf"\((?:{_ITEM}, ?)++{_ITEM}?\)"


def start_of(text: str) -> str:
    """As much of a file as its signature needs."""
    return text[:20_000].lstrip()


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text, never all in memory at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000) + 1 or len(text)
        yield from text[start:end].removesuffix("\n").split("\n")
        start = end


def words_of(line: str) -> list[str]:
    """A line split at spaces, where quotes keep a name together."""
    if '"' not in line and "'" not in line:
        return line.split(None, WIDEST)
    return [
        next(filter(None, word.groups()), "").replace('""', '"')
        for word in islice(_WORD.finditer(line), WIDEST + 1)
    ]


def counted(word: str, line: int) -> int:
    """A count or a node's number."""
    if not (word.isascii() and word.isdigit()):
        raise InputError(f"Line {line:,} has {quoted(word)} where a whole number belongs.")
    return int(word.lstrip("0")[:30] or 0)


def damaged(kind: str, fault: str, text: str, position: int) -> InputError:
    """The error for a fault at that character of a file."""
    line = text.count("\n", 0, position) + 1
    return InputError(f"The {kind} file has {fault} at line {line:,}.")


@contextmanager
def faults_as(message: str, *kinds: type[Exception]) -> Iterator[None]:
    """Turn errors of those kinds into an `InputError`. One that already is keeps its words."""
    try:
        yield
    except InputError:
        raise
    except kinds as error:
        raise InputError(message) from error
