"""Settings to and from a link's query string. The format is described in docs/formats.md."""

from urllib.parse import parse_qsl, urlencode

from btw_core.decision.cost import COSTS, split_cost
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .fields import Fields, Values, read, stated, text_of

VERSION = "1"


def query_of(fields: Fields, values: Values) -> str:
    """The link to these settings."""
    return urlencode({"v": VERSION} | pairs_of(fields, values), safe=",")


def values_of(fields: Fields, query: str) -> tuple[Values, list[str]]:
    """A link's settings, with a message for each part of it that could not be used."""
    given, messages = parsed(query)
    values, problems = read_pairs(fields, given)
    return values, messages + problems


def pairs_of(fields: Fields, values: Values) -> dict[str, str]:
    """Every setting is written, defaults too, so that a link outlives a change of defaults."""
    pairs = {name: text_of(value) for name, value in stated(fields, values).items()}
    pairs.pop("control", None)
    for name, kind in COSTS.items():
        if kind.parameters[0].name in pairs:
            pairs[name] = ",".join(pairs.pop(parameter.name) for parameter in kind.parameters)
    return pairs


def parsed(query: str) -> tuple[dict[str, str], list[str]]:
    """A query's keys and texts without its version, and a message if that is unknown."""
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    if (version := given.pop("v", VERSION)) == VERSION:
        return given, []
    return given, [
        f"This link is in format {quoted(version)}, which this version does not know; "
        "some settings may be lost."
    ]


def read_pairs(fields: Fields, given: dict[str, str]) -> tuple[Values, list[str]]:
    """The inverse of `pairs_of`, with a message for each pair that could not be used."""
    given, messages = dict(given), []
    if "mu" in given and "force" in given:
        messages.append("The link gives both μ and a force, and each fixes the other. Using μ.")
    for mode in ("mu", "force"):
        if mode in given and "control" in fields:
            given.setdefault("control", mode)
    for name in COSTS:
        try:
            _unpack_cost(fields, given, name)
        except InputError as error:
            messages.append(f"{error} Using the defaults instead.")
    if unknown := [quoted(name) for name in given if name not in fields]:
        messages.append(f"Ignored, as no setting has that name: {', '.join(unknown[:5])}.")
    values, bad_values = read(fields, given)
    return values, messages + bad_values


def _unpack_cost(fields: Fields, given: dict[str, str], name: str) -> None:
    if name in given:
        if "cost" in fields:
            given.setdefault("cost", name)
        given.update(split_cost(name, given.pop(name)))
