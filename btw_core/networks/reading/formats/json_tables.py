"""JSON objects whose keys are nodes or columns: NetworkX's dicts, and pandas' `to_json`."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from btw_core.errors import InputError

from ..collector import Collector
from ..json_values import text_of
from ..options import Layout, Options, which_layout
from ..tables import table
from ..tables.headings import endpoint_pairs, is_weight


def read(content: dict[str, Any], options: Options, found: Collector) -> bool:
    """Add the links, if the object has one of these shapes."""
    values = list(content.values())
    if {"columns", "data"} <= content.keys() <= {"columns", "index", "data"} and _is_split(content):
        _read_frame(content["columns"], content.get("index"), content["data"], options, found)
    elif values and all(isinstance(value, list) and _are_plain(value) for value in values):
        _read_lists(content, options, found)
    elif not (values and all(isinstance(value, dict) for value in values)):
        return False
    elif _is_dict_of_dicts(content):
        _read_neighbours(content, found)
        links = chain.from_iterable(value.values() for value in values)
        found.weights = any(is_weight(key) for link in links for key in link)
    elif all(_are_plain(value.values()) for value in values):
        _read_cells(content, options, found)
    else:
        return False
    return True


def read_rows(rows: list[list[Any]], options: Options, found: Collector) -> None:
    """Add the links of a table of any values."""
    texts = ((line, [text_of(cell) for cell in row]) for line, row in enumerate(rows, 1))
    table.read(texts, len(rows), options, found)


def _are_plain(values: Iterable[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _is_split(content: dict[str, Any]) -> bool:
    are_lists = all(isinstance(value, list) for value in content.values())
    return are_lists and bool(content["data"]) and all(isinstance(r, list) for r in content["data"])


def _is_dict_of_dicts(content: dict[str, dict[str, Any]]) -> bool:
    """Every neighbour is itself a key, and holds the link's attributes."""
    pairs = chain.from_iterable(value.items() for value in content.values())
    return all(key in content and isinstance(link, dict) for key, link in pairs)


def _read_lists(content: dict[str, list[Any]], options: Options, found: Collector) -> None:
    """Each key is a node with its neighbours, or else a column."""
    keys, lists = list(content), list(content.values())
    names_nodes = any(text_of(item) in content for item in chain.from_iterable(lists))
    if options.layout is Layout.NEIGHBOURS or (names_nodes and not options.columns):
        return _read_neighbours(content, found)
    if len(set(map(len, lists))) == 1 and (
        options.columns or options.layout or endpoint_pairs(keys)
    ):
        return _read_frame(keys, None, list(map(list, zip(*lists, strict=True))), options, found)
    raise which_layout(
        "No key of the JSON occurs in any of its lists, so the keys may not be nodes.",
        [[text_of(item) for item in (key, *content[key][:8])] for key in keys[:5]],
        Layout.NEIGHBOURS,
        *[Layout.LINKS] * (len(set(map(len, lists))) == 1),
    )


def _read_cells(content: dict[str, dict[str, Any]], options: Options, found: Collector) -> None:
    """A frame by column or by row, or each node's neighbours with their weights."""
    keys, records = list(content), list(content.values())
    inner = list(records[0])
    if all(record.keys() == records[0].keys() for record in records):
        rows = [[record[key] for key in inner] for record in records]
        has_names = any(isinstance(cell, str) for row in rows[:3] for cell in row)
        if inner == keys and has_names:
            raise InputError("The JSON's rows and columns look alike; write it as records.")
        if not endpoint_pairs(keys) and (endpoint_pairs(inner) or len(inner) < len(keys)):
            return _read_frame(inner, keys, rows, options, found)
        return _read_frame(keys, inner, list(map(list, zip(*rows, strict=True))), options, found)
    pairs = [pair for record in records for pair in record.items()]
    if any(isinstance(w, str) for _, w in pairs) or not any(key in content for key, _ in pairs):
        raise InputError("The JSON has no list called “links” or “edges”.")
    linked = {key: {n: {"weight": w} for n, w in own.items() if w} for key, own in content.items()}
    _read_neighbours(linked, found)
    found.weights = any(weight not in (None, 0, 1) for _, weight in pairs)
    return None


def _read_frame(
    columns: list[Any],
    index: list[Any] | None,
    rows: list[list[Any]],
    options: Options,
    found: Collector,
) -> None:
    """As pandas would have written it to CSV."""
    if index is not None and len(index) == len(rows):
        columns, rows = ["", *columns], [[i, *row] for i, row in zip(index, rows, strict=True)]
    read_rows([columns, *rows], replace(options, header=True), found)


def _read_neighbours(content: dict[str, Any], found: Collector) -> None:
    found.source += ", as lists of neighbours"
    found.may_mirror = True
    for key, neighbours in content.items():
        found.node(node := text_of(key))
        for neighbour in neighbours:
            if name := text_of(neighbour):
                found.link(node, name)
                if isinstance(neighbours, dict):
                    found.describe_link(neighbours[neighbour])
