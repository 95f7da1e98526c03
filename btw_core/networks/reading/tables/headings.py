"""Which two headings name the ends of a link."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from ...places import AXES

_PAIRS = {
    "source": ("target", "destination", "dest", "sink"),
    "from": ("to",),
    "src": ("dst", "dest", "tgt", "trg"),
    "origin": ("destination", "dest"),
    "orig": ("dest",),
    "start": ("end",),
    "head": ("tail",),
    "parent": ("child",),
    "sender": ("receiver", "recipient"),
    "subject": ("object",),
    "predator": ("prey",),
    "consumer": ("resource",),
    "con": ("res",),
    "von": ("nach", "zu"),
    "quelle": ("ziel",),
    "origen": ("destino",),
    "0": ("1",),
    "1": ("2",),
    "a": ("b",),
    "u": ("v",),
    "i": ("j",),
    "f": ("t",),
}
# What may stand beside those words, best first: `source` beats `source_id` beats `source_name`.
_NOUNS = r"(node|bus|vertex|v|n|x|station|substation|airport|city|site|end|endpoint|point|user)"
_RESTS = [
    re.compile(f"{_NOUNS}?{tail}")
    for tail in ("", "(id|index|idx|no|number|code)", "(name|label|taxonomy)")
]
_ENDS = re.compile(
    rf"{_NOUNS}?(source|target|from|to|src|dst|origin|destination){_NOUNS}?(id|name)?|bus[01]"
)
_MEASURES = re.compile(
    r"|(edge|link|line)?(weights?|w|value|count|length|distance|capacity|cost|time|timestamp|date"
    r"|type|label|id|index|name|notes?|comments?|remarks?|sign)"
)
_WEIGHTS = re.compile(r"(edge|link)?(weights?|w|values?|counts?|strength|gewicht)")
_KEYS = re.compile(rf"{_NOUNS}?(id|index|i|no|number|code|name|label)?|species|gene")
_PLACES = re.compile(r"lat(itude)?|lo?ng?|longitude|group|class|category|colou?r|size|description")
_KINDS = (
    ("user|customer", "item|movie|product|book|song"),
    ("plant|flower", "pollinator|animal|insect|visitor|bee"),
    ("host", "parasite|virus"),
    ("actor|author|person|member", "movie|film|paper|event|group|board|club"),
)


def squashed(heading: str) -> str:
    """A heading without case, spacing, punctuation or a unit in brackets."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", unicodedata.normalize("NFKC", heading[:80]))
    return re.sub(r"[\W_]", "", text.casefold())


def endpoint_pairs(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The best-named pairs of columns. More than one means that the names do not decide."""
    columns = defaultdict(list)
    for index, heading in enumerate(headings):
        columns[squashed(heading)].append(index)
    ranked: dict[tuple[bool, int], set[tuple[int, int]]] = defaultdict(set)
    for name in columns:
        for first, seconds in _PAIRS.items():
            for found in re.finditer(first, name):
                before, after = name[: found.start()], name[found.end() :]
                rank = next(
                    (i for i, rest in enumerate(_RESTS) if rest.fullmatch(before + after)), None
                )
                # A lone digit is a value, and `f` and `t` mean something only before a noun.
                if rank is None or (first in "01f" and not before + after):
                    continue
                for second in seconds:
                    others = columns.get(before + second + after, [])
                    ranked[len(first) == 1, rank] |= {
                        (a, b) for a in columns[name][:2] for b in others[:2]
                    }
    return sorted(next((ranked[rank] for rank in sorted(ranked) if ranked[rank]), ()))


def is_end(heading: str) -> bool:
    """Whether a column is plainly headed as one end of a link."""
    return bool(_ENDS.fullmatch(squashed(heading)))


def are_coordinates(headings: Sequence[str]) -> bool:
    """Whether two of the columns give a place."""
    names = set(map(squashed, headings))
    return any(names.issuperset(axes) for axes in AXES)


def share_a_word(first: str, second: str) -> bool:
    """Whether two headings name the same kind of thing, as `home team` and `away team` do."""
    words = (set(re.findall(r"[^\W\d_]{3,}", own.casefold())) for own in (first, second))
    return bool(set.intersection(*words))


def is_measure(heading: str) -> bool:
    """Whether a column plainly describes a link instead of naming an end."""
    return bool(_MEASURES.fullmatch(squashed(heading)))


def is_attribute(heading: str) -> bool:
    """Whether a column plainly describes a node or a link."""
    return bool(heading) and (is_measure(heading) or bool(_PLACES.fullmatch(squashed(heading))))


def is_key(heading: str) -> bool:
    """Whether a column is headed as the first in a table of nodes would be."""
    return bool(squashed(heading) and _KEYS.fullmatch(squashed(heading)))


def are_serial(first: str, second: str) -> bool:
    """Whether two headings differ only in their last character, as V1 and V2, or A and B, do."""
    return bool(first) and len(first) == len(second) and first[:-1] == second[:-1]


def are_two_kinds(first: str, second: str) -> bool:
    """Whether two headings name the sides of a well-known kind of two-sided network."""
    return any(
        re.match(left, squashed(one)) and re.match(right, squashed(other))
        for left, right in _KINDS
        for one, other in ((first, second), (second, first))
    )


def is_total(cell: str) -> bool:
    """Whether a cell marks a spreadsheet's row of sums."""
    return squashed(cell) in ("total", "totals", "sum", "grandtotal", "summe", "gesamt")


def is_weight(heading: str) -> bool:
    """Whether a column holds weights."""
    return bool(_WEIGHTS.fullmatch(squashed(heading)))
