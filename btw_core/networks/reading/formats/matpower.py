"""A MATPOWER case. It is a MATLAB program, of which only the tables are parsed; nothing is run."""

import re
from collections.abc import Iterator

from btw_core.errors import InputError

from ..collector import Collector, number
from ..grid import Grid
from ..lines import lines_of
from ..options import Options

_FIELD = r"(?m)^[ \t]*+(?:\w++\.)?"
_SIGNATURE = re.compile(_FIELD + r"(?:function[ \t]++(?:mpc\b|\[baseMVA)|(?:bus|branch) *+= *+\[)")
_BLOCK_MARK = re.compile(r"(?m)^[ \t]*+%([{}])[ \t]*+$")
_COMMENT = re.compile(r"('[^'\n]*+')|%[^\n]*+|\.\.\.[^\n]*+\n")
# An index may hold conditions and other indices, as in `branch(branch(:, 1) == 4, 11)`.
_INDEX = r"\((?:[^()\n]|" * 5 + r"[^()\n]" + r")*+\)" * 5
_ASSIGNMENT = re.compile(
    rf"(?<![\w.'])(?:\w++\.)?(bus|branch|dcline|switch)[ \t]*+({_INDEX})?"
    r"[ \t]*+=(?!=)[ \t]*+(\[?)"
)
_REASSIGNMENT = re.compile(r"(?<![\w.'])mpc[ \t]*+=(?!=)")
# Cases often convert these columns' units in code, which leaves the links as they are.
_HARMLESS = re.compile(
    r"\( *+: *+, *+\[?(?:[ ,]*+(?:BR_[RXB]|RATE_[ABC]|[PQ]D|[GB]S|V[MA]|VM(?:AX|IN)|BASE_KV)\b)++"
    r" *+\]? *+\)"
)
_ISOLATED = 4
# Columns, counted from 0, as in Appendix B of the MATPOWER User's Manual.
_BUS_TYPE, _RATIO, _SHIFT, _STATUS, _DC_STATUS = 1, 8, 9, 10, 2
_CLOSED, _SWITCH_STATUS = 4, 6  # In the table of switches, which PowerModels adds to the format.
_WIDTH = 13
# The columns that are kept, by the names in the comments of MATPOWER's own cases.
_BUS_COLUMNS = {"type": 1, "Pd": 2, "Qd": 3, "Gs": 4, "Bs": 5, "area": 6, "Vm": 7, "Va": 8}
_BUS_COLUMNS |= {"baseKV": 9, "zone": 10, "Vmax": 11, "Vmin": 12}
_BRANCH_COLUMNS = {"r": 2, "x": 3, "b": 4, "rateA": 5, "rateB": 6, "rateC": 7}


def recognises(text: str) -> bool:
    """The function of a case, or one of its tables. Long comments can come before either."""
    return bool(_SIGNATURE.search(text, 0, 200_000))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the buses, and the branches, DC lines and closed switches that are in service."""
    found.source, grid = "A MATPOWER case", Grid(found)
    code = _COMMENT.sub(lambda match: match[1] or " ", _without_block_comments(text))
    tables = _tables(code)
    if "branch" not in tables:
        raise InputError("This MATLAB file has no table of branches, so it is no MATPOWER case.")
    names = _bus_names(code)
    for row in _rows(tables, "bus", _BUS_TYPE):
        columns = _named(row, _BUS_COLUMNS)
        grid.bus(
            _bus(row[0]), {"label": next(names, "")}, columns, _value(row[_BUS_TYPE]) != _ISOLATED
        )
    for row in _rows(tables, "branch", _STATUS):
        kind = "lines" if number(row[_RATIO]) == number(row[_SHIFT]) == 0 else "transformers"
        grid.branch(
            kind,
            (_bus(row[0]), _bus(row[1])),
            _named(row, _BRANCH_COLUMNS),
            _value(row[_STATUS]) > 0,
        )
    for row in _rows(tables, "dcline", _DC_STATUS):
        grid.branch("DC lines", (_bus(row[0]), _bus(row[1])), {}, _value(row[_DC_STATUS]) > 0)
    for row in _rows(tables, "switch", _SWITCH_STATUS):
        is_on = _value(row[_CLOSED]) > 0 and _value(row[_SWITCH_STATUS]) > 0
        grid.branch("closed switches", (_bus(row[0]), _bus(row[1])), {}, is_on)
    grid.report()
    if any(match[2] for match in _ASSIGNMENT.finditer(code)):
        found.data_caveat = (
            "The case converts units in code, which is never run, so its columns are as written."
        )


def _named(row: list[str], columns: dict[str, int]) -> dict[str, str]:
    return {name: row[index] for name, index in columns.items() if index < len(row)}


def _without_block_comments(text: str) -> str:
    """A block runs from a line with only `%{` to one with only `%}`, and may hold others."""
    kept, start, depth = [], 0, 0
    for mark in _BLOCK_MARK.finditer(text):
        if not depth:
            kept.append(text[start : mark.start()])
        depth, start = max(0, depth + (1 if mark[1] == "{" else -1)), mark.end()
    return "".join(kept) + ("" if depth else text[start:])


def _tables(code: str) -> dict[str, str]:
    tables, end = {}, len(code)
    for match in _ASSIGNMENT.finditer(code):
        name, index, bracket = match.groups()
        if index and _HARMLESS.fullmatch(index):
            continue
        if index or not bracket or name in tables:
            raise _computed(f"its {name} table")
        if (end := code.find("]", match.end())) < 0:
            raise InputError(f"The MATPOWER case is cut short in its {name} table.")
        tables[name] = code[match.end() : end]
    if _REASSIGNMENT.search(code, end):
        raise _computed("its tables")
    return tables


def _rows(tables: dict[str, str], name: str, last_column: int) -> Iterator[list[str]]:
    lines = lines_of(tables.get(name, "").replace(";", "\n").replace(",", " "))
    for position, row in enumerate(filter(None, (x.split(None, _WIDTH) for x in lines)), 1):
        if len(row) <= last_column:
            raise InputError(f"Row {position:,} of the case's {name} table has too few columns.")
        yield row


def _bus_names(code: str) -> Iterator[str]:
    start = re.search(_FIELD + r"bus_name *+= *+\{", code)
    for match in re.finditer(r"'((?:[^'\n]|'')*+)'|\}", code[start.end() :] if start else ""):
        if match[1] is None:
            return
        yield " ".join(match[1].replace("''", "'").split())


def _bus(cell: str) -> str:
    return cell if cell.isdecimal() and cell[0] != "0" else f"{_value(cell):.15g}"


def _value(cell: str) -> float:
    if (value := number(cell)) is None:
        raise _computed("a bus number or a status")
    return value


def _computed(what: str) -> InputError:
    return InputError(
        f"The MATPOWER case computes {what} in code, which is never run; write it out with "
        "MATPOWER's savecase."
    )
