"""Edge lists and CSV: text split into rows, whatever its separator, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from btw_core.errors import InputError

from . import table
from .collector import Collector, cleaned
from .limits import MOST_BYTES, MOST_LINKS, WIDEST, check_links
from .options import Options
from .table import NumberedRows

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MARKERS = ("#", "%", "//", "; ", "c ", "!")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|\'([^\']*)\'(?=\s|$)|(\S+)')
_ATTRIBUTES = re.compile(r"\s(\{.*|#\s.*)$")
_ARROW = re.compile(r"(?<![ \t])[ \t]++(?:->|--|<->|→)[ \t]+")
_SLACK = 1000

csv.field_size_limit(MOST_BYTES)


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
        next(filter(None, word.groups()), "") for word in islice(_WORD.finditer(line), WIDEST + 1)
    ]


def read(text: str, options: Options, found: Collector) -> None:
    """Add the links of a table held as text."""
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() - 1 :]
    sample = [line[:200_000] for line in islice(filter(_holds_data, lines_of(text)), 200)]
    markers = _comment_markers(sample)
    sample = [line for line in sample if not line.lstrip().startswith(markers)] or [""]
    if sum(bool(_ARROW.search(line)) for line in sample) > len(sample) / 2:
        text, sample = _ARROW.sub("\t", text), [_ARROW.sub("\t", line) for line in sample]
    separator = hint[1] if hint and hint[1] in _SEPARATORS else _separator(sample)
    height = _height(text, markers, separator)

    comments: list[str] = []
    lines = _without_comments(lines_of(text), markers, comments)
    found.source = f"A table separated by {_SEPARATORS[separator]}"
    rows = _rows(lines, separator, _quote(sample, separator))
    layout = table.read(rows, height, options, found, spaced=separator == " ")
    skipped = len(comments)
    if layout:
        skipped -= _recover_links(comments, separator, layout.columns, found)
    if skipped:
        found.remarks.append(f"Comment lines skipped: {skipped:,}.")


def _holds_data(line: str) -> bool:
    return bool(line.strip(' \t,;|"')) and not (line.startswith(("# ", "% ", "%%", "##")))


def _comment_markers(sample: list[str]) -> tuple[str, ...]:
    """The marks that start a comment in this file.

    A mark that begins most lines is taken as part of the names, unless a space follows it.
    """
    markers = []
    for marker in _MARKERS:
        glued = sum(line.lstrip().startswith(marker) for line in sample)
        if marker == "c ":  # DIMACS, unless c is a node.
            markers += (
                [marker]
                if any(line.startswith("p ") and len(line.split()) == 4 for line in sample)
                else []
            )
        elif glued <= len(sample) / 2 or not _mostly_glued(sample, marker):
            markers.append(marker)
        else:
            markers.append(f"{marker} ")
    return tuple(markers)


def _mostly_glued(sample: list[str], marker: str) -> bool:
    return sample[-1].lstrip().startswith(marker) and not sample[-1].lstrip().startswith(
        f"{marker} "
    )


def _separator(sample: list[str]) -> str:
    """The separator that gives most lines the same number of cells; on a tie, the most cells."""
    plain = [re.sub(r'"[^"]*"', "q", _ATTRIBUTES.sub("", line)) for line in sample]
    scores = {}
    for separator in "\t;,|":
        counts = Counter(line.count(separator) for line in plain)
        lines, cuts = max(((lines, cuts) for cuts, lines in counts.items() if cuts), default=(0, 0))
        if len(plain) - counts[0] >= len(plain) / 2:
            scores[separator] = (lines + (separator == "\t"), cuts)
    if not scores:
        return " "
    best = max(scores, key=scores.__getitem__)
    # In `1 2 0,5` the comma is a decimal one.
    if best == "," and all(
        re.fullmatch(r"\s*[^\s,]+\s+[^\s,]+(\s+-?\d+(,\d+)?)*\s*", x) for x in plain[1:] or plain
    ):
        return " "
    # In `1 2<tab>5` tabs and spaces mean the same.
    if best == "\t" and all(re.fullmatch(r"[\d\s.eE+-]+", line) for line in plain):
        return " " if any(re.search(r"\d +\d", line) for line in plain) else "\t"
    return best


def _quote(sample: list[str], separator: str) -> str:
    edge = re.escape(separator)
    wrapped = sum(bool(re.search(rf"(^|{edge}) ?'[^']*'({edge}|$)", line)) for line in sample)
    return "'" if wrapped > len(sample) / 2 else '"'


def _height(text: str, markers: tuple[str, ...], separator: str) -> int:
    """Count the rows of data, so that a file with too many is refused before it is parsed."""
    height, nothing = 0, f' \t"{separator}'
    for line in lines_of(text):
        if (content := line.strip(nothing)) and not content.startswith(markers):
            height += 1
            if height > MOST_LINKS + _SLACK:
                check_links(height)
            if len(line) > WIDEST and line.count(separator) > WIDEST * (
                10 if separator == " " else 1
            ):
                raise InputError(f"A line has more than the limit of {WIDEST:,} columns.")
    return height


def _without_comments(
    lines: Iterable[str], markers: tuple[str, ...], comments: list[str]
) -> Iterator[str]:
    """Comments become empty lines, so that the others keep their numbers."""
    for line in lines:
        if line.lstrip().startswith(markers):
            comments.append("" if line[1:2] in " #%" or len(comments) > MOST_LINKS / 10 else line)
            line = ""
        yield line


def _rows(lines: Iterable[str], separator: str, quote: str = '"') -> NumberedRows:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            if line:
                yield (
                    number,
                    words_of(_ATTRIBUTES.sub("", line) if "{" in line or "#" in line else line),
                )
        return
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, quotechar=quote, skipinitialspace=True)
    last = 0
    for row in reader:
        # A quote left open swallows the lines after it, separators and all.
        if reader.line_num > last + 1 and any(
            c.count("\n") > 20 or re.search(rf"\n[^\n{separator}]*+[{separator}].*+\n", c)
            for c in row
        ):
            raise InputError(f"A quotation mark on line {last + 1:,} is never closed.")
        yield last + 1, row
        last = reader.line_num


def _recover_links(
    comments: list[str], separator: str, columns: tuple[int, int], found: Collector
) -> int:
    """Add the links that were mistaken for comments because a name starts with a comment mark.

    `#python,java` is a link if it touches the network. But if `python` is a node, it is a link that
    was commented out.
    """
    recovered, tagged = 0, any(name[0] in "#%" for name in islice(found.ids, 10_000))
    for _, row in (row for line in comments if line for row in _rows([line], separator)):
        ends = [cleaned(row[column]) for column in columns if column < len(row)]
        if len(ends) < 2 or not all(ends) or 0 not in columns or row[0].lstrip("#%/!") in found.ids:
            continue
        if any(end in found.ids for end in ends) or (
            tagged and all(end[0] in "#%" for end in ends)
        ):
            found.link(*ends)
            recovered += 1
    return recovered
