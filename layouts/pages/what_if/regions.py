"""The table of each region's own risk, and of the part that is imported."""

from btw_core.advice.option import Option
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.formatting import Cell
from btw_core.measures.sourced import Source, Sourced

from .comparison import Column, Measure, heading_of, risk
from .framings import Framing

_MOST_SHOWN = 8


def table(framing: Framing, columns: list[Column]) -> list[list[str]]:
    """The riskiest regions. Those with nothing but bounds share a row, which has the weakest."""
    measured, bounded = _riskiest_first(columns)
    rows = [["Region", *map(heading_of, columns)]]
    for label in measured[:_MOST_SHOWN]:
        own, imported = _measures(framing, label)
        rows.append([" ".join(label.split()), *map(own.text, columns)])
        rows.append(["… of which imported", *map(imported.text, columns)])
    if bounded:

        def weakest(option: Option, _: Option | None) -> Sourced:
            return max((option.regions[label][0] for label in bounded), key=lambda own: own.high)

        name = f"Each of {len(bounded):,}{' other' * bool(measured)} regions"
        row = risk(framing, name if bounded[1:] else " ".join(bounded[0].split()), weakest)
        rows.append([f"{row.label}\nimported or not", *map(row.text, columns)])
    return rows


def sheet(framing: Framing, columns: list[Column]) -> list[list[Cell]]:
    """Every region, unrounded."""
    measured, bounded = _riskiest_first(columns)
    rows: list[list[Cell]] = [["Region", *(column.name for column in columns)]]
    for row in (row for label in measured + bounded for row in _measures(framing, label)):
        rows += map(list, zip(row.headings, *map(row.cells, columns), strict=True))
    return rows


def note(framing: Framing, catastrophe: Catastrophe, columns: list[Column]) -> str:
    """What the table's figures are, and what it leaves out."""
    measured, bounded = _riskiest_first(columns)
    each = f", in {framing.drops}" * (not framing.drops_per_year)
    parts = [
        f"How often a {framing.cascade} takes more than {framing.sized(catastrophe.threshold)} "
        f"inside the region alone{each}. It is imported if it began in another region."
        " A catastrophe that is spread over several regions may count in none."
    ]
    if (hidden := len(measured) - _MOST_SHOWN) > 0:
        parts.append(f"The riskiest are shown, and the CSV also has the other {hidden:,}.")
    if bounded:
        parts.append("To measure what is only a bound, lower the catastrophe size.")
    return " ".join(parts)


def _riskiest_first(columns: list[Column]) -> tuple[list[str], list[str]]:
    """The regions whose risk some column has measured, and the others."""
    highest: dict[str, float] = {}
    for option in (column.option for column in columns if column.option):
        for label, (own, _) in option.regions.items():
            known = 0 if own.source is Source.BOUND else own.value
            highest[label] = max(highest.get(label, 0), known)
    labels = sorted(highest, key=lambda label: -highest[label])
    return [own for own in labels if highest[own]], [own for own in labels if not highest[own]]


def _measures(framing: Framing, label: str) -> tuple[Measure, Measure]:
    return (
        risk(framing, label, lambda option, _: option.regions[label][0]),
        risk(framing, f"{label}, imported", lambda option, _: option.regions[label][1]),
    )
