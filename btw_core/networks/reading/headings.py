"""Which two headings name the ends of a link."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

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
_NOUNS = r"(node|bus|vertex|v|n|station|substation|airport|city|site|end|endpoint|point|user)"
_RESTS = [
    re.compile(f"{_NOUNS}?{tail}") for tail in ("", "(id|index|idx|no|number|code)", "(name|label)")
]
_MEASURES = re.compile(
    r"|(edge|link|line)?(weight|w|value|count|length|distance|capacity|cost|time|timestamp|date"
    r"|type|label|id|index|name|notes?|comments?|remarks?|sign)"
)
_WEIGHTS = re.compile(r"(edge|link)?(weight|w|value|count)")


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


def is_measure(heading: str) -> bool:
    """Whether a column plainly describes a link instead of naming an end."""
    return bool(_MEASURES.fullmatch(squashed(heading)))


def is_total(cell: str) -> bool:
    """Whether a cell marks a spreadsheet's row of sums."""
    return squashed(cell) in ("total", "totals", "sum", "grandtotal", "summe", "gesamt")


def is_weight(heading: str) -> bool:
    """Whether a column holds weights."""
    return bool(_WEIGHTS.fullmatch(squashed(heading)))
