"""Edge lists and CSV: text split into rows, whatever its separator, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import islice

from btw_core.errors import InputError

from ...gathering import DECLARED
from ..collector import Collector
from ..foreign import DIMACS_PROBLEM
from ..limits import MOST_BYTES, MOST_LINKS, WIDEST, check_links
from ..lines import TUPLE, lines_of, start_of, words_of
from ..options import Layout, Options
from ..tables import table
from ..tables.cells import EXCEL_ESCAPE, SKIPPED_ERRORS, SPREADSHEET_ERRORS, NumberedRows
from .comments import Comments

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", "#": "#", " ": "spaces"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_KONECT = re.compile(r"\s*% ?(bip|sym|asym)\b(?!,)")
# The count of links in the comments of SNAP and of KONECT.
_DECLARED_LINKS = re.compile(
    r"(?:^#[ \t]*+nodes: *+\d++,?[ \t]++edges: *+|\A% ?(?:bip|a?sym) .*+\n% ?(?=\d+ \d+ \d+ *$))"
    r"(?P<links>\d{1,12})\b(?![,.]\d)",
    re.IGNORECASE | re.MULTILINE,
)
_ATTRIBUTES = re.compile(r"\s(\{(?:\}|['\"]|\w+:).*|#\s.*)$")
_ARROW = re.compile(r"(?<![ \t])[ \t]++(?:->|--|<->|→)[ \t]+")
_ERROR = "|".join(map(re.escape, sorted(SPREADSHEET_ERRORS)))
_SLACK = 1000  # Rows of titles and headings, which do not count against the limit of links.

csv.field_size_limit(MOST_BYTES)


def read(text: str, options: Options, found: Collector) -> None:
    """Add the links of a table held as text."""
    text, separator, sample, comments = _prepared(text, found)
    height = _height(text, comments, separator)
    konect = _KONECT.match(text)
    dialect = table.Dialect(
        spaced=separator == " ",
        like_prose=separator == " " or (separator == "," and all(", " in line for line in sample)),
        has_row_names=all(re.match(r'"\d+"', line) for line in sample[1:]) and sample[0][:1] == '"',
        declared=konect and (Layout.TWO_SIDED_LINKS if konect[1] == "bip" else Layout.LINKS),
    )
    found.source = "KONECT's list" if konect else f"A table separated by {_SEPARATORS[separator]}"
    found.direction = bool(konect and konect[1] == "asym")
    found.undirected = DECLARED * bool(konect and konect[1] == "sym")
    rows = _rows(comments.removed_from(lines_of(text)), separator, _quote(sample, separator))
    if columns := table.read(rows, height, options, found, dialect):
        split = partial(_cells, separator=separator)
        comments.recover_links(split, columns.ends, len(split(sample[-1])), found)
    found.count("Comment lines skipped", comments.count)


def plain_rows(text: str, found: Collector) -> NumberedRows:
    """The rows of a table that holds no links. A line as wide as the others is no comment."""
    text, separator, sample, comments = _prepared(text, found)
    _height(text, comments, separator)
    cuts = len(_cells(sample[-1], separator))

    def is_comment(line: str) -> bool:
        if not comments.starts(line):
            return False
        return line.lstrip()[1:2] in " #%/" or len(_cells(line, separator)) != cuts

    lines = ("" if is_comment(line) else line for line in lines_of(text))
    return _rows(lines, separator, _quote(sample, separator))


def _prepared(text: str, found: Collector) -> tuple[str, str, list[str], Comments]:
    """The text made ready to split, its separator, its first lines of data, and its comments."""
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() - 1 :]
    text, start = EXCEL_ESCAPE.sub("", text), start_of(text)
    dimacs = re.match(DIMACS_PROBLEM, start, re.MULTILINE)
    if declared := dimacs or _DECLARED_LINKS.search(start):
        found.declared_links = int(declared["links"])
    if "#" in text:
        text, errors = re.subn(rf'(?<![^\s,;|])("?)(?:{_ERROR})\1(?![^\s,;|])', '""', text)
        found.count(SKIPPED_ERRORS, errors)
    sample = [line[:200_000] for line in islice(filter(_holds_data, lines_of(text)), 200)]
    comments = Comments(sample, is_dimacs=bool(dimacs))
    sample = [line for line in sample if not comments.starts(line)] or [""]
    if sum(bool(_ARROW.search(line)) for line in sample) > len(sample) / 2:
        text, sample = _ARROW.sub("\t", text), [_ARROW.sub("\t", line) for line in sample]
    separator = hint[1] if hint and hint[1] in _SEPARATORS else _separator(sample)
    if separator in " ," and any('"' not in line and re.search(TUPLE, line) for line in sample):
        text = re.sub(rf"(?<![^\n{separator}]){TUPLE}(?![^\n{separator}])", r'"\g<0>"', text)
    comments.spare_rows(sample, separator)
    found.link_columns.may_have_decimal_commas = separator == ";"
    return text, separator, sample, comments


def _cells(line: str, separator: str) -> list[str]:
    return next((row for _, row in _rows([line], separator)), [])


def _holds_data(line: str) -> bool:
    return bool(line.strip(' \t,;|"')) and not (line.startswith(("# ", "% ", "%%", "##")))


def _separator(sample: list[str]) -> str:
    """The separator that gives most lines the same number of cells; on a tie, the most cells."""
    plain = [re.sub(rf'"[^"]*"|{TUPLE}', "q", _ATTRIBUTES.sub("", line)) for line in sample]
    if _is_split_by_hashes(plain):
        return "#"
    if sum(line.strip().count("\t") > 1 for line in plain) > 1 and all(
        "\t" in line or not re.search(r"[;,|]|\d +\d", line) for line in plain
    ):  # As in SIF, where a node without links has a line to itself.
        plain = [line for line in plain if "\t" in line]
    words = {len(line.split()) for line in plain}
    scores, is_spaced = {}, len(words) == 1 and min(words) > 1
    for separator in "\t;,|":
        counts = Counter(line.count(separator) for line in plain)
        lines, cuts = max(((lines, cuts) for cuts, lines in counts.items() if cuts), default=(0, 0))
        if 2 * counts[0] < len(plain) or (2 * counts[0] == len(plain) and not is_spaced):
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


def _is_split_by_hashes(lines: list[str]) -> bool:
    """Names may hold a #, so it separates only if it alone cuts every line into as many cells."""
    counts = {own: {line.strip().count(own) for line in lines} for own in _SEPARATORS}
    even = [own for own, cuts in counts.items() if len(cuts) == 1 and 0 not in cuts]
    return len(lines) > 2 and even == ["#"]


def _quote(sample: list[str], separator: str) -> str:
    edge = re.escape(separator)
    wrapped = sum(bool(re.search(rf"(^|{edge}) ?'[^']*'({edge}|$)", line)) for line in sample)
    return "'" if wrapped > len(sample) / 2 else '"'


def _height(text: str, comments: Comments, separator: str) -> int:
    """Count the rows of data, so that a file with too many is refused before it is parsed."""
    height, nothing = 0, f' \t"{separator}'
    most_cuts = WIDEST * (10 if separator == " " else 1)  # Spaces also pad columns.
    for line in lines_of(text):
        if (content := line.strip(nothing)) and not comments.starts(content):
            height += 1
            if height > MOST_LINKS + _SLACK:
                check_links(height)
            if len(line) > WIDEST and line.count(separator) > most_cuts:
                raise InputError(f"A line has more than the limit of {WIDEST:,} columns.")
    return height


def _rows(lines: Iterable[str], separator: str, quote: str = '"') -> NumberedRows:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            if line:
                bare = _ATTRIBUTES.sub("", line) if "{" in line or "#" in line else line
                yield number, words_of(bare)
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
