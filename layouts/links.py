"""Settings to and from a link's query string. The format is described in docs/formats.md."""

from urllib.parse import parse_qsl, urlencode

from btw_core.cost import COSTS, split_cost
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .fields import Fields, Values, read, text_of

VERSION = "1"


def query_of(fields: Fields, values: Values) -> str:
    """Every setting is written, defaults too, so that a link outlives a change of defaults."""
    implied = {"control", "mu", "force"} - {values.get("control")}
    pairs = {"v": VERSION} | {name: text_of(values[name]) for name in fields if name not in implied}
    for name, kind in COSTS.items():
        if kind.parameters[0].name in pairs:
            pairs[name] = ",".join(pairs.pop(parameter.name) for parameter in kind.parameters)
    return urlencode(pairs, safe=",")


def values_of(fields: Fields, query: str) -> tuple[Values, list[str]]:
    """A link's settings, with a message for each part of it that could not be used."""
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    messages = []
    if (version := given.pop("v", VERSION)) != VERSION:
        messages.append(
            f"This link is in format {quoted(version)}, which this version does not know; "
            "some settings may be lost."
        )
    if "mu" in given and "force" in given:
        messages.append("The link gives both μ and a force, and each fixes the other. Using μ.")
    for mode in ("mu", "force"):
        if mode in given:
            given.setdefault("control", mode)
    for name in COSTS:
        try:
            _unpack_cost(given, name)
        except InputError as error:
            messages.append(f"{error} Using the defaults instead.")
    if unknown := [quoted(name) for name in given if name not in fields]:
        messages.append(f"Ignored, as no setting has that name: {', '.join(unknown[:5])}.")
    values, bad_values = read(fields, given)
    return values, messages + bad_values


def _unpack_cost(given: dict[str, str], name: str) -> None:
    if name in given:
        given.setdefault("cost", name)
        given.update(split_cost(name, given.pop(name)))
